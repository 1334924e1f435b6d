//! From views to keys, and back.

use std::ops::Range;

use bevy::ecs::system::SystemParam;
use bevy::math::DVec3;
use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;
use bevy_panorbit_camera::PanOrbitCamera;

use super::Editor;
use crate::geometry::{CameraPose, Flight};
use crate::number::round_to_step;
use crate::scene::description::{Description, ItemKind};
use crate::scene::edit::Viewpoint;
use crate::viewer::platform::FrameStep;
use crate::viewer::stage::framing::{ORBIT_FOV, Vantage};
use crate::viewer::stage::projection;
use crate::viewer::stage::{Look, STAGE_SIZE, Shown, View};
use crate::viewer::viewport::lens::SightLine;
use crate::viewer::viewport::main_view::MainView;
use crate::viewer::viewport::navigation;
use crate::viewer::viewport::panes::Views;
use crate::viewer::viewport::probe::Probe;
use crate::viewer::widgets::layout::PanelOrder;
use crate::viewer::workspace::actions::Action;
use crate::viewer::workspace::playhead::{Playhead, PlayheadMoves};
use crate::viewer::workspace::rebuild::{Opened, Rebuilder};
use crate::viewer::workspace::selection::Selection;

/// A recorded position is rounded to about this share of the scene.
const POSITION_STEP: f64 = 1e-4;

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<Cue>()
        .add_systems(Update, (record_views, step_through_keys, restore_lens).in_set(FrameStep::Act))
        .add_systems(Update, go_to_key.in_set(FrameStep::Play).after(PlayheadMoves))
        .add_systems(EguiPrimaryContextPass, leave_ride.in_set(PanelOrder::OverView));
}

/// Where the playhead goes once the scene has caught up with the edit.
#[derive(Resource, Default)]
enum Cue {
    #[default]
    Nowhere,
    SelectedKey,
    ThroughSelectedKey,
}

/// What the user is looking through.
#[derive(SystemParam)]
pub(super) struct Viewfinder<'w, 's> {
    pub shown: Res<'w, Shown>,
    look: Res<'w, Look>,
    views: ResMut<'w, Views>,
    playhead: ResMut<'w, Playhead>,
    probe: Res<'w, Probe>,
    orbit: Single<'w, 's, (&'static mut PanOrbitCamera, &'static mut Projection)>,
}

impl Viewfinder<'_, '_> {
    /// The flight that fills the main view, if one does.
    fn ride(&self) -> Option<&Flight> {
        self.shown.ridden(&self.look).filter(|_| self.views.main == View::Ride).map(|(_, flight)| flight)
    }

    fn viewpoint(&self) -> Viewpoint {
        let (orbit, projection) = &*self.orbit;
        let fov = projection::fov(projection);
        let CameraPose { position, rotation, fov } = match self.ride() {
            Some(flight) => flight.pose(self.playhead.time),
            None => self
                .shown
                .space
                .scene_pose(&navigation::target(orbit).transform(), f64::from(fov).to_degrees()),
        };
        let step = POSITION_STEP * STAGE_SIZE / self.shown.space.scale;
        let target = self.subject(position, rotation * DVec3::NEG_Z);
        Viewpoint { position: position.map(|value| round_to_step(value, step)), rotation, fov, target }
    }

    /// The point that the view is about: what it turns round, unless that is far before or behind
    /// what is in the middle of the picture.
    fn subject(&self, eye: DVec3, ahead: DVec3) -> Option<DVec3> {
        /// A pivot whose own surface is within this range of its distance lies inside what is seen.
        const INSIDE: Range<f64> = 0.5..1.25;
        let seen = self.probe.pick(&self.shown, SightLine { eye, direction: ahead });
        let Some(flight) = self.ride() else {
            let pivot = self.shown.space.scene_point(self.orbit.0.target_focus);
            return seen
                .filter(|seen| !INSIDE.contains(&(seen.distance(eye) / pivot.distance(eye))))
                .or(Some(pivot));
        };
        flight.target(self.playhead.time).or(seen)
    }

