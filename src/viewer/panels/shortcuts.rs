//! Turns keys into actions, and lists them on a sheet.

use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;
use bevy_egui::egui::{self, Key, KeyboardShortcut, Modifiers, RichText, Ui};

use crate::viewer::widgets::layout::{PanelOrder, Screen};
use crate::viewer::widgets::theme;
use crate::viewer::workspace::actions::{Action, asked};

const POINTER: [[&str; 2]; 12] = [
    ["Turn the view", "Drag"],
    ["Pan", "Right-drag, Shift+drag"],
    ["Zoom", "Scroll"],
    ["Fly", "Right button + WASD"],
    ["Fly down, up", "Right button + Q, E"],
    ["Flying speed", "Scroll while flying"],
    ["Pivot there", "Double-click"],
    ["Select", "Click"],
    ["Move a point", "Drag it"],
    ["Snap while moving", "Hold Ctrl"],
    ["Insert a point", "Double-click a curve"],
    ["Extend a curve", "Ctrl+click"],
];

/// Keys that other programs have taught, beside those in the menus.
const SYNONYMS: [(Action, Modifiers, Key); 2] =
    [(Action::Redo, Modifiers::COMMAND, Key::Y), (Action::Delete, Modifiers::NONE, Key::Backspace)];

pub(super) fn plugin(app: &mut App) {
    app.add_systems(
        EguiPrimaryContextPass,
        (read_keys.in_set(PanelOrder::Top), show_sheet.in_set(PanelOrder::Floating)),
    );
}

fn read_keys(mut screen: Screen, mut actions: MessageWriter<Action>, mut was_typing: Local<bool>) {
    let context = screen.context();
    // Escape and Enter have left their field by the time that they are seen here.
    let is_typing = std::mem::replace(&mut *was_typing, context.text_edit_focused()) || *was_typing;
    // A file dialog covers the whole window with a layer of its own.
    let corner = context.layer_id_at(context.viewport_rect().left_top() + egui::vec2(1.0, 1.0));
    let has_dialog = corner.is_some_and(|layer| layer.order != egui::Order::Background)
        || context.memory(|memory| memory.top_modal_layer().is_some());
    if has_dialog || context.input(|input| input.pointer.any_down()) {
        return;
    }
    // A key that is still held from flying is no new press.
    context.input_mut(|input| {
        input.events.retain(|event| !matches!(event, egui::Event::Key { key: Key::A, repeat: true, .. }))
    });
    let bound = Action::GROUPS
        .iter()
        .flat_map(|(_, group)| *group)
        .filter_map(|&action| Some((action, action.shortcut()?)));
    let mut bindings: Vec<_> = bound
        .chain(SYNONYMS.map(|(action, modifiers, key)| (action, KeyboardShortcut::new(modifiers, key))))
        .collect();
    // A shortcut also matches with Shift held, so those that need it go first.
    bindings.sort_by_key(|(_, shortcut)| !shortcut.modifiers.shift);
    for (action, shortcut) in bindings {
        let is_for_text =
            is_typing && (!shortcut.modifiers.command || matches!(action, Action::Undo | Action::Redo));
        let is_for_menu = action == Action::Deselect && context.any_popup_open();
        if is_for_text || is_for_menu {
            continue;
        }
        for _ in 0..context
            .input_mut(|input| input.count_and_consume_key(shortcut.modifiers, shortcut.logical_key))
        {
            // Leaving a field puts what was typed there into the scene, before that is saved.
            context.memory_mut(|memory| memory.stop_text_input());
            actions.write(action);
        }
    }
}

fn show_sheet(mut screen: Screen, mut actions: MessageReader<Action>, mut is_open: Local<bool>) {
    *is_open |= asked(&mut actions, Action::Shortcuts);
    if !*is_open {
        return;
    }
    let context = screen.context();
    let [file, edit, shot, view, inspect, play] = Action::GROUPS.map(|(title, group)| {
        let keyed = group.iter().filter_map(|action| {
            Some([action.label().to_owned(), context.format_shortcut(&action.shortcut()?)])
        });
        (title, keyed.collect::<Vec<_>>())
    });
    let pointer = ("Pointer", POINTER.map(|row| row.map(str::to_owned)).to_vec());
    let modal = theme::modal("shortcuts").show(&context, |ui| {
        ui.set_width(context.viewport_rect().width().min(860.0) - 60.0);
        ui.heading("Shortcuts");
        ui.columns(3, |columns| {
            let groups = [vec![pointer, play], vec![edit, shot], vec![file, view, inspect]];
            for (ui, groups) in columns.iter_mut().zip(groups) {
                groups.iter().for_each(|(title, rows)| show_group(ui, title, rows));
            }
        });
        ui.add_space(6.0);
        ui.button("Close").clicked()
    });
    *is_open = !(modal.should_close() || modal.inner);
}

fn show_group(ui: &mut Ui, title: &str, rows: &[[String; 2]]) {
    ui.add_space(8.0);
    ui.label(theme::caption(title));
    ui.spacing_mut().item_spacing.y = 1.0;
    for [effect, input] in rows {
        egui::Sides::new().show(
            ui,
            |ui| ui.label(effect.trim_end_matches('…')),
            |ui| {
                ui.add_space(18.0);
                ui.label(RichText::new(input).size(12.5).color(theme::ACCENT))
            },
        );
    }
}
