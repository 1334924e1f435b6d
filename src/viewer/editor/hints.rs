//! A line at the foot of the view that says what can be done next.

use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;
use bevy_egui::egui::text::{LayoutJob, TextFormat};
use bevy_egui::egui::{FontId, Rect, vec2};

use super::pointer::{Pointer, PointerSystems};
use crate::scene::description::ItemKind;
use crate::viewer::stage::View;
use crate::viewer::viewport::main_view::MainView;
use crate::viewer::viewport::probe::Probe;
use crate::viewer::widgets::layout::PanelOrder;
use crate::viewer::widgets::theme;
use crate::viewer::workspace::selection::Selection;

pub(super) fn plugin(app: &mut App) {
    app.add_systems(EguiPrimaryContextPass, show_hint.in_set(PanelOrder::OverView).after(PointerSystems));
}

fn show_hint(main: Res<MainView>, selection: Res<Selection>, pointer: Res<Pointer>, probe: Res<Probe>) {
    // The readout of a surface takes this place.
    let (Some(main), None) = (&main.0, &probe.hit) else { return };
    let hints: &[[&str; 2]] = match selection.item.as_ref().map(|item| item.kind) {
        _ if main.view == View::Ride => &[["Drag", "step out here"], ["V", "orbit view"]],
        _ if pointer.is_dragging() => &[["Ctrl", "snap or not"], ["Esc", "cancel"]],
        _ if selection.key.is_some() => {
            &[["K", "next key"], ["U", "set key to view"], ["L", "look through it"], ["A", "see the path"]]
        }
        _ if selection.point.is_some() => &[["Ctrl+click", "next point"], ["Del", "delete"], ["F", "frame"]],
        Some(ItemKind::Curve) => &[["Double-click", "insert a point"], ["Ctrl+click", "extend"]],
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
