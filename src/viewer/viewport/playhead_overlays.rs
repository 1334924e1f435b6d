//! The overlays that move with the playhead.

use bevy::math::DVec3;
use bevy::prelude::*;

use crate::geometry::{Curve, Flight};
use crate::scene::description::ItemKind;
use crate::viewer::platform::FrameStep;
use crate::viewer::stage::{Look, ON_TOP, Overlay, STAGE_SIZE, Shown, View, palette, projection};
use crate::viewer::workspace::playhead::{Followed, Playhead, PlayheadMoves};

pub(super) fn plugin(app: &mut App) {
    let config = GizmoConfig { depth_bias: ON_TOP, render_layers: View::Orbit.own_layer(), ..default() };
    let systems =
        (set_line_width.run_if(resource_changed::<Look>), draw_camera, draw_base_arcs, draw_generators);
    app.insert_gizmo_config(DefaultGizmoConfigGroup, config)
        .add_systems(Update, systems.in_set(FrameStep::Play).after(PlayheadMoves));
}

/// One of the axes of the path's frame.
pub(crate) struct Axis {
    pub letter: &'static str,
    pub tip: DVec3,
    pub color: Srgba,
}

/// The ridden camera's flight, if its frustum and axes are to be drawn.
pub(crate) fn drawn_flight<'a>(shown: &'a Shown, look: &Look) -> Option<&'a Flight> {
    let (name, flight) = shown.ridden(look).filter(|_| look.shows(Overlay::Camera))?;
    (!look.hidden.contains(&ItemKind::Camera.named(name))).then_some(flight)
}

/// Where the orbit view is on the stage, and its fixed depth if it is orthographic.
#[derive(Clone, Copy)]
pub(crate) struct Onlooker {
    pub eye: Vec3,
    pub fixed_depth: Option<f32>,
}

/// The length of the axes in scene units: a fixed share of the view.
fn reach(shown: &Shown, position: DVec3, Onlooker { eye, fixed_depth }: Onlooker) -> f64 {
    (0.075 * f64::from(fixed_depth.unwrap_or(shown.space.point(position).distance(eye))))
        .min(0.3 * STAGE_SIZE)
        / shown.space.scale
}

pub(crate) fn axes(shown: &Shown, flight: &Flight, time: f64, onlooker: Onlooker) -> [Axis; 3] {
    let frame = flight.frames().frame(flight.distance(time));
    let reach = reach(shown, frame.position, onlooker);
    [
        ("T", frame.tangent, palette::TANGENT),
        ("N", -frame.right(), palette::NORMAL),
        ("B", frame.up, palette::BINORMAL),
    ]
    .map(|(letter, direction, color)| Axis { letter, tip: frame.position + direction * reach, color })
}

fn set_line_width(look: Res<Look>, mut configs: ResMut<GizmoConfigStore>) {
    configs.config_mut::<DefaultGizmoConfigGroup>().0.line.width = 2.0 * look.pixel_scale;
}

fn draw_camera(
    mut gizmos: Gizmos,
    Followed { shown, look, .. }: Followed,
    playhead: Res<Playhead>,
    orbit: Single<(&Transform, &Projection), With<bevy_panorbit_camera::PanOrbitCamera>>,
) {
    let Some(flight) = drawn_flight(&shown, &look) else { return };
    let onlooker = Onlooker { eye: orbit.0.translation, fixed_depth: projection::fixed_depth(orbit.1) };
    let pose = flight.pose(playhead.time);
    let camera = shown.space.camera(&pose);
    let size = 0.7 * (reach(&shown, pose.position, onlooker) * shown.space.scale) as f32;
    let (sin, cos) = (0.5 * pose.fov.to_radians() as f32).sin_cos();
    let on_screen = |[x, y]: [f32; 2]| {
        camera.transform_point(Vec3::new(x * sin * flight.aspect() as f32, y * sin, -cos) * size)
    };
    let corners = [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]].map(on_screen);
    gizmos.lineloop(corners, palette::CAMERA);
    gizmos.linestrip([[-0.35, 1.0], [0.0, 1.5], [0.35, 1.0]].map(on_screen), palette::CAMERA);
    for corner in corners {
        gizmos.line(camera.translation, corner, palette::CAMERA.with_alpha(0.6));
    }
    for axis in axes(&shown, flight, playhead.time, onlooker) {
        gizmos.line(camera.translation, shown.space.point(axis.tip), axis.color);
    }
}

fn draw_base_arcs(mut gizmos: Gizmos, followed: Followed, playhead: Res<Playhead>) {
    const STEPS: u32 = 64;
    let Some(curve) = followed.curve().filter(|_| followed.look.shows(Overlay::BaseArcs)) else { return };
    let segment = curve.locate(followed.distance(curve, playhead.time)).segment;
    let arcs = curve.segments()[segment].base_arcs().into_iter().flatten();
    for (arc, color) in arcs.zip([palette::NORMAL, palette::BINORMAL]) {
        let at = |u: f64| followed.shown.space.point(arc.jet::<1>(u)[0]);
        let between = |from: f64, to: f64| {
            (0..=STEPS).map(move |k| at(from + (to - from) * f64::from(k) / f64::from(STEPS)))
        };
        gizmos.linestrip(between(0.0, 1.0), color);
        // The rest of the circle, as far as it can matter, shows which third point it came from.
        let beyond = (0.5 * (std::f64::consts::TAU / (arc.curvature * arc.length) - 1.0))
            .min(neighbourhood(curve, segment) / arc.length);
        gizmos.linestrip(between(-beyond, 0.0), color.with_alpha(0.22));
        gizmos.linestrip(between(1.0, 1.0 + beyond), color.with_alpha(0.22));
    }
}

/// A length that reaches past the segments on both sides of `segment`.
fn neighbourhood(curve: &Curve, segment: usize) -> f64 {
    let count = curve.segments().len();
    1.5 * [count - 1, 1]
        .map(|step| curve.segment_length((segment + step) % count))
        .into_iter()
        .fold(0.0, f64::max)
}

fn draw_generators(mut gizmos: Gizmos, followed: Followed, playhead: Res<Playhead>) {
    let Followed { shown, look, .. } = &followed;
    let is_drawn = |(name, _): &(&str, _)| {
        look.shows(Overlay::Generator) && !look.hidden.contains(&ItemKind::Surface.named(name))
    };
    for (_, surface) in shown.scene.surfaces().filter(is_drawn) {
        let Some(rail) = surface.rails().first() else { continue };
        let share = followed.distance(rail, playhead.time) / rail.length();
        let polygon: Vec<_> =
            surface.generator(share).into_iter().map(|point| shown.space.point(point)).collect();
        gizmos.linestrip(polygon.iter().copied(), palette::CAMERA);
        for &corner in polygon.iter().filter(|_| polygon.len() <= 16) {
            gizmos.sphere(corner, 0.004 * STAGE_SIZE as f32, palette::TANGENT).resolution(10);
        }
    }
}
