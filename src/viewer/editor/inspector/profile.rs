//! The small drawing in which a sweep's Bézier profile is shaped.

use bevy::math::{DVec2, DVec3, Vec3Swizzles};
use bevy_egui::egui::epaint::CubicBezierShape;
use bevy_egui::egui::{self, Color32, CursorIcon, Pos2, Rect, Sense, Stroke, vec2};

use super::Inspected;
use crate::geometry::Bounds;
use crate::number::round_to_step;
use crate::scene::description::ItemId;
use crate::scene::edit::Handles;
use crate::viewer::editor::gizmo::REACH;
use crate::viewer::editor::marks;
use crate::viewer::widgets::form::Form;
use crate::viewer::widgets::theme;
use crate::viewer::widgets::theme::axis_color;

const HEIGHT: f32 = 176.0;

/// The share of the drawing that the profile fills.
const FILL: f64 = 0.8;

/// Where the profile is in the drawing. It stands still during a drag.
#[derive(Clone, Copy)]
struct ProfileView {
    rect: Rect,
    middle: DVec2,
    /// Points on screen for each unit.
    zoom: f64,
}

impl ProfileView {
    fn fitting(handles: &Handles, rect: Rect) -> Self {
        let bounds = bounds(handles);
        let room = DVec2::new(rect.width().into(), rect.height().into());
        let zoom = FILL * (room / (bounds.max - bounds.min).xy()).min_element();
        Self { rect, middle: bounds.center().xy(), zoom: if zoom.is_finite() { zoom } else { 100.0 } }
    }

    fn place(&self, point: DVec3) -> Pos2 {
        let offset = ((point.xy() - self.middle) * self.zoom).as_vec2();
        self.rect.center() + vec2(offset.x, -offset.y)
    }

    fn point(&self, place: Pos2) -> DVec3 {
        let offset = place - self.rect.center();
        let point = self.middle + DVec2::new(offset.x.into(), (-offset.y).into()) / self.zoom;
        point.map(|value| round_to_step(value, self.zoom.recip())).extend(0.0)
    }
}

/// With the rail, which passes through the origin.
fn bounds(handles: &Handles) -> Bounds {
    handles.positions.iter().copied().map(Bounds::at).fold(Bounds::at(DVec3::ZERO), Bounds::union)
}

pub(super) fn size(handles: &Handles) -> f64 {
    Some(bounds(handles).size()).filter(|&size| size > 0.0).unwrap_or(1.0)
}

pub(super) fn show(form: &mut Form, subject: &mut Inspected, item: &ItemId, handles: &Handles) {
    let (response, painter) =
        form.ui.allocate_painter(vec2(form.ui.available_width(), HEIGHT), Sense::CLICK | Sense::DRAG);
    let mouse = form.ui.input(|input| input.pointer.clone());
    let held = form
        .ui
        .data(|data| data.get_temp::<(ProfileView, usize)>(response.id))
        .filter(|_| !mouse.primary_pressed());
    let sheet = held.map_or_else(|| ProfileView::fitting(handles, response.rect), |(sheet, _)| sheet);
    let places: Vec<_> = handles.positions.iter().map(|&point| sheet.place(point)).collect();
    let nearest = |at: Pos2| {
        (0..places.len()).min_by(|&a, &b| places[a].distance(at).total_cmp(&places[b].distance(at)))
    };
    let hovered =
        response.hover_pos().and_then(|at| nearest(at).filter(|&index| places[index].distance(at) < REACH));

    if response.hovered() && mouse.primary_pressed() {
        subject.selection.point = hovered;
        hovered.inspect(|&index| form.ui.data_mut(|data| _ = data.insert_temp(response.id, (sheet, index))));
    } else if !mouse.primary_down() {
        form.ui.data_mut(|data| data.remove::<(ProfileView, usize)>(response.id));
    }
    if let Some(((_, index), at)) =
        held.zip(mouse.latest_pos()).filter(|_| !response.clicked() && !mouse.could_any_button_be_click())
    {
        form.changed |= subject.description.move_point(item, index, sheet.point(at)).is_ok();
    }

    painter.rect_filled(response.rect, 4, theme::SUNKEN);
    let origin = sheet.place(DVec3::ZERO);
    painter.hline(response.rect.x_range(), origin.y, Stroke::new(1.0_f32, axis_color(0).gamma_multiply(0.3)));
    painter.vline(origin.x, response.rect.y_range(), Stroke::new(1.0_f32, axis_color(1).gamma_multiply(0.3)));
    let stroke = Stroke::new(2.0_f32, theme::ACCENT);
    let cubics = places
        .array_windows()
        .step_by(3)
        .map(|&points| CubicBezierShape::from_points_stroke(points, false, Color32::TRANSPARENT, stroke));
    let cubics: Vec<_> = cubics.collect();
    for cubic in &cubics {
        let [a, b, c, d] = cubic.points;
        painter.extend(
            [[a, b], [c, d]].map(|ends| egui::Shape::line_segment(ends, Stroke::new(1.0_f32, theme::FAINT))),
        );
        painter.add(cubic.clone());
    }
    places.iter().enumerate().for_each(|(index, &at)| marks::point(&painter, at, handles.is_tangent(index)));
    for &at in hovered.into_iter().chain(subject.selection.point).filter_map(|index| places.get(index)) {
        marks::halo(&painter, at);
    }

    if let Some(at) =
        response.interact_pointer_pos().filter(|_| response.double_clicked() && hovered.is_none())
        && let Some(cubic) = nearest_cubic(&cubics, at)
        && let Ok(index) = subject.description.insert_point(item, 3 * cubic + 1, Some(sheet.point(at)))
    {
        (subject.selection.point, form.changed) = (Some(index), true);
    }
    match hovered {
        Some(_) => drop(response.on_hover_cursor(CursorIcon::Grab)),
        None => drop(response.on_hover_text("The cross-section, with x to the right of travel and y up. Drag a point; double-click to add one.")),
    }
}

fn nearest_cubic(cubics: &[CubicBezierShape], at: Pos2) -> Option<usize> {
    const SAMPLES: u8 = 32;
    let miss = |index: usize| {
        let distances =
            (0..=SAMPLES).map(|step| cubics[index].sample(f32::from(step) / f32::from(SAMPLES)).distance(at));
        distances.fold(f32::INFINITY, f32::min)
    };
    (0..cubics.len()).min_by(|&a, &b| miss(a).total_cmp(&miss(b)))
}
