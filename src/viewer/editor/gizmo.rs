//! The handles round a selected point, and where dragging one leads.
//!
//! They are drawn over the view's picture and work in the scene's own f64 coordinates.

use bevy::math::DVec3;
use bevy_egui::egui::{self, Align2, Color32, FontId, Pos2, Shape, Stroke};

use crate::geometry::Sphere;
use crate::number::round_to_step;
use crate::scene::edit::{Constraint, Handles};
use crate::viewer::viewport::lens::{Lens, SightLine};
use crate::viewer::widgets::theme;
use crate::viewer::widgets::theme::{AXIS_NAMES, axis_color};

/// The length of an arrow on screen.
const ARROW: f64 = 68.0;

/// How near the pointer must come to something thin.
pub(super) const REACH: f32 = 9.0;

/// A plane whose normal has less than this along the line of sight is seen too nearly edge-on.
const EDGE_ON: f64 = 0.15;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Grip {
    /// The point itself.
    Center,
    /// The arrow along an axis.
    Arrow(usize),
    /// The square across an axis.
    Square(usize),
}

/// Where a dragged point can go.
#[derive(Clone, Copy, Debug)]
pub(super) enum DragGuide {
    Line(DVec3),
    /// By its normal.
    Plane(DVec3),
    Sphere(Sphere),
}

impl DragGuide {
    /// For the point at `at`: its curve's sphere or plane where it has one, or else the screen's.
    pub(super) fn of(grip: Grip, handles: &Handles, at: DVec3, lens: &Lens) -> Self {
        let sight = (at - lens.eye_on(at)).normalize_or_zero();
        let own_normal = match (grip, handles.constraint) {
            (Grip::Arrow(axis), _) => return Self::Line(DVec3::AXES[axis]),
            (Grip::Square(axis), _) => return Self::Plane(DVec3::AXES[axis]),
            (_, Constraint::Sphere(sphere)) => return Self::Sphere(sphere),
            (_, Constraint::Plane(plane)) => Some(plane.normal()),
            // Any three points lie in a plane, so only one across an axis shows an intent.
            (_, Constraint::Free) => handles
                .plane()
                .map(|plane| plane.normal())
                .filter(|normal| handles.positions.len() > 2 && normal.abs().max_element() == 1.0),
        };
        Self::Plane(own_normal.filter(|normal| normal.dot(sight).abs() > EDGE_ON).unwrap_or(lens.ahead()))
    }

    /// The place on the track through `through` that appears at `pointer`, or nearest to it.
    pub(super) fn place(self, through: DVec3, lens: &Lens, pointer: Pos2) -> Option<DVec3> {
        let SightLine { eye, direction: sight } = lens.sight(pointer);
        let on_plane = |normal: DVec3| {
            let depth = (through - eye).dot(normal) / sight.dot(normal);
            (depth.is_finite() && depth > 0.0).then(|| eye + sight * depth)
        };
        match self {
            Self::Plane(normal) => on_plane(normal),
            Self::Line(axis) => {
                let place = on_plane((through - lens.eye_on(through)).reject_from_normalized(axis))?;
                Some(through + (place - through).project_onto_normalized(axis))
            }
            Self::Sphere(sphere) => {
                let nearest = eye + sight * (sphere.center - eye).dot(sight);
                let half_chord =
                    (sphere.radius.powi(2) - nearest.distance_squared(sphere.center)).max(0.0).sqrt();
                // A point on the far side stays there.
                let side = (through - sphere.center).dot(through - lens.eye_on(through)).signum();
                sphere.project(nearest + sight * half_chord * side)
            }
        }
    }
}

/// `place` with the coordinates in which it differs from `start` made short: multiples of `snap`,
/// or else no finer than `resolution`.
pub(super) fn tidy(place: DVec3, start: DVec3, resolution: f64, snap: Option<f64>) -> DVec3 {
    /// A coordinate that moved by less than this share of the resolution only met with rounding.
    const STILL: f64 = 1e-3;
    let tidied = place.map(|value| match snap {
        Some(step) => round_to_step((value / step).round() * step, step * 1e-6),
        None => round_to_step(value, resolution),
    });
    DVec3::select((place - start).abs().cmplt(DVec3::splat(STILL * resolution)), start, tidied)
}

/// The gizmo as it appears in one frame.
pub(super) struct Gizmo {
    center: Pos2,
    tips: [Option<Pos2>; 3],
    squares: [Option<[Pos2; 4]>; 3],
}

impl Gizmo {
    pub(super) fn at(point: DVec3, constraint: Constraint, lens: &Lens) -> Option<Self> {
        let (center, length) = (lens.project(point)?, ARROW * lens.length_per_point(point));
        let sight = (point - lens.eye_on(point)).normalize_or_zero();
        let has_arrow = |axis: DVec3| match constraint {
            Constraint::Free => true,
            Constraint::Plane(plane) => plane.normal().dot(axis) == 0.0,
            Constraint::Sphere(_) => false,
        };
        let tips = DVec3::AXES.map(|axis| {
            lens.project(point + axis * length)
                .filter(|tip| has_arrow(axis) && tip.distance(center) > 2.0 * REACH)
        });
        let squares = [0, 1, 2].map(|axis| {
            let [along, across] = [1, 2].map(|step| DVec3::AXES[(axis + step) % 3] * length);
            let corner = |[a, b]: [f64; 2]| lens.project(point + along * a + across * b);
            let [a, b, c, d] = [[0.32, 0.32], [0.54, 0.32], [0.54, 0.54], [0.32, 0.54]].map(corner);
            Some([a?, b?, c?, d?])
                .filter(|_| constraint == Constraint::Free && sight[axis].abs() > 2.0 * EDGE_ON)
        });
        Some(Self { center, tips, squares })
    }

