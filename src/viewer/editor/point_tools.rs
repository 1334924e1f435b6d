//! The tools that take clicked points: measuring a distance, and levelling a scene that lies askew.

use bevy::math::DVec3;
use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;
use bevy_egui::egui::{self, Color32, CursorIcon, Stroke};

use super::edits::{PickedFor, PickedPoints};
use super::picking::{curve_at, cut_at, is_hidden_by};
use super::pointer::{Pointer, PointerSystems};
use super::{Editor, Tools, marks};
use crate::number::round_to_step;
use crate::scene::build::level::up_from_points;
use crate::scene::description::Up;
use crate::scene::edit::Edited;
use crate::viewer::platform::FrameStep;
use crate::viewer::stage::{Look, Shown, View};
use crate::viewer::viewport::lens::Lens;
use crate::viewer::viewport::main_view::MainView;
use crate::viewer::viewport::probe::Probe;
use crate::viewer::widgets::layout::PanelOrder;
use crate::viewer::widgets::theme;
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
            Action::LevelByPoints => tools.picked = toggled(&tools, PickedFor::Levelling),
            Action::Measure => tools.picked = toggled(&tools, PickedFor::Measuring),
            Action::Deselect => tools.picked = None,
            _ => {}
        }
    }
}

fn toggled(tools: &Tools, purpose: PickedFor) -> Option<PickedPoints> {
    let is_on = tools.picked.as_ref().is_some_and(|picked| picked.purpose == purpose);
    (!is_on).then_some(PickedPoints { purpose, points: Vec::new() })
}

fn pick_points(
    main: Res<MainView>,
    mut editor: Editor,
    mut tools: ResMut<Tools>,
    (shown, look, probe, pointer): (Res<Shown>, Res<Look>, Res<Probe>, Res<Pointer>),
) {
    let (Some(main), Some(PickedPoints { purpose, points })) =
        (main.0.as_ref().filter(|main| main.view == View::Orbit), &mut tools.picked)
    else {
        return;
    };
    let (lens, view, painter) = (&main.lens, &main.response, main.painter());
    if view.hovered() {
        view.ctx.set_cursor_icon(CursorIcon::Crosshair);
    }
    if let Some(at) = view.interact_pointer_pos().filter(|_| view.clicked()) {
        let is_measuring = *purpose == PickedFor::Measuring;
        let on_curve = || {
            let on_point = cut_at(at, lens, &shown, &look).or_else(|| pointer.point_at(at, lens, &look));
            on_point.or_else(|| Some(curve_at(at, lens, &shown, &look)?.1))
        };
        let on_surface = probe.pick(&shown, lens.sight(at));
        let is_in_sight = |&place: &DVec3| on_surface.is_none_or(|front| !is_hidden_by(front, place, lens));
        if let Some(point) = is_measuring.then(on_curve).flatten().filter(is_in_sight).or(on_surface) {
            if is_measuring && points.len() == 2 {
                points.clear();
            }
            points.push(point);
        }
    }
    if let (PickedFor::Measuring, &[from, to]) = (*purpose, &points[..]) {
        paint_distance(&painter, lens, from, to);
    }
    for at in points.iter().filter_map(|&point| lens.project(point)) {
        marks::point(&painter, at, false);
        marks::halo(&painter, at);
    }
    if let [a, b, c] = points[..] {
        tools.picked = None;
        level(&mut editor, &shown, up_from_points([a, b, c], lens.eye_on(a)));
    }
}

fn paint_distance(painter: &egui::Painter, lens: &Lens, from: DVec3, to: DVec3) {
    let Some((start, end)) = lens.project(from).zip(lens.project(to)) else { return };
    painter.line_segment([start, end], Stroke::new(4.0_f32, theme::SUNKEN.gamma_multiply(0.7)));
    painter.line_segment([start, end], Stroke::new(1.5_f32, Color32::WHITE));
    let tidy = |length: f64| round_to_step(length, 0.1 * lens.length_per_point(from.midpoint(to)));
    let [x, y, z] = (to - from).abs().to_array().map(tidy);
    marks::tag(painter, start.lerp(end, 0.5), format!("{}\nx {x}  y {y}  z {z}", tidy(from.distance(to))));
}
