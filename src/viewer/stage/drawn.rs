//! Keeps one entity for each thing that is drawn, and draws it again only when its input changes.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};

use bevy::camera::visibility::{NoFrustumCulling, RenderLayers};
use bevy::prelude::*;

use super::drawable::{CurvatureRange, DotStyle, Drawable, LineStyle, Paint};
use super::materials::{Dots, Finish};
use super::{
    Look, Overlay, Shading, Shown, StageSpace, StageSystems, View, backdrop, curves, globe, guide_rails,
    palette, regions, section, surfaces,
};
use crate::scene::description::ItemId;
use crate::viewer::platform::worker::Worker;

/// Depth biases of lines. At the full -1, rounding pushes parts of a line past the near plane.
pub(crate) const ON_TOP: f32 = -0.9;
const ON_SURFACE: f32 = -0.0002;

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<Drawn>()
        .add_systems(Update, (order_drawings, spawn_drawings, style_drawings).chain().in_set(StageSystems));
}

/// What one piece shows.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum DrawnId {
    Body(ItemId),
    /// A faint copy of a curve that shows through surfaces.
    Ghost(ItemId),
    Edges(ItemId),
    Overlay(ItemId, Overlay),
    Hatching(ItemId),
    Labels(ItemId),
    Cut(ItemId),
    CutComb(ItemId),
    Cloud(usize),
}

type Draw = Box<dyn FnOnce(&StageSpace) -> Drawable + Send>;

/// The pieces that the stage should have.
#[derive(Default)]
pub(super) struct DrawPlan(Vec<Order>);

struct Order {
    slot: DrawnId,
    /// Stands for everything that `draw` depends on.
    inputs: u64,
    layers: RenderLayers,
    draw: Draw,
}

impl DrawPlan {
    /// Asks for a piece that both views show, or `only` one.
    pub(super) fn add<A: Into<Drawable>>(
        &mut self,
        slot: DrawnId,
        inputs: impl Hash,
        only: Option<View>,
        draw: impl FnOnce(&StageSpace) -> A + Send + 'static,
    ) {
        let mut hasher = DefaultHasher::new();
        inputs.hash(&mut hasher);
        let layers = only.map_or_else(RenderLayers::default, View::own_layer);
        self.0.push(Order {
            slot,
            inputs: hasher.finish(),
            layers,
            draw: Box::new(|space| draw(space).into()),
        });
    }
}

/// A finished order. It has no drawable if the piece on the stage is still right.
struct Delivery {
    slot: DrawnId,
    drawn_from: (u64, StageSpace),
    layers: RenderLayers,
    drawable: Option<Drawable>,
}

#[derive(Resource, Default)]
pub(crate) struct Drawn {
    entities: HashMap<DrawnId, DrawnEntity>,
    worker: Worker<Vec<Delivery>>,
    is_outdated: bool,
    curvature_range: CurvatureRange,
}

struct DrawnEntity {
    entity: Entity,
    drawn_from: (u64, StageSpace),
}

impl Drawn {
    /// Whether the entities are those that [`Shown`] and [`Look`] asked for when the stage last ran.
    pub(crate) fn is_settled(&self) -> bool {
        !self.is_outdated && self.worker.busy_for().is_none()
    }

    /// The curvature at the end of the colour ramp, if `shading` has one.
    pub(crate) fn ramp_end(&self, shading: Shading) -> Option<f32> {
        let CurvatureRange { gaussian, mean } = self.curvature_range;
        // A flat or developable surface has only noise to show, which should stay white.
        let least_mean = mean.max(1e-20);
        match shading {
            Shading::Gaussian => Some(gaussian.max(1e-3 * least_mean * least_mean).max(f32::MIN_POSITIVE)),
            Shading::Mean => Some(least_mean),
            _ => None,
        }
    }
}

fn order_drawings(shown: Res<Shown>, look: Res<Look>, mut drawn: ResMut<Drawn>) {
    drawn.is_outdated |= shown.is_changed() || look.is_changed();
    if !drawn.is_outdated || !drawn.worker.is_available() {
        return;
    }
    let mut plan = DrawPlan::default();
    for contribute in [
        curves::plan,
        globe::plan,
        regions::plan,
        surfaces::plan,
        section::plan,
        guide_rails::plan,
        backdrop::plan,
    ] {
        contribute(&mut plan, &shown, &look);
    }
    let space = shown.space;
    let is_drawn = |order: &Order| {
        drawn.entities.get(&order.slot).is_some_and(|known| known.drawn_from == (order.inputs, space))
    };
    let orders: Vec<_> = plan.0.into_iter().map(|order| (is_drawn(&order), order)).collect();
    drawn.is_outdated = false;
    drawn.worker.start(move || {
        let deliver = |(is_drawn, Order { slot, inputs, layers, draw }): (bool, Order)| Delivery {
            slot,
            drawn_from: (inputs, space),
            layers,
            drawable: (!is_drawn).then(|| draw(&space)),
        };
        orders.into_iter().map(deliver).collect()
    });
}

