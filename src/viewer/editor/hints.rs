//! A line at the foot of the view that says what can be done next.

use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;
use bevy_egui::egui::text::{LayoutJob, TextFormat};
use bevy_egui::egui::{FontId, Rect, vec2};

use super::Tools;
use super::edits::{PickedFor, PickedPoints};
use super::pointer::{Pointer, PointerSystems};
use crate::number::{Brief, round_to_digits};
use crate::scene::description::ItemKind;
use crate::viewer::stage::{Shown, View};
use crate::viewer::viewport::flying::Flying;
use crate::viewer::viewport::main_view::MainView;
use crate::viewer::viewport::probe::Probe;
use crate::viewer::widgets::layout::PanelOrder;
use crate::viewer::widgets::theme;
use crate::viewer::workspace::selection::Selection;

pub(super) fn plugin(app: &mut App) {
    app.add_systems(EguiPrimaryContextPass, show_hint.in_set(PanelOrder::OverView).after(PointerSystems));
}

fn show_hint(
    main: Res<MainView>,
    selection: Res<Selection>,
    pointer: Res<Pointer>,
    probe: Res<Probe>,
    (flying, tools, shown): (Res<Flying>, Res<Tools>, Res<Shown>),
) {
    // The readout of a surface takes this place.
    let Some(main) = main.0.as_ref().filter(|_| probe.hit.is_none() || flying.is_on) else { return };
    let speed =
        format!("speed {} units/s", Brief(round_to_digits(f64::from(flying.speed) / shown.space.scale, 2)));
    let next_point = tools.picked.as_ref().map(|PickedPoints { purpose, points }| match purpose {
        PickedFor::Levelling => format!("point {} of 3 on the floor", points.len() + 1),
        PickedFor::Measuring => format!("point {} of 2 to measure between", points.len() % 2 + 1),
    });
    const FLY: [&str; 2] = ["Right button + WASD", "fly"];
    let has_backdrop = shown.scene.backdrop().next().is_some();
    let hints: &[[&str; 2]] = match selection.item.as_ref().map(|item| item.kind) {
        _ if main.view == View::Ride => &[["Drag", "step out here"], ["V", "orbit view"]],
        _ if flying.is_on => {
            &[["WASD", "move"], ["Q E", "down, up"], ["Shift", "faster"], ["Scroll", &speed]]
        }
        _ if let Some(point) = &next_point => &[["Click", point], ["Esc", "cancel"]],
        _ if pointer.is_dragging() => &[["Ctrl", "snap or not"], ["Esc", "cancel"]],
        _ if selection.key.is_some() && has_backdrop => {
            &[FLY, ["K", "next key"], ["Space", "play"], ["V", "ride"]]
        }
        _ if selection.key.is_some() => {
            &[["K", "next key"], ["U", "set key to view"], ["L", "look through it"], ["A", "see the path"]]
        }
        _ if selection.point.is_some() => &[["Ctrl+click", "next point"], ["Del", "delete"], ["F", "frame"]],
        Some(ItemKind::Curve) => &[["Double-click", "insert a point"], ["Ctrl+click", "extend"]],
        _ if has_backdrop => &[["Drag", "turn"], FLY, ["Double-click", "pivot"], ["K", "key"]],
        _ => &[["Drag", "turn"], ["Right-drag", "pan"], ["Scroll", "zoom"], ["Click", "select"]],
    };
    let mut line = LayoutJob::default();
    let format = |color| TextFormat::simple(FontId::proportional(12.0), color);
    for (index, [input, effect]) in hints.iter().enumerate() {
        line.append(input, if index > 0 { 14.0 } else { 0.0 }, format(theme::TEXT));
        line.append(effect, 5.0, format(theme::FAINT));
    }
    let painter = main.painter().with_clip_rect(main.room);
    let line = painter.layout_job(line);
    let rect =
        Rect::from_min_size(main.lens.rect.left_bottom() + vec2(20.0, -16.0 - line.size().y), line.size());
    if main.inset.is_none_or(|inset| !inset.intersects(rect.expand(8.0))) {
        painter.rect_filled(rect.expand2(vec2(8.0, 4.0)), 5, theme::SUNKEN.gamma_multiply(0.95));
        painter.galley(rect.min, line, theme::TEXT);
    }
}
