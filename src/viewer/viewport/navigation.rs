//! Steering the orbit view.
//!
//! It goes by what the pointer did on the view's own widget, so that a drag that starts on a panel or
//! a handle never turns it. The orbit camera eases towards where that leads.

use std::f32::consts::TAU;

use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;
use bevy_egui::egui::{self, PointerButton};
use bevy_panorbit_camera::{ActiveCameraData, PanOrbitCamera, PanOrbitCameraPlugin};

use super::main_view::{MainView, ShownView};
use super::panes::Views;
use super::probe::Probe;
use crate::viewer::platform::FrameStep;
use crate::viewer::stage::framing::{Vantage, outline};
use crate::viewer::stage::{Look, Shown, StageSpace, View};
use crate::viewer::widgets::layout::PanelOrder;
use crate::viewer::workspace::Workspace;
use crate::viewer::workspace::actions::Action;
use crate::viewer::workspace::playhead::Followed;
use crate::viewer::workspace::rebuild::Opened;

/// Radians for each point that the pointer moves.
const TURN_RATE: f32 = TAU / 900.0;

/// The logarithm of the zoom for each point scrolled.
const ZOOM_RATE: f32 = 0.004;

/// Points kept free round the inset when a scene is framed.
const INSET_CLEARANCE: f32 = 10.0;

pub(super) fn plugin(app: &mut App) {
    let camera = app.world().resource::<Views>().orbit.camera;
    let orbit = PanOrbitCamera {
        zoom_lower_limit: 1e-3,
        zoom_upper_limit: Some(1e4),
        use_real_time: true,
        ..default()
    };
    app.world_mut().entity_mut(camera).insert(orbit);
    app.add_plugins(PanOrbitCameraPlugin)
        .insert_resource(ActiveCameraData { manual: true, ..default() })
        .add_systems(Update, frame_view.in_set(FrameStep::Play))
        .configure_sets(
            EguiPrimaryContextPass,
            OrbitSteering.after(PanelOrder::OverView).before(PanelOrder::Floating),
        )
        .add_systems(EguiPrimaryContextPass, steer.in_set(OrbitSteering));
}

/// Whatever takes the pointer from the view does so before this.
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct OrbitSteering;

/// Turns, pans, zooms and pivots by what the pointer did on the view.
fn steer(
    main: Res<MainView>,
    mut orbit: Single<&mut PanOrbitCamera>,
    (shown, probe): (Res<Shown>, Res<Probe>),
) {
    let Some(ShownView { lens, response: view, .. }) =
        main.0.as_ref().filter(|main| main.view == View::Orbit && !main.is_drag_taken)
    else {
        return;
    };
    let clicked = view.interact_pointer_pos().filter(|_| view.double_clicked());
    if let Some(pivot) = clicked.and_then(|at| probe.pick(&shown, lens.sight(at))) {
        let vantage = target(&orbit).turned_to(shown.space.point(pivot));
        move_to(&mut orbit, vantage, false);
    }
    let drag = view.drag_delta();
    let (modifiers, scroll, pinch) =
        view.ctx.input(|input| (input.modifiers, input.smooth_scroll_delta.y, input.zoom_delta()));
    if view.dragged_by(PointerButton::Secondary) || (view.dragged() && modifiers.shift) {
        let per_point = 2.0 * orbit.target_radius * (0.5 * lens.fov).tan() / view.rect.height();
        orbit.target_focus += lens.camera.rotation * Vec3::new(-drag.x, drag.y, 0.0) * per_point;
    } else if view.dragged() {
        orbit.target_yaw -= drag.x * TURN_RATE;
        orbit.target_pitch += drag.y * TURN_RATE;
    }
    if view.contains_pointer() {
        orbit.target_radius *= (-scroll * ZOOM_RATE).exp() / pinch;
    }
}

/// Where the view is easing to.
pub(crate) fn target(orbit: &PanOrbitCamera) -> Vantage {
    Vantage {
        focus: orbit.target_focus,
        yaw: orbit.target_yaw,
        pitch: orbit.target_pitch,
        radius: orbit.target_radius,
    }
}

/// Sends the view to `vantage`, smoothly or at once.
pub(crate) fn move_to(
    orbit: &mut PanOrbitCamera,
    Vantage { focus, yaw, pitch, radius }: Vantage,
    at_once: bool,
) {
    (orbit.target_focus, orbit.target_yaw, orbit.target_pitch, orbit.target_radius) =
        (focus, yaw, pitch, radius);
    if at_once {
        (orbit.focus, orbit.yaw, orbit.pitch, orbit.radius) = (focus, Some(yaw), Some(pitch), Some(radius));
        orbit.force_update = true;
    }
}

/// What the last automatic framing was for.
#[derive(Default)]
struct Framed {
    space: Option<StageSpace>,
    /// The sizes of the orbit and the ride view.
    layout: [Option<UVec2>; 2],
    vantage: Option<Vantage>,
}

fn frame_view(
    mut orbit: Single<&mut PanOrbitCamera>,
    (followed, views, workspace): (Followed, Res<Views>, Res<Workspace>),
    (mut actions, mut opened): (MessageReader<Action>, MessageReader<Opened>),
    mut framed: Local<Framed>,
) {
    let Followed { shown, look, selection } = &followed;
    let aspect = views.orbit.shown_in.map_or(1.5, |(rect, _)| rect.aspect_ratio());
    let layout = [&views.orbit, &views.ride].map(|pane| pane.shown_in.map(|(_, pixels)| pixels));
    let target = target(&orbit);
    let clear_of_inset =
        |vantage: Vantage, points: &[Vec3]| match (views.main, views.orbit.shown_in, views.ride.shown_in) {
            (View::Orbit, Some((main, _)), Some((inset, _))) => {
                let corner = (main.max - inset.min + egui::Vec2::splat(INSET_CLEARANCE)) / main.size();
                vantage.clear_of(Vec2::new(corner.x, corner.y), points, aspect)
            }
            _ => vantage,
        };
    // Until the user moves the view or picks something, it stays fitted as the layout changes.
    let needs_refit = framed.vantage == Some(target) && framed.layout != layout && selection.item.is_none();
    if opened.read().count() > 0 || framed.space != Some(shown.space) || needs_refit {
        // The orbit that a model opens with is only a stand-in, and would leave the model small.
        let hidden = shown
            .scene
            .items()
            .filter(|_| workspace.shows_stand_in(&shown.scene))
            .chain(look.hidden.iter().cloned());
        let look = &Look { hidden: hidden.collect(), ..Look::clone(look) };
        let vantage = clear_of_inset(Vantage::overview(shown, look, aspect), &outline(shown, look, None));
        *framed = Framed { space: Some(shown.space), layout, vantage: Some(vantage) };
        move_to(&mut orbit, vantage, true);
    }
    for action in actions.read() {
        let points = match (action, selection.position(shown)) {
            (Action::Frame, Some(point)) => vec![shown.space.point(point)],
            (Action::Frame, None) => outline(shown, look, selection.item.as_ref()),
            (Action::FrameAll, _) => outline(shown, look, None),
            _ => continue,
        };
        let fitted = Vantage::fitting(&points, target.yaw, target.pitch, aspect);
        move_to(&mut orbit, clear_of_inset(fitted, &points), false);
    }
}