fn spawn_drawings(
    mut commands: Commands,
    mut drawn: ResMut<Drawn>,
    mut meshes: ResMut<Assets<Mesh>>,
    mut gizmos: ResMut<Assets<GizmoAsset>>,
) {
    let Some(deliveries) = drawn.worker.poll() else { return };
    let mut leftovers = std::mem::take(&mut drawn.entities);
    for Delivery { slot, drawn_from, layers, drawable } in deliveries {
        let entity =
            leftovers.remove(&slot).map_or_else(|| commands.spawn_empty().id(), |known| known.entity);
        let mut piece = commands.entity(entity);
        piece.insert(layers);
        match drawable {
            Some(Drawable::Lines(lines)) => {
                piece.insert((Gizmo { handle: gizmos.add(lines.strokes), ..default() }, lines.style))
            }
            // Bevy's allocator logs an error for a mesh without vertices.
            Some(Drawable::Dots { mesh, .. }) if mesh.count_vertices() == 0 => piece.remove::<Mesh3d>(),
            Some(Drawable::Dots { mesh, style }) => {
                piece.insert((Mesh3d(meshes.add(mesh)), style, NoFrustumCulling))
            }
            Some(Drawable::Solid { mesh, placement, paint }) => {
                piece.insert((Mesh3d(meshes.add(mesh)), placement, paint, NoFrustumCulling))
            }
            None => &mut piece,
        };
        drawn.entities.insert(slot, DrawnEntity { entity, drawn_from });
    }
    for known in leftovers.into_values() {
        commands.entity(known.entity).despawn();
    }
}

/// Applies the parts of the look that need no new geometry.
pub(super) fn style_drawings(
    mut commands: Commands,
    (shown, look, mut drawn): (Res<Shown>, Res<Look>, ResMut<Drawn>),
    (mut finishes, mut dot_materials): (ResMut<Assets<Finish>>, ResMut<Assets<Dots>>),
    mut lines: Query<(Ref<LineStyle>, &mut Gizmo)>,
    dots: Query<(Entity, Ref<DotStyle>)>,
    solids: Query<(Entity, Ref<Paint>, &Visibility)>,
) {
    for (style, mut gizmo) in &mut lines {
        if look.is_changed() || style.is_changed() {
            gizmo.line_config.width = style.width * look.pixel_scale;
            gizmo.depth_bias = if style.is_occluded { ON_SURFACE } else { ON_TOP };
        }
    }
    for (entity, style) in dots.iter().filter(|(_, style)| look.is_changed() || style.is_changed()) {
        let material = match *style {
            DotStyle::Marker { radius } => Dots { radius: radius * look.pixel_scale, lift: 0.012, rim: 0.3 },
            DotStyle::Speck { radius } => Dots { radius: radius * look.pixel_scale, lift: 0.0, rim: 0.0 },
        };
        commands.entity(entity).insert(MeshMaterial3d(dot_materials.add(material)));
    }

    let visible = solids.iter().filter(|(.., visibility)| **visibility != Visibility::Hidden);
    let widest = visible.fold(CurvatureRange::default(), |widest, (_, paint, _)| match *paint {
        Paint::Surface { typical, .. } => CurvatureRange {
            gaussian: widest.gaussian.max(typical.gaussian),
            mean: widest.mean.max(typical.mean),
        },
        Paint::Globe { .. } => widest,
    });
    let range_changed = std::mem::replace(&mut drawn.curvature_range, widest) != widest;
    for (entity, paint, _) in
        solids.iter().filter(|(_, paint, _)| look.is_changed() || range_changed || paint.is_changed())
    {
        let cut = look.section.map_or(Vec4::ZERO, |section| shown.space.plane(section.plane));
        let (tint, mode, cut, meridian, is_solid) = match *paint {
            Paint::Surface { tint, is_solid, .. } => (tint, look.shading as u32, cut, Vec3::X, is_solid),
            Paint::Globe { meridian } => (palette::GLOBE, Finish::GLOBE, Vec4::ZERO, meridian, true),
        };
        commands.entity(entity).try_insert(MeshMaterial3d(finishes.add(Finish {
            tint: LinearRgba::from(tint).to_vec3(),
            mode,
            cut,
            meridian,
            is_solid: is_solid.into(),
            scene_from_stage: Mat3::from_quat(shown.space.rotation.inverse().as_quat()),
            ramp: palette::CURVATURE_RAMP.map(Srgba::to_vec4),
            zebra_angle: look.zebra.angle.to_radians(),
            zebra_stripes: look.zebra.stripes,
            curvature_range: drawn.ramp_end(look.shading).unwrap_or(1.0),
        })));
    }
}
