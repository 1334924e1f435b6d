//! The rows of the inspector: a label with a tooltip, and a field.

use std::hash::Hash;
use std::ops::RangeInclusive;
use std::path::PathBuf;

use bevy::math::DVec3;
use bevy_egui::egui::{self, Align, Layout, Response, RichText, Sense, Ui, UiBuilder, vec2};

use super::theme;
use super::theme::{AXIS_NAMES, axis_color};
use crate::limits::MAX_COORDINATE;
use crate::number::{Brief, round_to_step};
use crate::viewer::workspace::actions::Action;

pub(crate) const ROW_HEIGHT: f32 = 22.0;
const LABEL_WIDTH: f32 = 86.0;

/// What a number measures.
#[derive(Clone, Debug)]
pub(crate) struct Unit {
    pub suffix: &'static str,
    /// How much it changes for each point that the pointer drags it.
    pub speed: f64,
    pub range: RangeInclusive<f64>,
}

impl Unit {
    pub(crate) const DEGREES: Self = Self::new("°", 0.5, -1e6, 1e6);
    pub(crate) const FOV: Self = Self::new("°", 0.25, 1.0, 179.0);
    pub(crate) const SECONDS: Self = Self::new(" s", 0.02, 0.0, 1e9);
    pub(crate) const FACTOR: Self = Self::new("×", 0.01, 0.0, 1e9);

    pub(crate) const fn new(suffix: &'static str, speed: f64, least: f64, most: f64) -> Self {
        Self { suffix, speed, range: least..=most }
    }
}

/// One of a few choices: its value, its label and its tooltip.
pub(crate) type Choice<T> = (T, &'static str, &'static str);

pub(crate) struct Form<'a> {
    pub ui: &'a mut Ui,
    /// The size of the scene, which sets how fast lengths are dragged.
    pub size: f64,
    /// The names of the scene's curves.
    pub curves: &'a [String],
    /// Whether a field has changed the draft.
    pub changed: bool,
    pub actions: Vec<Action>,
}

