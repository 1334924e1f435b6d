//! The list of an item's points. Only the rows in sight are laid out, however many there are.

use bevy::math::DVec3;
use bevy_egui::egui::{self, RichText, Ui, vec2};

use super::Inspected;
use crate::scene::description::curve::LatLon;
use crate::scene::description::{CurveItem, ItemId, ItemKind};
use crate::scene::edit::{Constraint, Handles, Layout};
use crate::viewer::widgets::form;
use crate::viewer::widgets::form::{Form, ROW_HEIGHT, Unit};
use crate::viewer::workspace::actions::Action;

const ROWS_IN_SIGHT: usize = 6;

pub(super) fn closed(form: &mut Form, handles: &Handles) {
    if form.flag("Closed", "Joins the last point to the first", &mut { handles.closed }) {
        form.actions.push(Action::ToggleClosed);
    }
}

/// `count` rows that scroll, and that bring `reveal` into sight.
pub(super) fn rows(
    ui: &mut Ui,
    name: &str,
    count: usize,
    reveal: Option<usize>,
    mut row: impl FnMut(&mut Ui, usize),
) {
    let pitch = ROW_HEIGHT + ui.spacing().item_spacing.y;
    // Half a row more shows that there are others.
    let height = pitch * (ROWS_IN_SIGHT as f32 + 0.5);
    let area = egui::ScrollArea::vertical().id_salt(name).max_height(height).min_scrolled_height(height);
    area.auto_shrink([false, true]).animated(false).show_rows(ui, ROW_HEIGHT, count, |ui, range| {
        if let Some(index) = reveal {
            let top = ui.cursor().min + vec2(0.0, (index as f32 - range.start as f32) * pitch);
            ui.scroll_to_rect(egui::Rect::from_min_size(top, vec2(1.0, ROW_HEIGHT)), None);
        }
        let width = ui.available_width() - if count > ROWS_IN_SIGHT { 10.0 } else { 0.0 };
        range.for_each(|index| form::slot(ui, index, vec2(width, ROW_HEIGHT), |ui| row(ui, index)));
    });
}

pub(super) fn list(form: &mut Form, subject: &mut Inspected, item: &ItemId) {
    let Some(handles) = subject.handles else { return };
    let count = handles.positions.len();
    let has_places = matches!(subject.description.curves.get(&item.name), Some(CurveItem::OnSphere(tour)) if item.kind == ItemKind::Curve && tour.points.is_empty());
    form.heading(&match handles.layout {
        Layout::Fixed if item.kind == ItemKind::Camera => "Looks at".to_owned(),
        Layout::Fixed => "Position".to_owned(),
        _ if has_places => format!("{count} points: latitude, longitude"),
        _ => format!("{count} points"),
    });
    let unit = if handles.layout == Layout::Profile {
        Unit { speed: super::profile::size(handles) / 200.0, ..form.coordinate() }
    } else {
        form.coordinate()
    };
    let number_width = 12.0 + 7.5 * count.saturating_sub(1).to_string().len() as f32;
    let reveal = subject.selection.point.filter(|_| subject.is_new);
    let mut changed = false;
    rows(form.ui, "points", count, reveal, |ui, index| {
        ui.spacing_mut().button_padding.x = 3.0;
        let is_selected = subject.selection.point == Some(index);
        let number = egui::Button::selectable(is_selected, RichText::new(index.to_string()).monospace());
        let is_picked =
            ui.add_sized([number_width, ROW_HEIGHT], number).on_hover_text("Select this point").clicked();
        let is_moved = match subject.description.curves.get_mut(&item.name) {
            Some(CurveItem::OnSphere(tour)) if has_places => {
                tour.lat_lon.as_mut().and_then(|places| places.get_mut(index)).is_some_and(|at| place(ui, at))
            }
            _ => position(ui, handles, index, &unit)
                .is_some_and(|to| subject.description.move_point(item, index, to).is_ok()),
        };
        if is_picked || is_moved {
            (subject.selection.point, subject.selection.key) =
                (Some(index).filter(|_| is_moved || !is_selected), None);
        }
        changed |= is_moved;
    });
    form.changed |= changed;
    match subject.selection.point {
        _ if handles.layout == Layout::Fixed => {}
        Some(_) => form.buttons(&[("Insert after", Action::InsertPoint), ("Delete point", Action::Delete)]),
        None => form.buttons(&[("Append a point", Action::InsertPoint)]),
    }
}

/// Returns where the point is to go.
pub(super) fn position(ui: &mut Ui, handles: &Handles, index: usize, unit: &Unit) -> Option<DVec3> {
    let mut point = *handles.positions.get(index)?;
    let fixed = match handles.constraint {
        Constraint::Plane(plane) => (0..3).find(|&axis| plane.normal()[axis].abs() == 1.0),
        _ => None,
    };
    let shown = if fixed == Some(2) && point.z == 0.0 { 2 } else { 3 };
    form::coordinates(ui, &mut point.as_mut()[..shown], unit, fixed).then_some(point)
}

fn place(ui: &mut Ui, place: &mut LatLon) -> bool {
    ui.spacing_mut().item_spacing.x = 3.0;
    let width = form::share_of_row(ui, 2);
    form::number(ui, width, &mut place.latitude, &Unit::new("° N", 0.2, -90.0, 90.0))
        | form::number(ui, width, &mut place.longitude, &Unit::new("° E", 0.2, -360.0, 360.0))
}
