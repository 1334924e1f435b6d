//! The timeline's ruler, on which the playhead is scrubbed and keys are picked and dragged.

use bevy_egui::egui::{self, Align2, Color32, CursorIcon, FontId, Rect, Sense, Stroke, Ui, pos2, vec2};

use super::theme;
use crate::geometry::Flight;
use crate::geometry::camera::clearance::Encounter;
use crate::number::{Brief, round_step};

/// The room that a key needs to be told from its neighbours.
const KEY_WIDTH: f32 = 12.0;

/// What the pointer did on the ruler.
pub(crate) enum Gesture {
    Scrub(f64),
    Pick(usize),
    Open(usize),
    Drag { key: usize, time: f64 },
}

pub(crate) struct Ruler<'a> {
    pub seconds: f64,
    pub now: f64,
    pub flight: Option<&'a Flight>,
    pub selected: Option<usize>,
    pub encounters: &'a [Encounter],
}

/// Times along a stretch of the screen.
#[derive(Clone, Copy)]
struct Scale {
    track: Rect,
    seconds: f64,
}

impl Scale {
    fn place(&self, time: f64) -> egui::Pos2 {
        pos2(self.track.left() + self.track.width() * (time / self.seconds) as f32, self.track.center().y)
    }

    fn time(&self, x: f32) -> f64 {
        f64::from((x - self.track.left()) / self.track.width()).clamp(0.0, 1.0) * self.seconds
    }

    /// A round number of seconds that leaves room for each tick's label.
    fn tick_step(&self) -> f64 {
        round_step(self.seconds * 56.0 / f64::from(self.track.width().max(56.0)))
    }

    fn most_keys(&self) -> usize {
        (self.track.width() / KEY_WIDTH).max(1.0) as usize
    }
}

impl Ruler<'_> {
    pub(crate) fn show(&self, ui: &mut Ui) -> Option<Gesture> {
        let (rect, response) =
            ui.allocate_exact_size(vec2(ui.available_width(), 38.0), Sense::CLICK | Sense::DRAG);
        let track = Rect::from_center_size(rect.center() + vec2(0.0, 6.0), vec2(rect.width() - 24.0, 6.0));
        let scale = Scale { track, seconds: self.seconds };

        // What a press takes hold of stays held, wherever the keys move meanwhile.
        let hovered = response.hover_pos().and_then(|at| self.key_at(scale, at));
        if response.hovered() && ui.input(|input| input.pointer.any_pressed()) {
            ui.data_mut(|data| data.insert_temp(response.id, hovered));
        }
        let held = ui.data(|data| data.get_temp::<Option<usize>>(response.id)).flatten();
        let gesture = response.interact_pointer_pos().map(|at| match held {
            None => Gesture::Scrub(scale.time(at.x)),
            Some(key) if response.double_clicked() => Gesture::Open(key),
            Some(key) if response.dragged() || response.drag_stopped() => {
                Gesture::Drag { key, time: scale.time(at.x) }
            }
            Some(key) => Gesture::Pick(key),
        });

        self.paint(ui.painter(), scale, hovered);
        if let Some(key) = hovered.filter(|_| gesture.is_none()) {
            let text = format!("Key {key}: drag to change its time, double-click to look through it");
            response.on_hover_cursor(CursorIcon::ResizeHorizontal).on_hover_text_at_pointer(text);
        }
        gesture
    }

    /// In a crowd only the selected key can be taken, so that there is room left to scrub.
    fn key_at(&self, scale: Scale, pointer: egui::Pos2) -> Option<usize> {
        let keys = self.flight?.key_times();
        let all = (0..keys.len()).take_while(|_| keys.len() <= scale.most_keys());
        let miss = |&key: &usize| {
            keys.get(key).map_or(f32::INFINITY, |times| scale.place(times.arrival).distance(pointer))
        };
        self.selected
            .into_iter()
            .chain(all)
            .min_by(|a, b| miss(a).total_cmp(&miss(b)))
            .filter(|key| miss(key) < 0.75 * KEY_WIDTH)
    }

    fn paint(&self, painter: &egui::Painter, scale: Scale, hovered: Option<usize>) {
        let now = scale.place(self.now);
        painter.rect_filled(scale.track, 3, theme::RAISED);
        painter.rect_filled(scale.track.with_max_x(now.x), 3, theme::PANEL.lerp_to_gamma(theme::ACCENT, 0.5));
        for encounter in self.encounters.iter().rev() {
            // A wall is crossed in no time, and must still show.
            let [from, to] = [encounter.start, encounter.end].map(|time| scale.place(time) + vec2(0.0, 9.0));
            painter.rect_filled(
                Rect::from_two_pos(from, to).expand(2.0),
                2,
                theme::encounter_color(encounter.kind),
            );
        }
        let step = scale.tick_step();
        for time in (0..=(self.seconds / step + 1e-9) as u32).map(|tick| f64::from(tick) * step) {
            let (at, font) = (scale.place(time), FontId::proportional(10.5));
            painter.vline(at.x, at.y - 10.0..=at.y - 6.0, Stroke::new(1.0_f32, theme::FAINT));
            painter.text(at - vec2(0.0, 11.0), Align2::CENTER_BOTTOM, Brief(time), font, theme::FAINT);
        }
        painter.vline(now.x, now.y - 11.0..=now.y + 11.0, Stroke::new(2.5_f32, theme::ACCENT));

        // A diamond for each key, and a bar for its hold. Keys too crowded to tell apart are left out.
        let keys = self.flight.map_or(&[][..], Flight::key_times);
        let size = if keys.len() > scale.most_keys() { 2.5 } else { 6.0 };
        for key in keys.iter().step_by(keys.len().div_ceil(scale.most_keys()).max(1)) {
            let (at, until) = (scale.place(key.arrival), scale.place(key.departure));
            painter.hline(at.x..=until.x, at.y, Stroke::new(4.0_f32, theme::TEXT));
            painter.add(theme::diamond(at, size, theme::TEXT));
        }
        for (key, color) in [(hovered, Color32::WHITE), (self.selected, theme::ACCENT)] {
            painter.extend(
                key.and_then(|key| keys.get(key))
                    .map(|key| theme::diamond(scale.place(key.arrival), 8.0, color)),
            );
        }
    }
}