    pub(super) fn grip_at(&self, pointer: Pos2) -> Option<Grip> {
        let on_arrow = |&axis: &usize| {
            self.tips[axis].is_some_and(|tip| miss(pointer, self.center, tip).0 < REACH * 0.8)
        };
        let on_square = |&axis: &usize| {
            self.squares[axis].is_some_and(|[a, _, c, _]| a.lerp(c, 0.5).distance(pointer) < REACH)
        };
        let center = (self.center.distance(pointer) < REACH + 2.0).then_some(Grip::Center);
        center.or((0..3).find(on_square).map(Grip::Square)).or((0..3).find(on_arrow).map(Grip::Arrow))
    }

    pub(super) fn paint(&self, painter: &egui::Painter, lit: Option<Grip>) {
        let shade = Color32::from_black_alpha(110);
        let color = |grip, axis| if lit == Some(grip) { Color32::WHITE } else { axis_color(axis) };
        for (axis, name) in AXIS_NAMES.into_iter().enumerate() {
            if let Some(corners) = self.squares[axis] {
                let color = color(Grip::Square(axis), axis);
                painter.add(Shape::convex_polygon(
                    corners.to_vec(),
                    color.gamma_multiply(0.35),
                    Stroke::new(1.0_f32, color),
                ));
            }
            let Some(tip) = self.tips[axis] else { continue };
            let (color, way) = (color(Grip::Arrow(axis), axis), (tip - self.center).normalized());
            let (shaft, wing) = ([self.center + way * REACH, tip - way * 10.0], way.rot90() * 4.5);
            painter.line_segment(shaft, Stroke::new(4.0_f32, shade));
            painter.line_segment(shaft, Stroke::new(2.0_f32, color));
            painter.add(Shape::convex_polygon(
                vec![tip + way * 2.0, shaft[1] - wing, shaft[1] + wing],
                color,
                Stroke::NONE,
            ));
            painter.text(tip + way * 11.0, Align2::CENTER_CENTER, name, FontId::proportional(11.0), color);
        }
        let radius = if lit == Some(Grip::Center) { 8.5 } else { 7.0 };
        painter.circle_filled(self.center, radius + 2.5, shade);
        painter.circle(self.center, radius - 1.0, theme::ACCENT, Stroke::new(2.0_f32, Color32::WHITE));
    }
}

/// How far `pointer` is from a line on screen, and at what share of the line it comes nearest.
pub(super) fn miss(pointer: Pos2, from: Pos2, to: Pos2) -> (f32, f32) {
    let line = to - from;
    let share = ((pointer - from).dot(line) / line.length_sq().max(f32::MIN_POSITIVE)).clamp(0.0, 1.0);
    (pointer.distance(from + line * share), share)
}

#[cfg(test)]
mod tests {
    use bevy::prelude::{Transform, Vec3};

    use super::*;
    use crate::geometry::Bounds;
    use crate::viewer::stage::StageSpace;

    #[test]
    fn a_dragged_point_is_under_the_pointer_however_far_out_the_scene_is() {
        for (shift, fixed_depth) in [(DVec3::ZERO, None), (DVec3::splat(1e7), None), (DVec3::ONE, Some(9.0))]
        {
            let lens = Lens {
                rect: egui::Rect::from_min_size(egui::pos2(200.0, 30.0), egui::vec2(800.0, 600.0)),
                camera: Transform::from_xyz(6.0, 8.0, 14.0).looking_at(Vec3::ZERO, Vec3::Y),
                fov: 0.6,
                fixed_depth,
                space: StageSpace::fitting(Bounds { min: shift - 2.0, max: shift + 2.0 }, DVec3::Z),
            };
            let (start, ball) = (shift + DVec3::Z, Sphere { center: shift, radius: 1.0 });
            for (track, goal) in [
                (DragGuide::Line(DVec3::X), DVec3::new(1.5, 0.0, 1.0)),
                (DragGuide::Plane(DVec3::Z), DVec3::new(-1.0, 0.7, 1.0)),
                (DragGuide::Sphere(ball), DVec3::new(0.0, -0.6, 0.8)),
            ] {
                let place = track.place(start, &lens, lens.project(shift + goal).unwrap()).unwrap();
                assert!(place.distance(shift + goal) < 1e-4, "{track:?}");
            }
        }
    }

    #[test]
    fn only_the_coordinates_that_moved_are_rounded() {
        let (start, place) = (DVec3::splat(0.123_456), DVec3::new(0.789_12, 0.123_456, -0.31));
        assert_eq!(tidy(place, start, 0.02, None), DVec3::new(0.79, 0.123_456, -0.31));
        assert_eq!(tidy(place, start, 0.02, Some(0.1)), DVec3::new(0.8, 0.123_456, -0.3));
    }
}
