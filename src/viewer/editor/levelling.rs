//! Levelling a reconstruction that lies askew, from its cameras or from three points on its floor.

use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;

use super::pointer::PointerSystems;
use super::{Editor, Tools, marks};
use crate::scene::build::level::up_from_points;
use crate::scene::description::Up;
use crate::scene::edit::Edited;
use crate::viewer::platform::FrameStep;
use crate::viewer::stage::{Shown, View};
use crate::viewer::viewport::main_view::MainView;
use crate::viewer::viewport::probe::Probe;
use crate::viewer::widgets::layout::PanelOrder;
use crate::viewer::workspace::actions::Action;
use crate::viewer::workspace::rebuild::Opened;

pub(super) fn plugin(app: &mut App) {
    app.add_systems(Update, take_requests.in_set(FrameStep::Act))
        .add_systems(EguiPrimaryContextPass, pick_points.in_set(PanelOrder::OverView).after(PointerSystems));
}

fn level(editor: &mut Editor, shown: &Shown, up: Edited<Up>) {
    editor.edit("levelling", |description| up.map(|up| shown.scene.level(description, up)));
}

fn take_requests(
    mut editor: Editor,
    (shown, mut tools): (Res<Shown>, ResMut<Tools>),
    (mut actions, mut opened): (MessageReader<Action>, MessageReader<Opened>),
) {
    for action in actions.read().chain(opened.read().map(|_| &Action::Deselect)) {
        match action {
            Action::LevelByCameras => level(&mut editor, &shown, shown.scene.up_from_cameras()),
            Action::LevelByPoints => tools.floor_points = Some(Vec::new()),
            Action::Deselect => tools.floor_points = None,
            _ => {}
        }
    }
}

fn pick_points(
    main: Res<MainView>,
    mut editor: Editor,
    mut tools: ResMut<Tools>,
    (shown, probe): (Res<Shown>, Res<Probe>),
) {
    let (Some(main), Some(points)) =
        (main.0.as_ref().filter(|main| main.view == View::Orbit), &mut tools.floor_points)
    else {
        return;
    };
    let (lens, view) = (&main.lens, &main.response);
    let clicked = view.interact_pointer_pos().filter(|_| view.clicked());
    points.extend(clicked.and_then(|at| probe.pick(&shown, lens.eye(), lens.sight(at))));
    for at in points.iter().filter_map(|&point| lens.project(point)) {
        marks::point(&main.painter(), at, false);
        marks::halo(&main.painter(), at);
    }
    if let [a, b, c] = points[..] {
        tools.floor_points = None;
        level(&mut editor, &shown, up_from_points([a, b, c], lens.eye()));
    }
}