impl Form<'_> {
    pub(crate) fn coordinate(&self) -> Unit {
        Unit::new("", self.size / 1000.0, -MAX_COORDINATE, MAX_COORDINATE)
    }

    /// A length in scene units, which is dragged the faster the larger it is.
    pub(crate) fn length(&self, now: f64) -> Unit {
        Unit::new(" units", (now.abs() / 100.0).max(self.size * 1e-5), 0.0, MAX_COORDINATE)
    }

    /// Rows whose fields are told apart from others with the same labels.
    pub(crate) fn scoped<R>(&mut self, name: impl Hash, show: impl FnOnce(&mut Form) -> R) -> R {
        let scope = self.ui.push_id(name, |ui| {
            let mut inner =
                Form { ui, size: self.size, curves: self.curves, changed: false, actions: Vec::new() };
            let result = show(&mut inner);
            self.changed |= inner.changed;
            self.actions.append(&mut inner.actions);
            result
        });
        scope.inner
    }

    pub(crate) fn heading(&mut self, title: &str) {
        self.ui.add_space(8.0);
        self.ui.label(theme::caption(title));
    }

    pub(crate) fn remark(&mut self, text: &str) {
        self.ui.add(egui::Label::new(RichText::new(text).size(12.5).weak()).wrap());
    }

    /// `field` returns whether it changed something.
    pub(crate) fn row(&mut self, label: &str, tooltip: &str, field: impl FnOnce(&mut Ui) -> bool) -> bool {
        let size = vec2(self.ui.available_width(), ROW_HEIGHT);
        let changed = slot(self.ui, label, size, |ui| {
            slot(ui, "label", vec2(LABEL_WIDTH, ROW_HEIGHT), |ui| {
                ui.add(egui::Label::new(RichText::new(label).weak()).truncate()).on_hover_text(tooltip)
            });
            let changed = field(ui);
            if ui.ui_contains_pointer() && !ui.input(|input| input.pointer.any_down()) {
                ui.response().on_hover_text(tooltip);
            }
            changed
        });
        self.changed |= changed;
        changed
    }

    pub(crate) fn number(&mut self, label: &str, tooltip: &str, value: &mut f64, unit: Unit) -> bool {
        self.row(label, tooltip, |ui| number(ui, ui.available_width(), value, &unit))
    }

    pub(crate) fn distance(&mut self, label: &str, tooltip: &str, value: &mut f64) -> bool {
        let unit = self.length(*value);
        self.number(label, tooltip, value, unit)
    }

    /// A number that shows `default` while it is absent.
    pub(crate) fn defaulted(
        &mut self,
        label: &str,
        tooltip: &str,
        value: &mut Option<f64>,
        default: f64,
        unit: Unit,
    ) {
        let mut shown = value.unwrap_or(default);
        if self.number(label, tooltip, &mut shown, unit) {
            *value = (shown != default).then_some(shown);
        }
    }

    /// A value that a box turns on, starting at `first`. `absent` says what holds without it.
    pub(crate) fn switched<T: Copy>(
        &mut self,
        [label, absent, tooltip]: [&str; 3],
        value: &mut Option<T>,
        first: T,
        field: impl FnOnce(&mut Ui, &mut T) -> bool,
    ) -> bool {
        self.row(label, tooltip, |ui| {
            let is_toggled = ui.checkbox(&mut value.is_some(), "").changed();
            if is_toggled {
                *value = value.xor(Some(first));
            }
            match value {
                Some(value) => field(ui, value) || is_toggled,
                None => (ui.weak(absent), is_toggled).1,
            }
        })
    }

    pub(crate) fn optional(&mut self, texts: [&str; 3], value: &mut Option<f64>, first: f64, unit: Unit) {
        self.switched(texts, value, first, |ui, value| number(ui, ui.available_width(), value, &unit));
    }

    pub(crate) fn optional_length(&mut self, texts: [&str; 3], value: &mut Option<f64>, share: f64) {
        let first = round_to_step(share * self.size, share * self.size);
        let unit = self.length(value.unwrap_or(first));
        self.optional(texts, value, first, unit);
    }

    pub(crate) fn index(&mut self, label: &str, tooltip: &str, value: &mut usize, most: usize) {
        self.row(label, tooltip, |ui| {
            let field =
                egui::DragValue::new(value).range(0..=most).clamp_existing_to_range(false).speed(0.05);
            ui.add_sized([ui.available_width(), ROW_HEIGHT], field.update_while_editing(false)).changed()
        });
    }

    pub(crate) fn flag(&mut self, label: &str, tooltip: &str, value: &mut bool) -> bool {
        self.row(label, tooltip, |ui| ui.checkbox(value, "").changed())
    }

    pub(crate) fn choice<T: PartialEq + Clone>(
        &mut self,
        label: &str,
        tooltip: &str,
        value: &mut T,
        choices: &[Choice<T>],
    ) -> bool {
        self.row(label, tooltip, |ui| choice(ui, ui.available_width(), value, choices))
    }

    /// A choice that is not a field of the draft. Returns the new one.
    pub(crate) fn pick<T: PartialEq + Clone>(
        &mut self,
        label: &str,
        tooltip: &str,
        mut value: T,
        choices: &[Choice<T>],
    ) -> Option<T> {
        self.choice(label, tooltip, &mut value, choices).then_some(value)
    }

    pub(crate) fn curve(&mut self, label: &str, tooltip: &str, name: &mut String) {
        let curves = self.curves;
        self.name(label, tooltip, name, curves);
    }

    /// The name of an item, from those that are `offered`.
    pub(crate) fn name(&mut self, label: &str, tooltip: &str, name: &mut String, offered: &[String]) {
        self.row(label, tooltip, |ui| {
            let color = if offered.contains(name) { theme::TEXT } else { theme::ERROR };
            let menu = combo(ui.available_width()).selected_text(RichText::new(&*name).color(color));
            let list = |ui: &mut Ui| {
                offered
                    .iter()
                    .filter(|&other| ui.selectable_value(name, other.clone(), other).changed())
                    .count()
            };
            menu.show_ui(ui, list).inner.is_some_and(|changes| changes > 0)
        });
    }

    pub(crate) fn text(&mut self, label: &str, tooltip: &str, value: &mut String, hint: &str) -> bool {
        self.row(label, tooltip, |ui| {
            let typed = text(ui, ui.id().with("text"), value, |field| field.hint_text(hint));
            typed.map(|typed| *value = typed).is_some()
        })
    }

    pub(crate) fn path(&mut self, tooltip: &str, path: &mut PathBuf) {
        let mut written = path.to_string_lossy().into_owned();
        if self.text("File", tooltip, &mut written, "") {
            *path = written.into();
        }
    }

    /// Three numbers on a row of their own, under the label.
    pub(crate) fn vector(&mut self, label: &str, tooltip: &str, value: &mut DVec3, unit: Unit) -> bool {
        self.ui.label(RichText::new(label).weak()).on_hover_text(tooltip);
        self.coordinates(label, value, unit)
    }

    /// Three numbers that fill a row.
    pub(crate) fn coordinates(&mut self, name: &str, value: &mut DVec3, unit: Unit) -> bool {
        let size = vec2(self.ui.available_width(), ROW_HEIGHT);
        let changed = slot(self.ui, name, size, |ui| coordinates(ui, value.as_mut(), &unit, None));
        self.changed |= changed;
        changed
    }

    /// Returns whether it was clicked.
    pub(crate) fn button(&mut self, label: &str, tooltip: &str) -> bool {
        let size = [self.ui.available_width(), ROW_HEIGHT + 2.0];
        self.ui.add_sized(size, egui::Button::new(label).truncate()).on_hover_text(tooltip).clicked()
    }

    /// Buttons of equal width in a row.
    pub(crate) fn buttons(&mut self, buttons: &[(&str, Action)]) {
        let width = share_of_row(self.ui, buttons.len());
        self.ui.horizontal(|ui| {
            for &(label, action) in buttons {
                let button = ui.add_sized([width, ROW_HEIGHT + 2.0], egui::Button::new(label).truncate());
                self.actions
                    .extend(button.on_hover_text(action.tooltip(ui.ctx())).clicked().then_some(action));
            }
        });
    }

    pub(crate) fn main_button(&mut self, action: Action) {
        let button = theme::main_button(action.label());
        let button = self.ui.add_sized([self.ui.available_width(), 28.0], button);
        self.actions.extend(button.on_hover_text(action.tooltip(self.ui.ctx())).clicked().then_some(action));
    }
}

