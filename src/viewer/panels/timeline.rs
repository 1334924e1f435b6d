//! The transport controls, and a ruler of time with the camera's keys on it.

use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;
use bevy_egui::egui::{self, Ui, vec2};

use super::plots::Plots;
use crate::scene::description::ItemKind;
use crate::viewer::editor::Editor;
use crate::viewer::widgets::layout::{PanelOrder, Screen};
use crate::viewer::widgets::ruler::{Gesture, Ruler};
use crate::viewer::widgets::theme;
use crate::viewer::workspace::actions::Action;
use crate::viewer::workspace::playhead::{Followed, Playhead};
use crate::viewer::workspace::rebuild::Measurements;
use crate::viewer::workspace::selection::Selection;

pub(super) fn plugin(app: &mut App) {
    app.add_systems(EguiPrimaryContextPass, show_timeline.in_set(PanelOrder::Bottom));
}

pub(super) fn show_timeline(
    mut screen: Screen,
    mut state: ParamSet<(Followed, Editor)>,
    mut playhead: ResMut<Playhead>,
    (plots, measurements): (Res<Plots>, Res<Measurements>),
    mut actions: MessageWriter<Action>,
) {
    let followed = state.p0();
    let (camera, seconds) =
        (followed.shown.ridden(&followed.look).map(|(name, _)| name.to_owned()), followed.seconds());
    let selected =
        followed.selection.key.filter(|_| followed.selection.name(ItemKind::Camera) == camera.as_deref());
    let mut gesture = None;
    let mut button = |ui: &mut Ui, text: &str, is_on: bool, action: Action| {
        let button = egui::Button::new(text).selected(is_on).min_size(vec2(30.0, 24.0));
        if ui.add(button).on_hover_text(action.tooltip(ui.ctx())).clicked() {
            actions.write(action);
        }
    };
    let row = |ui: &mut Ui| {
        button(ui, "⏮", false, Action::Rewind);
        button(ui, if playhead.playing { "⏸" } else { "▶" }, false, Action::PlayPause);
        let repeat = egui::Button::new("🔁").selected(playhead.looping).min_size(vec2(30.0, 24.0));
        playhead.looping ^= ui.add(repeat).on_hover_text("Loop").clicked();
        let rate = egui::DragValue::new(&mut playhead.rate)
            .range(0.05..=20.0)
            .speed(0.01)
            .max_decimals(2)
            .suffix("×");
        ui.add_sized([48.0, 24.0], rate).on_hover_text("Playback speed");
        ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
            button(ui, "Plots", plots.is_open, Action::TogglePlots);
            show_clock(ui, playhead.time, seconds);
            let encounters = camera.as_ref().map_or(&[][..], |camera| measurements.encounters(camera));
            gesture = Ruler { seconds, now: playhead.time, flight: followed.flight(), selected, encounters }
                .show(ui);
        });
    };
    screen.lay_out("timeline", |ui| {
        egui::Panel::bottom("timeline panel")
            .frame(theme::panel())
            .exact_size(50.0)
            .show_inside(ui, |ui| ui.horizontal_centered(row));
    });
    if let Some(gesture) = gesture {
        actions.write_batch(follow_gesture(
            gesture,
            camera.as_deref(),
            seconds,
            &mut state.p1(),
            &mut playhead,
        ));
    }
}

/// It keeps its greatest width, or the ruler beside it would stretch under the pointer.
fn show_clock(ui: &mut Ui, now: f64, seconds: f64) {
    let font = egui::TextStyle::Monospace.resolve(ui.style());
    let [widest, shown] = [seconds, now].map(|time| {
        ui.painter().layout_no_wrap(format!("{time:.2} / {seconds:.2} s"), font.clone(), theme::TEXT)
    });
    let (rect, _) = ui.allocate_exact_size(widest.size(), egui::Sense::hover());
    ui.painter().galley(rect.max - shown.size(), shown, theme::TEXT);
}

fn follow_gesture(
    gesture: Gesture,
    camera: Option<&str>,
    seconds: f64,
    editor: &mut Editor,
    playhead: &mut Playhead,
) -> Option<Action> {
    match gesture {
        Gesture::Scrub(time) => {
            playhead.scrub_to(time);
            None
        }
        Gesture::Pick(key) => {
            *editor.selection = Selection::of_key(camera?, key);
            Some(Action::GoToKey)
        }
        Gesture::Open(key) => {
            *editor.selection = Selection::of_key(camera?, key);
            Some(Action::LookThroughKey)
        }
        Gesture::Drag { key, time } => {
            let name = camera?;
            *editor.selection = Selection::of_key(name, key);
            editor.adjust("key time", |scene| {
                scene.cameras.get_mut(name).into_iter().for_each(|camera| camera.retime(key, time, seconds));
                Ok(())
            });
            Some(Action::GoToKey)
        }
    }
}
