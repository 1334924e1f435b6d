//! The left panel: the scene's items, its messages and the gallery.

use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;
use bevy_egui::egui::{self, RichText, Ui};

use super::{Place, Screen, theme};
use crate::scene::description::{ItemId, ItemKind};
use crate::scene::{Diagnostic, Scene, Severity};
use crate::viewer::gallery::GALLERY;
use crate::viewer::rebuild::Measurements;
use crate::viewer::selection::Selection;
use crate::viewer::stage::{Look, Shown, palette};
use crate::viewer::workspace::{Open, Origin, Workspace};

/// More messages than this are counted, not listed.
const MOST_MESSAGES: usize = 30;

pub(super) fn plugin(app: &mut App) {
    app.add_systems(EguiPrimaryContextPass, show_items.in_set(Place::Left));
}

fn show_items(
    mut screen: Screen,
    (shown, workspace, measurements): (Res<Shown>, Res<Workspace>, Res<Measurements>),
    (mut look, mut selection): (ResMut<Look>, ResMut<Selection>),
    mut opens: MessageWriter<Open>,
) {
    let report = measurements.report.as_ref().filter(|_| shown.scene.error().is_none());
    let messages = report.map_or(shown.scene.diagnostics(), |report| &report.diagnostics);
    let contents = |ui: &mut Ui| {
        ui.add_space(2.0);
        ui.add(egui::Label::new(RichText::new(workspace.title()).heading()).truncate());
        if let Origin::Gallery(example) = workspace.origin {
            ui.label(RichText::new(example.description()).size(12.5).weak());
        }
        let mut kind = None;
        for item in shown.scene.items() {
            if kind.replace(item.kind) != Some(item.kind) {
                ui.add_space(6.0);
                ui.label(theme::caption(item.kind.section()));
            }
            item_row(ui, &item, &shown.scene, messages, &mut look, &mut selection);
        }
        list_messages(ui, messages, &mut selection);
        if let Origin::Gallery(current) = workspace.origin {
            ui.add_space(6.0);
            ui.label(theme::caption("Gallery"));
            ui.spacing_mut().item_spacing.y = 0.0;
            ui.with_layout(egui::Layout::top_down_justified(egui::Align::LEFT), |ui| {
                for example in GALLERY {
                    if ui.selectable_label(example == current, example.title()).clicked() {
                        opens.write(Open(Origin::Gallery(example)));
                    }
                }
            });
        }
    };
    screen.lay_out("items", |ui| {
        let panel = egui::Panel::left("items panel")
            .frame(theme::panel())
            .default_size(232.0)
            .size_range(180.0..=420.0);
        panel.show_inside(ui, |ui| egui::ScrollArea::vertical().auto_shrink(false).show(ui, contents));
    });
}

fn item_row(
    ui: &mut Ui,
    item: &ItemId,
    scene: &Scene,
    messages: &[Diagnostic],
    look: &mut ResMut<Look>,
    selection: &mut ResMut<Selection>,
) {
    let row = egui::vec2(ui.available_width(), 20.0);
    if !ui.is_rect_visible(egui::Rect::from_min_size(ui.cursor().min, row)) {
        ui.allocate_space(row);
        return;
    }
    let about_item = messages.iter().filter(|message| message.subject().item.as_ref() == Some(item));
    let severity = about_item.map(Diagnostic::severity).max().filter(|&severity| severity > Severity::Note);
    let is_hidden = look.hidden.contains(item);
    ui.allocate_ui_with_layout(row, egui::Layout::right_to_left(egui::Align::Center), |ui| {
        let eye = RichText::new("👁").color(if is_hidden { theme::LINE } else { theme::FAINT });
        if ui
            .add(egui::Button::new(eye).frame(false))
            .on_hover_text(if is_hidden { "Show" } else { "Hide" })
            .clicked()
            && !look.hidden.remove(item)
        {
            look.hidden.insert(item.clone());
        }
        if let Some(severity) = severity {
            ui.colored_label(theme::severity_color(severity), "⚠");
        }
        ui.with_layout(egui::Layout::top_down_justified(egui::Align::LEFT), |ui| {
            let is_selected = selection.item.as_ref() == Some(item);
            let swatch = RichText::new("⏺").size(10.0).color(theme::color(item_color(item, scene)));
            let name = RichText::new(&item.name).color(if is_hidden { theme::FAINT } else { theme::TEXT });
            if ui.add(egui::Button::selectable(is_selected, (swatch, name)).truncate()).clicked() {
                **selection = if is_selected { Selection::default() } else { Selection::of(item.clone()) };
            }
        });
    });
}

fn item_color(item: &ItemId, scene: &Scene) -> Srgba {
    let description = &scene.source.description;
    match item.kind {
        ItemKind::Curve => palette::curve(description.curves.get_index_of(&item.name).unwrap_or(0)),
        ItemKind::Surface => palette::surface(description.surfaces.get_index_of(&item.name).unwrap_or(0)),
        ItemKind::Camera => palette::CAMERA,
    }
}

/// Clicking a message selects what it is about.
fn list_messages(ui: &mut Ui, messages: &[Diagnostic], selection: &mut ResMut<Selection>) {
    if !messages.is_empty() {
        ui.add_space(6.0);
        ui.label(theme::caption("Messages"));
    }
    for message in messages.iter().take(MOST_MESSAGES) {
        let text =
            RichText::new(message.headline()).size(12.5).color(theme::severity_color(message.severity()));
        if ui.add(egui::Label::new(text).sense(egui::Sense::click())).clicked() {
            let subject = message.subject();
            let point = subject.index.filter(|_| subject.field == Some("points"));
            **selection = Selection { item: subject.item.clone(), point };
        }
    }
    if messages.len() > MOST_MESSAGES {
        ui.weak(format!("and {} more; `arcrail check` lists all", messages.len() - MOST_MESSAGES));
    }
}
