//! Finding what is under the pointer.

use std::sync::Arc;

use bevy::math::DVec3;
use bevy_egui::egui::Pos2;

use super::gizmo::{REACH, miss};
use crate::scene::description::{Description, ItemId, ItemKind};
use crate::scene::edit::{Constraint, Handles, Layout};
use crate::viewer::stage::curves::polyline;
use crate::viewer::stage::{Look, Overlay, STAGE_SIZE, Shown};
use crate::viewer::viewport::lens::Lens;

/// The points of a curve with more than this are picked only once it is selected, or they would
/// leave no room to turn the view.
pub(super) const CROWD: usize = 300;

/// Every item's handles in the scene's space, kept until the description changes.
#[derive(Default)]
pub(super) struct AllHandles {
    description: Arc<Description>,
    items: Vec<(ItemId, Handles)>,
}

impl AllHandles {
    /// Returns whether they changed.
    pub(super) fn follow(&mut self, description: &Arc<Description>) -> bool {
        let is_new = !Arc::ptr_eq(&self.description, description);
        if is_new {
            let items = description.items().map(|(kind, name)| kind.named(name));
            let with_handles =
                items.filter_map(|item| description.handles(&item).map(|handles| (item, handles)));
            self.items = with_handles.filter(|(_, handles)| handles.layout != Layout::Profile).collect();
            self.description = description.clone();
        }
        is_new
    }

    pub(super) fn of(&self, item: &ItemId) -> Option<&Handles> {
        self.items.iter().find(|(other, _)| other == item).map(|(_, handles)| handles)
    }

    /// The nearest point within reach. Those of the `active` items win a close call.
    pub(super) fn point_at(
        &self,
        pointer: Pos2,
        lens: &Lens,
        look: &Look,
        active: &[ItemId],
    ) -> Option<(ItemId, usize)> {
        let is_drawn = |item: &ItemId, handles: &Handles| {
            item.kind == ItemKind::Curve && look.shows(Overlay::Points) && handles.positions.len() <= CROWD
        };
        let items = self.items.iter().filter(|(item, handles)| {
            !look.hidden.contains(item) && (active.contains(item) || is_drawn(item, handles))
        });
        let hits = items.flat_map(|(item, handles)| {
            let handicap = if active.contains(item) { 0.0 } else { 1.0 };
            handles.positions.iter().enumerate().filter_map(move |(index, &point)| {
                let distance = in_front(lens, point)?.distance(pointer);
                let is_behind_globe = || match handles.constraint {
                    Constraint::Sphere(sphere) => {
                        (point - sphere.center).dot(point - lens.eye_on(point)) > 0.0
                    }
                    _ => false,
                };
                (distance < REACH && (active.contains(item) || !is_behind_globe())).then_some((
                    distance + handicap,
                    item,
                    index,
                ))
            })
        });
        hits.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, item, index)| (item.clone(), index))
    }
}

/// Where a point appears, unless it is behind the eye or at it, as a key just made from the view is.
pub(super) fn in_front(lens: &Lens, point: DVec3) -> Option<Pos2> {
    const AT_EYE: f64 = 2e-3;
    lens.project(point)
        .filter(|_| point.distance(lens.eye_on(point)) * lens.space.scale > AT_EYE * STAGE_SIZE)
}

/// Whether a surface that is met at `front` hides `place`, which lies on much the same line of sight.
pub(super) fn is_hidden_by(front: DVec3, place: DVec3, lens: &Lens) -> bool {
    let depth = |point: DVec3| point.distance(lens.eye_on(point));
    depth(front) + f64::from(REACH) * lens.length_per_point(place) * 0.25 < depth(place)
}

/// The visible curve, or loop of a region, that passes nearest to the pointer, within reach, and the place on it.
pub(super) fn curve_at(pointer: Pos2, lens: &Lens, shown: &Shown, look: &Look) -> Option<(ItemId, DVec3)> {
    let curves = shown.scene.curves().map(|(name, curve)| (ItemKind::Curve.named(name), curve));
    let loops = shown
        .scene
        .regions()
        .flat_map(|(name, region)| region.loops().map(move |curve| (ItemKind::Region.named(name), curve)));
    let visible = curves.chain(loops).filter(|(item, _)| !look.hidden.contains(item));
    let hits = visible.filter_map(|(item, curve)| {
        let (distance, place) = on_polyline(pointer, lens, &polyline(curve))?;
        // A region gives way to the curves that it is made of.
        Some((distance + if item.kind == ItemKind::Region { 0.5 } else { 0.0 }, item, place))
    });
    hits.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, item, place)| (item, place))
}

/// The place on the outline of the section's cut that is nearest to the pointer, within reach.
pub(super) fn cut_at(pointer: Pos2, lens: &Lens, shown: &Shown, look: &Look) -> Option<DVec3> {
    let plane = look.section?.plane;
    let visible =
        shown.scene.surfaces().filter(|(name, _)| !look.hidden.contains(&ItemKind::Surface.named(name)));
    let cuts = visible.flat_map(|(_, surface)| surface.section(plane));
    let hits = cuts.filter_map(|cut| on_polyline(pointer, lens, &Vec::from_iter(cut.outline())));
    hits.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, place)| place)
}

/// How near on screen a polyline comes to the pointer, and where, if that is within reach.
fn on_polyline(pointer: Pos2, lens: &Lens, corners: &[DVec3]) -> Option<(f32, DVec3)> {
    let legs = corners.array_windows().filter_map(|&[from, to]| {
        let (distance, share) = miss(pointer, in_front(lens, from)?, in_front(lens, to)?);
        // What is further away takes less of the line on screen.
        let [near, far] = [(from, share), (to, 1.0 - share)]
            .map(|(end, share)| f64::from(share) * lens.length_per_point(end));
        (distance < REACH * 0.7).then(|| (distance, from.lerp(to, near / (near + far))))
    });
    legs.min_by(|a, b| a.0.total_cmp(&b.0))
}