    /// Puts the orbit view where the camera is, level, and turning about what it sees.
    pub(super) fn step_into(&mut self, pose: &CameraPose) {
        let camera = self.shown.space.camera(pose);
        let (yaw, pitch, _) = camera.rotation.to_euler(EulerRot::YXZ);
        let ahead = SightLine { eye: pose.position, direction: pose.rotation * DVec3::NEG_Z };
        let seen = self.probe.pick(&self.shown, ahead);
        let (orbit, projection) = &mut *self.orbit;
        let radius = match seen {
            Some(seen) => self.shown.space.point(seen).distance(camera.translation),
            None => {
                (orbit.target_focus - camera.translation).dot(*camera.forward()).max(0.1 * STAGE_SIZE as f32)
            }
        };
        let focus = camera.translation + camera.forward() * radius;
        navigation::move_to(orbit, Vantage { focus, yaw, pitch: -pitch, radius }, true);
        **projection = projection::perspective(pose.fov.to_radians() as f32);
    }
}

/// The camera that "Add key" adds to; without one it starts a shot. A camera that follows its
/// path is left alone until the user turns to it, since one rotation key would fix its gaze.
fn camera_for_views<'a>(
    description: &'a Description,
    selection: &Selection,
    look: &Look,
    view: View,
) -> Option<&'a str> {
    let chosen = look.camera.as_ref().and_then(|name| description.cameras.get_key_value(name));
    let (name, camera) = chosen.or(description.cameras.first())?;
    let is_meant = view == View::Ride
        || selection.name(ItemKind::Camera) == Some(name)
        || camera.keys.iter().any(|key| key.rotation.is_some() || key.target.is_some());
    (is_meant && description.takes_views(name)).then_some(name)
}

fn record_views(
    mut editor: Editor,
    sight: Viewfinder,
    mut cue: ResMut<Cue>,
    mut actions: MessageReader<Action>,
) {
    for action in actions.read() {
        if !matches!(action, Action::AddKey | Action::NewShot | Action::SetKey) {
            continue;
        }
        let view = sight.viewpoint();
        let camera = camera_for_views(editor.description(), &editor.selection, &sight.look, sight.views.main);
        let is_stand_in = editor.workspace.shows_stand_in(&sight.shown.scene);
        let camera = camera.filter(|_| !is_stand_in || editor.selection.name(ItemKind::Camera).is_some());
        let selected = editor.selection.name(ItemKind::Camera).map(str::to_owned).zip(editor.selection.key);
        let recorded = match (action, camera.map(str::to_owned), selected) {
            (Action::AddKey, Some(camera), _) => {
                add_key(&mut editor, &sight, &camera, view).map(|key| (camera, key))
            }
            (Action::AddKey | Action::NewShot, ..) => {
                start_shot(&mut editor, view, is_stand_in).map(|camera| (camera, 0))
            }
            (Action::SetKey, _, Some((camera, key))) => {
                editor.edit("set key", |scene| scene.set_key(&camera, key, view)).map(|()| (camera, key))
            }
            _ => None,
        };
        if let Some((camera, key)) = recorded {
            (*editor.selection, *cue) = (Selection::of_key(&camera, key), Cue::SelectedKey);
        }
    }
}

/// The camera that a backdrop opens with gives way to the user's first shot.
fn start_shot(editor: &mut Editor, view: Viewpoint, is_stand_in: bool) -> Option<String> {
    let started = editor.edit("new shot", |scene| {
        if is_stand_in {
            scene.curves.clear();
            scene.cameras.clear();
        }
        scene.start_shot(view)
    });
    started.map(|camera| camera.name)
}

