//! The left panel: the scene's items, its messages and the gallery.

use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;
use bevy_egui::egui::{self, RichText, Ui};

use super::menu::{MenuEntries, list_gallery};
use crate::scene::description::{ItemId, ItemKind};
use crate::scene::{Diagnostic, Report, Scene, Severity};
use crate::viewer::editor::Mend;
use crate::viewer::stage::{Look, Shown, palette};
use crate::viewer::widgets::layout::{PanelOrder, Screen};
use crate::viewer::widgets::theme;
use crate::viewer::workspace::actions::Action;
use crate::viewer::workspace::rebuild::Measurements;
use crate::viewer::workspace::selection::Selection;
use crate::viewer::workspace::{Open, Origin, Workspace};

/// More messages than this are counted, not listed.
const MOST_MESSAGES: usize = 30;

const MOST_OPEN_NOTES: usize = 4;

pub(super) fn plugin(app: &mut App) {
    app.add_systems(EguiPrimaryContextPass, show_items.in_set(PanelOrder::Left));
}

fn show_items(
    mut screen: Screen,
    (shown, workspace, measurements): (Res<Shown>, Res<Workspace>, Res<Measurements>),
    (mut look, mut selection): (ResMut<Look>, ResMut<Selection>),
    (mut opens, mut actions, mut mends): (MessageWriter<Open>, MessageWriter<Action>, MessageWriter<Mend>),
) {
    let report = measurements.report.as_ref().filter(|_| shown.scene.error().is_none());
    let messages = report.map_or(shown.scene.diagnostics(), |report| &report.diagnostics);
    let selected = selection.clone();
    let mut entries = MenuEntries { document: &workspace.document, selection: &selected, chosen: Vec::new() };
    let contents = |ui: &mut Ui| {
        ui.add_space(2.0);
        egui::Sides::new().shrink_left().truncate().show(
            ui,
            |ui| {
                let mark = if workspace.document.is_dirty() { "*" } else { "" };
                ui.heading(workspace.title() + mark)
            },
            |ui| ui.menu_button("+", |ui| entries.show_additions(ui)).response.on_hover_text("Add an item"),
        );
        if let Origin::Gallery(example) = workspace.origin {
            ui.label(RichText::new(example.description()).size(12.5).weak());
        }
        let mut kind = None;
        for item in shown.scene.items() {
            if kind.replace(item.kind) != Some(item.kind) {
                ui.add_space(6.0);
                ui.label(theme::caption(item.kind.section()));
            }
            item_row(ui, &item, &shown.scene, messages, &mut look, &mut selection, &mut entries);
        }
        if kind.is_none() {
            ui.weak("Nothing here yet. Add an item, or drop a model or a point file on the window.");
        }
        list_messages(ui, messages, &mut selection, |ui| {
            _ = mends
                .write_batch(report.and_then(|report| offer_remedies(ui, report, measurements.is_busy())))
        });
        if matches!(workspace.origin, Origin::Gallery(_)) {
            ui.add_space(6.0);
            ui.label(theme::caption("Gallery"));
            ui.spacing_mut().item_spacing.y = 0.0;
            ui.with_layout(egui::Layout::top_down_justified(egui::Align::LEFT), |ui| {
                opens.write_batch(list_gallery(ui, &workspace.origin));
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
    actions.write_batch(entries.chosen);
}

fn item_row(
    ui: &mut Ui,
    item: &ItemId,
    scene: &Scene,
    messages: &[Diagnostic],
    look: &mut ResMut<Look>,
    selection: &mut ResMut<Selection>,
    entries: &mut MenuEntries,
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
        {
            look.toggle_hidden(item);
        }
        if let Some(severity) = severity {
            ui.colored_label(theme::severity_color(severity), "⚠");
        }
        ui.with_layout(egui::Layout::top_down_justified(egui::Align::LEFT), |ui| {
            let is_selected = selection.item.as_ref() == Some(item);
            let swatch = RichText::new("⏺").size(10.0).color(theme::color(item_color(item, scene)));
            let name = RichText::new(&item.name).color(if is_hidden { theme::FAINT } else { theme::TEXT });
            let entry = ui.add(egui::Button::selectable(is_selected, (swatch, name)).truncate());
            if entry.clicked() || entry.secondary_clicked() {
                **selection = Selection::of(item.clone());
            }
            entries.chosen.extend(entry.double_clicked().then_some(Action::Rename));
            entry.context_menu(|ui| {
                entries.show(
                    ui,
                    &[&[Action::Rename, Action::Duplicate, Action::Hide, Action::Frame], &[Action::Delete]],
                );
            });
        });
    });
}

fn item_color(item: &ItemId, scene: &Scene) -> Srgba {
    let description = &scene.source.description;
    match item.kind {
        ItemKind::Curve => palette::curve(description.curves.get_index_of(&item.name).unwrap_or(0)),
        ItemKind::Region => palette::surface(description.regions.get_index_of(&item.name).unwrap_or(0)),
        ItemKind::Surface => palette::surface(description.surfaces.get_index_of(&item.name).unwrap_or(0)),
        ItemKind::Camera => palette::CAMERA,
    }
}

/// Many notes are folded away, so that they do not bury a warning.
fn list_messages(
    ui: &mut Ui,
    messages: &[Diagnostic],
    selection: &mut ResMut<Selection>,
    offer: impl FnOnce(&mut Ui),
) {
    if !messages.is_empty() {
        ui.add_space(6.0);
        ui.label(theme::caption("Messages"));
    }
    let (notes, faults): (Vec<_>, Vec<_>) =
        messages.iter().partition(|message| message.severity() == Severity::Note);
    show_messages(ui, &faults, selection);
    offer(ui);
    if notes.len() > MOST_OPEN_NOTES {
        let header = egui::CollapsingHeader::new(format!("{} notes", notes.len())).id_salt("notes");
        header.show_unindented(ui, |ui| show_messages(ui, &notes, selection));
    } else {
        show_messages(ui, &notes, selection);
    }
}

/// Returns the one that was clicked. Those of a report that `is_outdated` may no longer fit.
fn offer_remedies(ui: &mut Ui, report: &Report, is_outdated: bool) -> Option<Mend> {
    let mut clicked = None;
    for (camera, found) in report.cameras.iter().filter(|(_, found)| !found.remedies.is_empty()) {
        ui.horizontal_wrapped(|ui| {
            if report.cameras.len() > 1 {
                ui.weak(format!("{camera}:"));
            }
            for (index, remedy) in found.remedies.iter().enumerate() {
                let label = remedy.label();
                let button = if index == 0 { theme::main_button(&label) } else { egui::Button::new(&label) };
                if ui.add_enabled(!is_outdated, button).clicked() {
                    clicked = Some(Mend { camera: camera.clone(), remedy: remedy.clone() });
                }
            }
        });
    }
    clicked
}

/// Clicking a message selects what it is about.
fn show_messages(ui: &mut Ui, messages: &[&Diagnostic], selection: &mut ResMut<Selection>) {
    for message in messages.iter().take(MOST_MESSAGES) {
        let text =
            RichText::new(message.headline()).size(12.5).color(theme::severity_color(message.severity()));
        if ui.add(egui::Label::new(text).sense(egui::Sense::click())).clicked() {
            let subject = message.subject();
            let point = subject.index.filter(|_| subject.field == Some("points"));
            **selection = Selection {
                item: subject.item.clone(),
                point,
                key: subject.index.filter(|_| subject.field == Some("keys")),
            };
        }
    }
    if messages.len() > MOST_MESSAGES {
        ui.weak(format!("and {} more; `arcrail check` lists all", messages.len() - MOST_MESSAGES));
    }
}
