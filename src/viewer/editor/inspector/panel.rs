//! The panel itself, and what it shows of every kind of item.

use std::sync::Arc;

use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;
use bevy_egui::egui::text::{CCursor, CCursorRange};
use bevy_egui::egui::{self, RichText, Ui};

use super::{camera, scene};
use super::{curve, region, surface};
use crate::scene::description::{Description, ItemId, ItemKind};
use crate::scene::edit::Handles;
use crate::scene::report::Report;
use crate::scene::{Diagnostic, Scene, Severity};
use crate::viewer::editor::{Editor, Tools};
use crate::viewer::stage::{Look, STAGE_SIZE, Shown};
use crate::viewer::widgets::form::Form;
use crate::viewer::widgets::layout::{PanelOrder, Screen};
use crate::viewer::widgets::{form, theme};
use crate::viewer::workspace::actions::{Action, asked};
use crate::viewer::workspace::rebuild::Measurements;
use crate::viewer::workspace::selection::Selection;

pub(crate) fn plugin(app: &mut App) {
    app.add_systems(EguiPrimaryContextPass, inspect.in_set(PanelOrder::Right));
}

/// A copy of the description for the fields to change, made again only when that changes.
#[derive(Default)]
struct EditedCopy {
    original: Arc<Description>,
    description: Description,
    curves: Vec<String>,
    selection: Selection,
    handles: Option<Handles>,
}

/// What the sections of the inspector see and change.
pub(super) struct Inspected<'a> {
    pub description: &'a mut Description,
    pub selection: &'a mut Selection,
    /// Whether the selection changed since the last frame.
    pub is_new: bool,
    /// Those of the selected item.
    pub handles: Option<&'a Handles>,
    pub scene: &'a Scene,
}

impl EditedCopy {
    /// Returns whether the selection changed.
    fn follow(&mut self, description: &Arc<Description>, selection: &Selection) -> bool {
        let is_edited = !Arc::ptr_eq(&self.original, description);
        if is_edited {
            (self.original, self.description) = (description.clone(), Description::clone(description));
            self.curves = description.curves.keys().cloned().collect();
        }
        if is_edited || self.selection.item != selection.item {
            self.handles = selection.item.as_ref().and_then(|item| description.handles(item));
        }
        std::mem::replace(&mut self.selection, selection.clone()) != *selection
    }
}

fn inspect(
    mut screen: Screen,
    mut editor: Editor,
    (shown, measurements, tools, mut look): (Res<Shown>, Res<Measurements>, Res<Tools>, ResMut<Look>),
    mut actions: ParamSet<(MessageReader<Action>, MessageWriter<Action>)>,
    mut draft: Local<EditedCopy>,
) {
    if !tools.shows_inspector {
        return;
    }
    let starts_renaming = asked(&mut actions.p0(), Action::Rename);
    let is_new = draft.follow(editor.workspace.document.description(), &editor.selection);
    let (mut selection, item) = (editor.selection.clone(), editor.selection.item.clone());
    let EditedCopy { description, curves, handles, .. } = &mut *draft;
    let mut new_name = None;
    let contents = |ui: &mut Ui| {
        ui.spacing_mut().item_spacing.y = 4.0;
        ui.add_space(2.0);
        let size = STAGE_SIZE / shown.space.scale;
        let mut form = Form { ui, size, curves, changed: false, actions: Vec::new() };
        let mut subject = Inspected {
            description,
            selection: &mut selection,
            is_new,
            handles: handles.as_ref(),
            scene: &shown.scene,
        };
        match &item {
            Some(item) => {
                new_name = show_name(form.ui, item, starts_renaming);
                show_item(&mut form, &mut subject, item, &measurements);
            }
            None => scene::show(&mut form, &mut subject),
        }
        (form.changed, form.actions)
    };
    let (changed, asked) = screen.lay_out("inspector", |ui| {
        let panel = egui::Panel::right("inspector panel")
            .frame(theme::panel())
            .default_size(280.0)
            .size_range(250.0..=460.0);
        // Each item has fields of its own, so that what is half typed never lands in another.
        let scrolled = egui::ScrollArea::vertical().id_salt(&item).auto_shrink(false);
        panel.show_inside(ui, |ui| scrolled.show(ui, |ui| ui.push_id(&item, contents).inner).inner).inner
    });

    if changed {
        editor.adjust("change", |scene| {
            scene.clone_from(&draft.description);
            Ok(())
        });
    }
    editor.selection.set_if_neq(selection);
    if let Some((item, name)) = item.zip(new_name) {
        rename(&mut editor, &mut look, &item, name.trim());
    }
    actions.p1().write_batch(asked);
}

