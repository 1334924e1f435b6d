//! The axes in the corner of the orbit view. A click on one looks along it.

use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;
use bevy_egui::egui::{self, Align2, Color32, FontId, Sense, Stroke, vec2};

use crate::viewer::stage::View;
use crate::viewer::viewport::axis_views::AxisView;
use crate::viewer::viewport::main_view::MainView;
use crate::viewer::widgets::layout::PanelOrder;
use crate::viewer::widgets::theme;
use crate::viewer::workspace::actions::{Action, Side};

const ARM: f32 = 27.0;
const KNOB: f32 = 8.0;

pub(super) fn plugin(app: &mut App) {
    app.add_systems(EguiPrimaryContextPass, show_compass.in_set(PanelOrder::OverView));
}

fn show_compass(main: Res<MainView>, axis_view: Res<AxisView>, mut actions: MessageWriter<Action>) {
    let Some(main) = main.0.as_ref().filter(|main| main.view == View::Orbit) else { return };
    let area = egui::Area::new(egui::Id::new("compass")).fixed_pos(main.room.min + vec2(10.0, 10.0));
    area.fade_in(false).show(&main.response.ctx, |ui| {
        let (rect, response) =
            ui.allocate_exact_size(egui::Vec2::splat(2.0 * (ARM + KNOB + 3.0)), Sense::CLICK);
        let (painter, center) = (main.painter(), rect.center());
        let mut knobs = Side::ALL.map(|side| {
            let seen = main.lens.camera.rotation.inverse() * side.direction();
            (side, center + vec2(seen.x, -seen.y) * ARM, seen.z)
        });
        knobs.sort_by(|a, b| a.2.total_cmp(&b.2));
        let is_under =
            |at: egui::Pos2| response.hover_pos().is_some_and(|pointer| pointer.distance(at) < KNOB + 3.0);
        let hovered = knobs.iter().rev().find(|(_, at, _)| is_under(*at)).map(|&(side, ..)| side);
        let shade = if response.hovered() { 0.95 } else { 0.8 };
        painter.circle_filled(center, 0.5 * rect.width(), theme::SUNKEN.gamma_multiply(shade));
        for (side, at, _) in knobs {
            // A levelled scene's own axes lie askew; each side is named for the nearest.
            let way = main.lens.space.scene_direction(side.direction());
            let axis = way.abs().max_position();
            let color = if hovered == Some(side) { Color32::WHITE } else { theme::axis_color(axis) };
            if way[axis] > 0.0 {
                painter.line_segment([center, at], Stroke::new(2.0_f32, color));
                painter.circle_filled(at, KNOB, color);
                painter.text(
                    at,
                    Align2::CENTER_CENTER,
                    theme::AXIS_NAMES[axis],
                    FontId::monospace(11.0),
                    theme::SUNKEN,
                );
            } else {
                painter.circle(
                    at,
                    KNOB - 2.5,
                    theme::SUNKEN,
                    Stroke::new(1.2_f32, color.gamma_multiply(0.8)),
                );
            }
        }
        if let Some(side) = axis_view.0 {
            let name = painter.layout_no_wrap(
                format!("{side:?}, orthographic"),
                FontId::proportional(12.5),
                theme::TEXT,
            );
            let tag = Align2::LEFT_CENTER.anchor_size(rect.right_center() + vec2(14.0, 0.0), name.size());
            painter.rect_filled(tag.expand2(vec2(7.0, 3.0)), 5, theme::SUNKEN.gamma_multiply(shade));
            painter.galley(tag.min, name, theme::TEXT);
        }
        if let Some(side) = hovered
            && response.on_hover_text(format!("{side:?}")).clicked()
        {
            actions.write(Action::LookFrom(side));
        }
    });
}
