//! What shows the selection in the orbit view.

use bevy::math::{BVec3, DVec3};
use bevy_egui::egui::{self, Align2, Color32, FontId, Pos2, Shape, Stroke, vec2};

use super::picking::{CROWD, in_front};
use crate::geometry::{Bounds, Curve};
use crate::scene::description::CameraItem;
use crate::scene::edit::{Handles, Layout};
use crate::viewer::viewport::lens::Lens;
use crate::viewer::widgets::theme;

/// No more points than this are numbered.
const MOST_NUMBERED: usize = 24;

const OUTLINE: Stroke = Stroke { width: 1.5, color: theme::SUNKEN };

/// The points of a selected item. Those of a crowd are left to the stage.
pub(super) fn points(painter: &egui::Painter, lens: &Lens, handles: &Handles) {
    let count = handles.positions.len();
    if count > CROWD {
        return;
    }
    let place = |index: usize| in_front(lens, handles.positions[index]);
    for index in (0..count).filter(|&index| handles.is_tangent(index)) {
        if let Some(ends) = place(index).zip(place((index + 1) / 3 * 3)) {
            painter.line_segment(ends.into(), Stroke::new(1.0_f32, theme::FAINT));
        }
    }
    for (index, at) in (0..count).filter_map(|index| Some((index, place(index)?))) {
        point(painter, at, handles.is_tangent(index));
        if count <= MOST_NUMBERED && handles.layout == Layout::Row {
            painter.text(
                at + vec2(-8.0, -7.0),
                Align2::RIGHT_BOTTOM,
                index,
                FontId::proportional(11.5),
                theme::TEXT,
            );
        }
    }
}

pub(super) fn point(painter: &egui::Painter, at: Pos2, is_tangent: bool) {
    if is_tangent {
        painter.circle(at, 3.5, theme::SUNKEN, Stroke::new(1.5_f32, Color32::WHITE));
    } else {
        painter.circle(at, 5.0, Color32::WHITE, OUTLINE);
    }
}

/// A curve with a dark edge, which shows on any backdrop and through it.
pub(super) fn path(painter: &egui::Painter, lens: &Lens, curve: &Curve, color: Color32) {
    const STEPS: u32 = 600;
    let places: Vec<_> = (0..=STEPS)
        .map(|k| in_front(lens, curve.position(curve.length() * f64::from(k) / f64::from(STEPS))))
        .collect();
    for stroke in [Stroke::new(4.0_f32, theme::SUNKEN.gamma_multiply(0.7)), Stroke::new(2.0_f32, color)] {
        let runs = places.split(Option::is_none);
        painter.extend(runs.map(|run| Shape::line(run.iter().flatten().copied().collect(), stroke)));
    }
}

pub(super) fn halo(painter: &egui::Painter, at: Pos2) {
    painter.circle_stroke(at, 9.5, Stroke::new(2.0_f32, Color32::WHITE));
}

/// A diamond at each key of a selected camera, as on the timeline, and a line to its target.
pub(super) fn keys(painter: &egui::Painter, lens: &Lens, camera: &CameraItem, points: &[DVec3]) {
    for key in camera.keys.iter().filter(|_| camera.keys.len() <= CROWD) {
        let at = points.get(key.point).and_then(|&point| in_front(lens, point));
        if let Some(target) = key.target.and_then(|target| in_front(lens, target)) {
            let sight = at.map(|at| {
                Shape::line_segment([at, target], Stroke::new(1.0_f32, theme::TEXT.gamma_multiply(0.35)))
            });
            painter.extend(sight);
            for arm in [vec2(1.0, 0.0), vec2(-1.0, 0.0), vec2(0.0, 1.0), vec2(0.0, -1.0)] {
                let ends = [target + arm * 7.0, target + arm * 13.0];
                painter.line_segment(ends, Stroke { width: 3.5, ..OUTLINE });
                painter.line_segment(ends, Stroke::new(1.5_f32, Color32::WHITE));
            }
        }
        painter.extend(at.map(|at| theme::diamond(at, 8.5, Color32::WHITE)));
    }
}

/// The corners of the box round a selected item that has no points to show.
pub(super) fn brackets(painter: &egui::Painter, lens: &Lens, bounds: Bounds) {
    const SHARE: f64 = 0.1;
    let corner = |bits: u8| {
        DVec3::select(BVec3::new(bits & 1 != 0, bits & 2 != 0, bits & 4 != 0), bounds.max, bounds.min)
    };
    for (from, to) in (0..8).flat_map(|bits| [1, 2, 4].map(|axis| (corner(bits), corner(bits ^ axis)))) {
        if let Some(ends) = lens.project(from).zip(lens.project(from.lerp(to, SHARE))) {
            painter
                .add(Shape::line_segment(ends.into(), Stroke::new(1.2_f32, theme::TEXT.gamma_multiply(0.6))));
        }
    }
}

/// A few words beside a point that is being dragged.
pub(super) fn tag(painter: &egui::Painter, at: Pos2, text: String) {
    let label = painter.layout_no_wrap(text, FontId::monospace(11.5), theme::TEXT);
    let rect = egui::Rect::from_min_size(at + vec2(18.0, 18.0), label.size());
    painter.rect_filled(rect.expand2(vec2(6.0, 3.0)), 4, theme::SUNKEN.gamma_multiply(0.9));
    painter.galley(rect.min, label, theme::TEXT);
}
