//! The menu bar, the choices of view beside it, and the shortcuts.

use bevy::prelude::*;
use bevy_egui::{EguiPrimaryContextPass, egui};

use super::{Place, Screen, theme, viewport};
use crate::viewer::actions::Action;
use crate::viewer::gallery::GALLERY;
use crate::viewer::stage::{Look, Shown};
use crate::viewer::views::Views;
use crate::viewer::workspace::{Open, Origin, Workspace};

pub(super) fn plugin(app: &mut App) {
    app.add_systems(EguiPrimaryContextPass, (read_shortcuts, show_menu).chain().in_set(Place::Top));
}

fn read_shortcuts(mut screen: Screen, mut actions: MessageWriter<Action>) {
    let context = screen.context();
    let is_typing = context.egui_wants_keyboard_input();
    for &action in Action::ALL {
        let shortcut = action.shortcut();
        if (!is_typing || shortcut.modifiers.command)
            && context.input_mut(|input| input.consume_shortcut(&shortcut))
        {
            actions.write(action);
        }
    }
}

fn show_menu(
    mut screen: Screen,
    (mut actions, mut opens): (MessageWriter<Action>, MessageWriter<Open>),
    (shown, workspace): (Res<Shown>, Res<Workspace>),
    (mut look, mut views): (ResMut<Look>, ResMut<Views>),
) {
    let mut entries = |ui: &mut egui::Ui, group: &[Action]| {
        for &action in group {
            let button =
                egui::Button::new(action.label()).shortcut_text(ui.ctx().format_shortcut(&action.shortcut()));
            if ui.add(button).clicked() {
                actions.write(action);
            }
        }
    };
    let bar = |ui: &mut egui::Ui| {
        ui.menu_button("File", |ui| {
            entries(ui, &[Action::Open, Action::Reload, Action::Export]);
            ui.separator();
            entries(ui, &[Action::Quit]);
        });
        ui.menu_button("View", |ui| {
            entries(ui, &[Action::Frame, Action::FrameAll, Action::SwapViews, Action::TogglePlots]);
            ui.checkbox(&mut views.shows_inset, "Inset");
        });
        ui.menu_button("Gallery", |ui| {
            for example in GALLERY {
                let is_open = workspace.origin == Origin::Gallery(example);
                if ui
                    .selectable_label(is_open, example.title())
                    .on_hover_text(example.description())
                    .clicked()
                {
                    opens.write(Open(Origin::Gallery(example)));
                }
            }
        });
        ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
            let mut chosen = look.clone();
            viewport::choose_view(ui, &shown, &mut chosen, &mut views);
            look.set_if_neq(chosen);
        });
    };
    screen.lay_out("menu", |ui| {
        egui::Panel::top("menu panel")
            .frame(theme::panel())
            .show_inside(ui, |ui| egui::MenuBar::new().ui(ui, bar));
    });
}