fn show_name(ui: &mut Ui, item: &ItemId, starts_renaming: bool) -> Option<String> {
    let id = ui.id().with("name");
    if starts_renaming {
        let mut state = egui::text_edit::TextEditState::default();
        state.cursor.set_char_range(Some(CCursorRange::two(
            CCursor::new(0),
            CCursor::new(item.name.chars().count()),
        )));
        state.store(ui.ctx(), id);
        ui.memory_mut(|memory| memory.request_focus(id));
    }
    ui.label(theme::caption(&item.kind.to_string()));
    form::text(ui, id, &item.name, |field| field.font(egui::TextStyle::Heading))
}

fn rename(editor: &mut Editor, look: &mut Look, item: &ItemId, name: &str) {
    let outcome = editor.workspace.document.rename(item, name);
    if editor.report(outcome).is_some() {
        let renamed = item.kind.named(name);
        if look.hidden.remove(item) {
            look.hidden.insert(renamed.clone());
        }
        editor.selection.item = Some(renamed);
    }
}

fn show_item(form: &mut Form, subject: &mut Inspected, item: &ItemId, measurements: &Measurements) {
    match item.kind {
        ItemKind::Curve => curve::show(form, subject, item),
        ItemKind::Region => region::show(form, subject, item),
        ItemKind::Surface => surface::show(form, subject, item),
        ItemKind::Camera => camera::show(form, subject, item),
    }
    if let Some(report) = &measurements.report {
        show_figures(form, report, item);
    }
    form.ui.add_space(10.0);
    form.buttons(&[("Duplicate", Action::Duplicate), ("Delete", Action::DeleteItem)]);
    form.ui.add_space(4.0);
}

/// The item's errors and warnings. They stand under its fields, which so never move under a drag.
pub(super) fn show_messages(form: &mut Form, scene: &Scene, item: &ItemId) {
    let is_about =
        |said: &&Diagnostic| said.subject().item.as_ref() == Some(item) && said.severity() > Severity::Note;
    for said in scene.diagnostics().iter().filter(is_about) {
        let color = theme::severity_color(said.severity());
        let frame =
            egui::Frame::new().fill(theme::PANEL.lerp_to_gamma(color, 0.12)).corner_radius(4).inner_margin(7);
        frame.show(form.ui, |ui| {
            ui.set_width(ui.available_width());
            ui.add(egui::Label::new(RichText::new(said.message()).size(12.5).color(color)).wrap());
        });
    }
}

fn show_figures(form: &mut Form, report: &Report, item: &ItemId) {
    let figures = match item.kind {
        ItemKind::Curve => report.curves.get(&item.name).map(|report| report.figures()),
        ItemKind::Region => report.regions.get(&item.name).map(|report| report.figures()),
        ItemKind::Surface => report.surfaces.get(&item.name).map(|report| report.figures()),
        ItemKind::Camera => report.cameras.get(&item.name).map(|report| report.figures()),
    };
    let Some(figures) = figures else { return };
    form.heading("Measured");
    for figure in figures {
        let size = egui::vec2(form.ui.available_width(), 15.0);
        form::slot(form.ui, figure.label, size, |ui| {
            ui.label(RichText::new(figure.label).size(12.5).weak());
            ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
                ui.add(egui::Label::new(RichText::new(&figure.value).size(12.5)).truncate());
            });
        });
    }
}