/// Room of a fixed size, which nothing in it can stretch.
pub(crate) fn slot<R>(ui: &mut Ui, name: impl Hash, size: egui::Vec2, show: impl FnOnce(&mut Ui) -> R) -> R {
    let (rect, _) = ui.allocate_exact_size(size, Sense::hover());
    let builder = UiBuilder::new().id_salt(name).max_rect(rect).layout(Layout::left_to_right(Align::Center));
    let mut inner = ui.new_child(builder);
    inner.shrink_clip_rect(rect.expand(1.0));
    show(&mut inner)
}

pub(crate) fn share_of_row(ui: &Ui, count: usize) -> f32 {
    ((ui.available_width() + ui.spacing().item_spacing.x) / count as f32 - ui.spacing().item_spacing.x)
        .floor()
}

pub(crate) fn combo(width: f32) -> egui::ComboBox {
    egui::ComboBox::from_id_salt("choice").width(width).height(400.0).truncate()
}

pub(crate) fn choice<T: PartialEq + Clone>(
    ui: &mut Ui,
    width: f32,
    value: &mut T,
    choices: &[Choice<T>],
) -> bool {
    let before = value.clone();
    let label = choices.iter().find(|(choice, ..)| choice == value).map_or("", |(_, label, _)| label);
    combo(width).selected_text(label).show_ui(ui, |ui| {
        for (choice, label, tooltip) in choices {
            let entry = ui.selectable_value(value, choice.clone(), *label);
            if !tooltip.is_empty() {
                entry.on_hover_text(*tooltip);
            }
        }
    });
    *value != before
}

pub(crate) fn number(ui: &mut Ui, width: f32, value: &mut f64, unit: &Unit) -> bool {
    number_field(ui, width, value, unit).changed()
}

fn number_field(ui: &mut Ui, width: f32, value: &mut f64, unit: &Unit) -> Response {
    // Far from the origin, five digits would not show a point move.
    let is_far = value.abs() > 1e4 * unit.speed;
    let shown = if is_far && value.abs() < 1e9 {
        round_to_step(*value, unit.speed).to_string()
    } else {
        Brief(*value).to_string()
    };
    // Entering a field and leaving it must not round its value to the digits shown.
    let parse = |typed: &str| {
        let typed = typed.trim().trim_end_matches(unit.suffix.trim()).trim().replace(',', ".");
        typed.parse().ok().filter(|number: &f64| number.is_finite() && typed != shown)
    };
    let field = egui::DragValue::new(value)
        .speed(unit.speed)
        .range(unit.range.clone())
        .clamp_existing_to_range(false);
    let field = field
        .suffix(unit.suffix)
        .update_while_editing(false)
        .custom_formatter(|_, _| shown.clone())
        .custom_parser(parse);
    slot(ui, ui.next_auto_id(), vec2(width, ROW_HEIGHT), |ui| {
        ui.spacing_mut().button_padding.x = 3.0;
        ui.add_sized([width, ROW_HEIGHT], field)
    })
}

/// Fills the rest of a row with a field for each axis. The `fixed` one cannot be changed.
pub(crate) fn coordinates(ui: &mut Ui, values: &mut [f64], unit: &Unit, fixed: Option<usize>) -> bool {
    ui.spacing_mut().item_spacing.x = 3.0;
    let width = share_of_row(ui, values.len());
    let mut changed = false;
    for (axis, value) in values.iter_mut().enumerate() {
        let field = ui.add_enabled_ui(fixed != Some(axis), |ui| number_field(ui, width, value, unit)).inner;
        let edge = field.rect.with_max_x(field.rect.left() + 2.0).shrink2(vec2(0.0, 4.0));
        ui.painter().rect_filled(edge, 1, axis_color(axis).gamma_multiply(0.7));
        changed |= field.on_hover_text(AXIS_NAMES[axis]).changed();
    }
    changed
}

/// A text field. Returns what was typed, once the field is left other than by Escape.
pub(crate) fn text(
    ui: &mut Ui,
    id: egui::Id,
    value: &str,
    style: impl FnOnce(egui::TextEdit) -> egui::TextEdit,
) -> Option<String> {
    let mut typed = ui.data_mut(|data| data.remove_temp::<String>(id)).unwrap_or_else(|| value.to_owned());
    let field =
        egui::TextEdit::singleline(&mut typed).id(id).desired_width(f32::INFINITY).margin(vec2(6.0, 3.0));
    let field = ui.add(style(field));
    if field.has_focus() {
        ui.data_mut(|data| data.insert_temp(id, typed.clone()));
    }
    let is_kept = field.lost_focus() && !ui.input(|input| input.key_pressed(egui::Key::Escape));
    (is_kept && typed != value).then_some(typed)
}