/// In the ride view the key goes where the camera is; otherwise after the selected key.
fn add_key(editor: &mut Editor, sight: &Viewfinder, camera: &str, view: Viewpoint) -> Option<usize> {
    let Some(flight) = sight.ride() else {
        let key = editor.selection.key.filter(|_| editor.selection.name(ItemKind::Camera) == Some(camera));
        let after = key.and(editor.selection.handle(editor.description())).map(|(_, point)| point);
        return editor.edit("add key", |scene| scene.add_key(camera, view, after));
    };
    let (path, distance) = (flight.path(), flight.distance(sight.playhead.time));
    let reach = POSITION_STEP * path.length();
    let distances = (0..).map_while(|point| path.distance_of_point(point));
    let (passed, at) =
        distances.enumerate().take_while(|&(_, at)| at <= distance + reach).last().unwrap_or_default();
    editor.edit("add key", |scene| {
        if distance - at > reach {
            return scene.add_key(camera, view, Some(passed));
        }
        let key = scene.cameras[camera].key_at(passed);
        scene.set_key(camera, key, view).map(|()| key)
    })
}

fn step_through_keys(
    mut selection: ResMut<Selection>,
    sight: Viewfinder,
    mut cue: ResMut<Cue>,
    mut actions: MessageReader<Action>,
) {
    for action in actions.read() {
        match action {
            Action::LookThroughKey => *cue = Cue::ThroughSelectedKey,
            Action::GoToKey => *cue = Cue::SelectedKey,
            Action::PreviousKey | Action::NextKey => {
                let Some((camera, flight)) = sight.shown.ridden(&sight.look) else { continue };
                let way = if *action == Action::NextKey { 1.0 } else { -1.0 };
                let waits = flight
                    .key_times()
                    .iter()
                    .map(|times| way * (times.arrival - sight.playhead.time))
                    .zip(0..);
                if let Some((_, key)) =
                    waits.filter(|&(wait, _)| wait > 0.0).min_by(|a, b| a.0.total_cmp(&b.0))
                {
                    (*selection, *cue) = (Selection::of_key(camera, key), Cue::SelectedKey);
                }
            }
            _ => {}
        }
    }
}

fn go_to_key(
    mut cue: ResMut<Cue>,
    mut sight: Viewfinder,
    selection: Res<Selection>,
    builder: Res<Rebuilder>,
) {
    if matches!(*cue, Cue::Nowhere) || builder.progress().is_some() {
        return;
    }
    let cue = std::mem::take(&mut *cue);
    let Some(flight) =
        selection.name(ItemKind::Camera).and_then(|name| sight.shown.scene.camera(name)).cloned()
    else {
        return;
    };
    let Some(time) = selection.key.and_then(|key| flight.key_times().get(key)).map(|times| times.arrival)
    else {
        return;
    };
    sight.playhead.scrub_to(time);
    if matches!(cue, Cue::ThroughSelectedKey) {
        sight.step_into(&flight.pose(time));
        sight.views.main = View::Ride;
    }
}

/// Turning or zooming the ride view steps out of the camera, to carry on from where it is.
fn leave_ride(main: Res<MainView>, mut sight: Viewfinder) {
    let Some(response) = main.0.as_ref().filter(|main| main.view == View::Ride).map(|main| &main.response)
    else {
        return;
    };
    let is_scrolled =
        response.contains_pointer() && response.ctx.input(|input| input.smooth_scroll_delta.y != 0.0);
    let Some(flight) = sight.ride().filter(|_| response.dragged() || is_scrolled) else { return };
    let pose = flight.pose(sight.playhead.time);
    sight.step_into(&pose);
    (sight.views.main, sight.playhead.playing) = (View::Orbit, false);
}

/// Framing assumes the orbit view's own field of view.
fn restore_lens(
    mut projection: Single<&mut Projection, With<PanOrbitCamera>>,
    mut actions: MessageReader<Action>,
    mut opened: MessageReader<Opened>,
) {
    let framings = actions.read().filter(|action| matches!(action, Action::Frame | Action::FrameAll));
    if framings.count() + opened.read().count() > 0 {
        **projection = match projection::fixed_depth(&projection) {
            Some(radius) => projection::orthographic(ORBIT_FOV, radius),
            None => projection::perspective(ORBIT_FOV),
        };
    }
}
