//! The transport controls, and a ruler of time with the camera's keys on it.

use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;
use bevy_egui::egui::{self, Align2, FontId, Rect, RichText, Sense, Stroke, Ui, pos2, vec2};

use super::plots::Plots;
use super::{Place, Screen, theme};
use crate::geometry::Flight;
use crate::number::Rounded;
use crate::viewer::actions::Action;
use crate::viewer::playhead::{Followed, Playhead};

pub(super) fn plugin(app: &mut App) {
    app.add_systems(EguiPrimaryContextPass, show_timeline.in_set(Place::Bottom));
}

pub(super) fn show_timeline(
    mut screen: Screen,
    followed: Followed,
    mut playhead: ResMut<Playhead>,
    plots: Res<Plots>,
    mut actions: MessageWriter<Action>,
) {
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
            let whole = format!("{:.2}", followed.seconds());
            ui.label(
                RichText::new(format!("{:>width$.2} / {whole} s", playhead.time, width = whole.len()))
                    .monospace(),
            );
            show_ruler(ui, followed.seconds(), followed.flight(), &mut playhead);
        });
    };
    screen.lay_out("timeline", |ui| {
        egui::Panel::bottom("timeline panel")
            .frame(theme::panel())
            .exact_size(50.0)
            .show_inside(ui, |ui| ui.horizontal_centered(row));
    });
}

/// Times along a stretch of the screen.
#[derive(Clone, Copy)]
struct Ruler {
    track: Rect,
    seconds: f64,
}

impl Ruler {
    fn place(&self, time: f64) -> egui::Pos2 {
        pos2(self.track.left() + self.track.width() * (time / self.seconds) as f32, self.track.center().y)
    }

    fn time(&self, x: f32) -> f64 {
        f64::from((x - self.track.left()) / self.track.width()).clamp(0.0, 1.0) * self.seconds
    }

    /// A round number of seconds that leaves room for each tick's label.
    fn tick_step(&self) -> f64 {
        let least = self.seconds * 56.0 / f64::from(self.track.width().max(56.0));
        let decade = 10_f64.powf(least.log10().floor());
        [1.0, 2.0, 5.0]
            .map(|factor| factor * decade)
            .into_iter()
            .find(|&step| step >= least)
            .unwrap_or(10.0 * decade)
    }
}

fn show_ruler(ui: &mut Ui, seconds: f64, flight: Option<&Flight>, playhead: &mut Playhead) {
    let (rect, response) =
        ui.allocate_exact_size(vec2(ui.available_width(), 38.0), Sense::CLICK | Sense::DRAG);
    let track = Rect::from_center_size(rect.center() + vec2(0.0, 6.0), vec2(rect.width() - 24.0, 6.0));
    let ruler = Ruler { track, seconds };
    if let Some(pointer) = response.interact_pointer_pos() {
        playhead.scrub_to(ruler.time(pointer.x));
    }

    let painter = ui.painter();
    let now = ruler.place(playhead.time);
    painter.rect_filled(track, 3, theme::RAISED);
    painter.rect_filled(track.with_max_x(now.x), 3, theme::PANEL.lerp_to_gamma(theme::ACCENT, 0.5));
    let step = ruler.tick_step();
    for time in (0..=(seconds / step + 1e-9) as u32).map(|tick| f64::from(tick) * step) {
        let at = ruler.place(time);
        painter.vline(at.x, at.y - 10.0..=at.y - 6.0, Stroke::new(1.0_f32, theme::FAINT));
        painter.text(
            at - vec2(0.0, 11.0),
            Align2::CENTER_BOTTOM,
            Rounded(time),
            FontId::proportional(10.5),
            theme::FAINT,
        );
    }
    if let Some(flight) = flight {
        paint_keys(painter, ruler, flight);
    }
    painter.vline(now.x, now.y - 9.0..=now.y + 9.0, Stroke::new(2.5_f32, theme::ACCENT));
}

/// A diamond for each key, and a bar for its hold. Keys too crowded to tell apart are left out.
fn paint_keys(painter: &egui::Painter, ruler: Ruler, flight: &Flight) {
    let keys = flight.key_times();
    let most = (ruler.track.width() / 12.0).max(1.0) as usize;
    let size = if keys.len() > most { 2.5 } else { 5.5 };
    for key in keys.iter().step_by(keys.len().div_ceil(most).max(1)) {
        let (at, until) = (ruler.place(key.arrival), ruler.place(key.departure));
        painter.hline(at.x..=until.x, at.y, Stroke::new(4.0_f32, theme::TEXT));
        let corners =
            [vec2(0.0, -size), vec2(size, 0.0), vec2(0.0, size), vec2(-size, 0.0)].map(|offset| at + offset);
        painter.add(egui::Shape::convex_polygon(
            corners.to_vec(),
            theme::TEXT,
            Stroke::new(1.0_f32, theme::SUNKEN),
        ));
    }
}
