//! Puts the workspace's questions to the user.

use std::path::Path;
use std::time::SystemTime;

use bevy::prelude::*;
use bevy_egui::{EguiPrimaryContextPass, egui};
use egui_file_dialog::{DialogState, FileDialog};

use super::open::file_dialog;
use crate::viewer::widgets::layout::{PanelOrder, Screen};
use crate::viewer::widgets::theme;
use crate::viewer::workspace::{Answer, Next, Question, Workspace};

pub(super) fn plugin(app: &mut App) {
    app.add_systems(EguiPrimaryContextPass, ask.in_set(PanelOrder::Floating));
}

/// The first answer is the one that Enter gives. It never loses anything.
struct Prompt {
    heading: String,
    text: String,
    answers: &'static [(&'static str, Answer)],
}

impl Prompt {
    fn of(question: &Question, title: &str) -> Option<Self> {
        Some(match question {
            Question::Where(_) => return None,
            Question::Unsaved(next) => Self {
                heading: format!("Save your changes to {title}?"),
                text: format!(
                    "They will be lost if you {} without saving.",
                    if matches!(next, Next::Quit) { "quit" } else { "go on" }
                ),
                answers: &[
                    ("Save", Answer::Save),
                    ("Don't save", Answer::Discard),
                    ("Cancel", Answer::Cancel),
                ],
            },
            Question::Overwrite(_) => Self {
                heading: format!("{title} has changed on disk"),
                text: "Saving here would replace what was written to it since you opened it.".to_owned(),
                answers: &[
                    ("Save as…", Answer::SaveAs),
                    ("Replace it", Answer::Proceed),
                    ("Cancel", Answer::Cancel),
                ],
            },
            Question::ChangedOnDisk => Self {
                heading: format!("{title} has changed on disk"),
                text: "You have unsaved changes here too. Reloading the file gives them up.".to_owned(),
                answers: &[
                    ("Keep mine", Answer::Cancel),
                    ("Save mine as…", Answer::SaveAs),
                    ("Reload", Answer::Discard),
                ],
            },
            Question::Recover(orphan) => Self {
                heading: format!("Recover your changes to {}?", orphan.title()),
                text: format!(
                    "They were not saved when arcrail stopped. The last was made {}.",
                    how_long_ago(orphan.written)
                ),
                answers: &[
                    ("Recover", Answer::Proceed),
                    ("Discard them", Answer::Discard),
                    ("Later", Answer::Cancel),
                ],
            },
        })
    }

    fn show(&self, context: &egui::Context) -> Option<Answer> {
        let modal = theme::modal("prompt").show(context, |ui| {
            ui.set_width(400.0);
            ui.heading(&self.heading);
            ui.add_space(2.0);
            ui.weak(&self.text);
            ui.add_space(12.0);
            let mut given = None;
            ui.horizontal(|ui| {
                for (index, (label, answer)) in self.answers.iter().enumerate() {
                    let button =
                        if index == 0 { theme::main_button(label) } else { egui::Button::new(*label) };
                    if ui.add(button.min_size(egui::vec2(92.0, 26.0))).clicked() {
                        given = Some(answer.clone());
                    }
                }
            });
            given.or_else(|| {
                ui.input(|input| input.key_pressed(egui::Key::Enter)).then(|| self.answers[0].1.clone())
            })
        });
        modal.should_close().then_some(Answer::Cancel).or(modal.inner)
    }
}

fn how_long_ago(time: SystemTime) -> String {
    match time.elapsed().unwrap_or_default().as_secs() / 60 {
        0..2 => "a moment ago".to_owned(),
        minutes @ 2..120 => format!("{minutes} minutes ago"),
        minutes @ 120..2880 => format!("{} hours ago", minutes / 60),
        minutes => format!("{} days ago", minutes / 1440),
    }
}

fn save_dialog(workspace: &Workspace, suggested: &Path) -> FileDialog {
    let name = suggested.file_name().unwrap_or_default().to_string_lossy();
    let mut dialog = file_dialog("Save the scene", workspace).default_file_name(&name);
    if let Some(folder) = suggested.parent().filter(|_| suggested.is_absolute()) {
        dialog = dialog.initial_directory(folder.to_owned());
    }
    dialog.save_file();
    dialog
}

fn ask_where(dialog: &mut FileDialog, workspace: &Workspace, context: &egui::Context) -> Option<Answer> {
    let path = match dialog.update(context).state() {
        DialogState::Open => return None,
        DialogState::Picked(path) => path.clone(),
        _ => return Some(Answer::Cancel),
    };
    if path.extension().is_some_and(|end| end.eq_ignore_ascii_case("ron")) {
        return Some(Answer::SaveTo(path));
    }
    // Under another extension it could replace a point file, and would not open as a scene.
    let path = path.with_added_extension("ron");
    if path.exists() {
        // The dialog has not yet asked whether to replace this one.
        *dialog = save_dialog(workspace, &path);
        return None;
    }
    Some(Answer::SaveTo(path))
}

fn ask(mut screen: Screen, mut workspace: ResMut<Workspace>, mut dialog: Local<Option<FileDialog>>) {
    let Some(question) = &workspace.question else { return };
    let usual = || save_dialog(&workspace, &Path::new(&workspace.source.name).with_extension("ron"));
    let answer = match Prompt::of(question, &workspace.title()) {
        Some(prompt) => prompt.show(&screen.context()),
        None => ask_where(dialog.get_or_insert_with(usual), &workspace, &screen.context()),
    };
    if let Some(answer) = answer {
        *dialog = None;
        workspace.answer(answer);
    }
}
