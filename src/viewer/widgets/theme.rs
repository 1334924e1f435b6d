//! The panels' colours, sizes and small shared widgets.

use bevy::color::{ColorToPacked, Srgba};
use bevy_egui::egui::{self, Color32, CornerRadius, FontId, Margin, RichText, Stroke, TextStyle, Ui, vec2};

use crate::geometry::camera::clearance::EncounterKind;
use crate::scene::Severity;
use crate::viewer::stage::palette;

pub(crate) const ACCENT: Color32 = Color32::from_rgb(0xFF, 0xB5, 0x47);
pub(crate) const PANEL: Color32 = Color32::from_rgb(0x1A, 0x1E, 0x27);
pub(crate) const SUNKEN: Color32 = Color32::from_rgb(0x11, 0x14, 0x1B);
pub(crate) const RAISED: Color32 = Color32::from_rgb(0x29, 0x2F, 0x3C);
pub(crate) const LINE: Color32 = Color32::from_rgb(0x33, 0x3A, 0x49);
pub(crate) const TEXT: Color32 = Color32::from_rgb(0xDD, 0xE2, 0xEB);
pub(crate) const FAINT: Color32 = Color32::from_rgb(0x98, 0xA3, 0xB5);
pub(crate) const ERROR: Color32 = Color32::from_rgb(0xFF, 0x7B, 0x7B);
pub(crate) const WARNING: Color32 = Color32::from_rgb(0xF5, 0xCE, 0x62);

pub(crate) fn apply(context: &egui::Context) {
    context.set_theme(egui::Theme::Dark);
    context.all_styles_mut(|style| {
        style.text_styles = [
            (TextStyle::Small, FontId::proportional(11.5)),
            (TextStyle::Body, FontId::proportional(13.5)),
            (TextStyle::Button, FontId::proportional(13.5)),
            (TextStyle::Heading, FontId::proportional(17.0)),
            (TextStyle::Monospace, FontId::monospace(12.0)),
        ]
        .into();
        style.spacing.item_spacing = vec2(7.0, 5.0);
        style.spacing.button_padding = vec2(8.0, 3.0);
        style.spacing.window_margin = Margin::same(12);
        style.interaction.selectable_labels = false;

        let visuals = &mut style.visuals;
        (visuals.panel_fill, visuals.window_fill, visuals.extreme_bg_color) = (PANEL, PANEL, SUNKEN);
        (visuals.error_fg_color, visuals.warn_fg_color, visuals.weak_text_color) =
            (ERROR, WARNING, Some(FAINT));
        visuals.window_stroke = Stroke::new(1.0_f32, LINE);
        visuals.selection.bg_fill = PANEL.lerp_to_gamma(ACCENT, 0.24);
        visuals.selection.stroke = Stroke::new(1.0_f32, ACCENT);
        // A blinking cursor would keep an idle window drawing.
        visuals.text_cursor.blink = false;
        let widgets = &mut visuals.widgets;
        widgets.noninteractive.bg_stroke = Stroke::new(1.0_f32, LINE);
        widgets.noninteractive.fg_stroke.color = TEXT;
        let lit = RAISED.lerp_to_gamma(TEXT, 0.12);
        for (widget, fill) in [
            (&mut widgets.inactive, RAISED),
            (&mut widgets.hovered, lit),
            (&mut widgets.active, lit),
            (&mut widgets.open, lit),
        ] {
            (widget.bg_fill, widget.weak_bg_fill) = (fill, fill);
            widget.corner_radius = CornerRadius::same(4);
            widget.bg_stroke = Stroke::NONE;
        }
        widgets.inactive.fg_stroke.color = TEXT;
    });
}

pub(crate) fn color(color: Srgba) -> Color32 {
    let [red, green, blue, alpha] = color.to_u8_array();
    Color32::from_rgba_unmultiplied(red, green, blue, alpha)
}

pub(crate) fn severity_color(severity: Severity) -> Color32 {
    match severity {
        Severity::Note => FAINT,
        Severity::Warning => WARNING,
        Severity::Error => ERROR,
    }
}

pub(crate) fn encounter_color(kind: EncounterKind) -> Color32 {
    match kind {
        EncounterKind::Through => ERROR,
        EncounterKind::TooNear => WARNING,
        EncounterKind::TargetHidden => FAINT,
    }
}

/// The frame of a docked panel.
pub(crate) fn panel() -> egui::Frame {
    egui::Frame::new().fill(PANEL).inner_margin(Margin::symmetric(10, 6))
}

/// The frame of something that floats over a view.
pub(crate) fn card() -> egui::Frame {
    egui::Frame::new()
        .fill(PANEL)
        .stroke(Stroke::new(1.0_f32, LINE))
        .corner_radius(6)
        .inner_margin(Margin::symmetric(10, 7))
}

pub(crate) fn modal(name: &str) -> egui::Modal {
    egui::Modal::new(egui::Id::new(name)).frame(card().fill(PANEL).inner_margin(16))
}

/// The button for what is most likely wanted.
pub(crate) fn main_button(label: &str) -> egui::Button<'_> {
    egui::Button::new(RichText::new(label).color(SUNKEN)).fill(ACCENT)
}

/// The mark of a key.
pub(crate) fn diamond(at: egui::Pos2, size: f32, color: Color32) -> egui::Shape {
    let corners =
        [vec2(0.0, -size), vec2(size, 0.0), vec2(0.0, size), vec2(-size, 0.0)].map(|offset| at + offset);
    egui::Shape::convex_polygon(corners.to_vec(), color, Stroke::new(1.0_f32, SUNKEN))
}

/// The title of a group of rows.
pub(crate) fn caption(title: &str) -> RichText {
    RichText::new(title.to_uppercase()).size(10.5).extra_letter_spacing(0.8).color(FAINT)
}

/// Shows a card at a corner or an edge of `within`.
pub(crate) fn float<R>(
    context: &egui::Context,
    name: &str,
    within: egui::Rect,
    anchor: egui::Align2,
    show: impl FnOnce(&mut Ui) -> R,
) -> R {
    let area = egui::Area::new(egui::Id::new(name))
        .pivot(anchor)
        .fixed_pos(anchor.pos_in_rect(&within.shrink(12.0)));
    area.fade_in(false).show(context, |ui| card().show(ui, show).inner).inner
}

pub(crate) const AXIS_NAMES: [&str; 3] = ["X", "Y", "Z"];

pub(crate) fn axis_color(axis: usize) -> Color32 {
    color([palette::TANGENT, palette::NORMAL, palette::BINORMAL][axis])
}
