//! From a path's commands to one curve a subpath.

use std::f64::consts::{PI, TAU};

use glam::{DAffine2, DMat2, DVec2};
use svgtypes::PathSegment;

use crate::formats::read::drawing::arc_image;
use crate::formats::read::error::{ReadError, Result};
use crate::geometry::Curve;
use crate::geometry::planar::{FlatArc, Piece, Plane};

/// A radius that spans its chord to this share gives half a circle; its centre is lost in rounding.
const HALF_CIRCLE: f64 = 1e-14;

/// The last control point of the command before, which a smooth command mirrors.
#[derive(Clone, Copy)]
enum Handle {
    None,
    Quadratic(DVec2),
    Cubic(DVec2),
}

pub(super) struct Pen {
    pub curves: Vec<Curve>,
    to_scene: DAffine2,
    /// The subpath so far, in the scene's coordinates; the other fields are in the path's.
    pieces: Vec<Piece>,
    start: DVec2,
    at: DVec2,
    handle: Handle,
}

impl Pen {
    pub(super) fn new(to_scene: DAffine2) -> Self {
        Self {
            curves: Vec::new(),
            to_scene,
            pieces: Vec::new(),
            start: DVec2::ZERO,
            at: DVec2::ZERO,
            handle: Handle::None,
        }
    }

    pub(super) fn follow(&mut self, command: PathSegment) -> Result<()> {
        let (at, origin) = (self.at, if command.is_abs() { DVec2::ZERO } else { self.at });
        let point = |x, y| origin + DVec2::new(x, y);
        match (command, std::mem::replace(&mut self.handle, Handle::None)) {
            (PathSegment::MoveTo { x, y, .. }, _) => {
                self.lift()?;
                (self.start, self.at) = (point(x, y), point(x, y));
            }
            (PathSegment::ClosePath { .. }, _) => {
                self.line(self.start);
                self.lift()?;
            }
            (PathSegment::LineTo { x, y, .. }, _) => self.line(point(x, y)),
            (PathSegment::HorizontalLineTo { x, .. }, _) => self.line(at.with_x(origin.x + x)),
            (PathSegment::VerticalLineTo { y, .. }, _) => self.line(at.with_y(origin.y + y)),
            (PathSegment::CurveTo { x1, y1, x2, y2, x, y, .. }, _) => {
                self.cubic([point(x1, y1), point(x2, y2), point(x, y)])
            }
            (PathSegment::SmoothCurveTo { x2, y2, x, y, .. }, before) => {
                let first = if let Handle::Cubic(handle) = before { 2.0 * at - handle } else { at };
                self.cubic([first, point(x2, y2), point(x, y)]);
            }
            (PathSegment::Quadratic { x1, y1, x, y, .. }, _) => self.quadratic(point(x1, y1), point(x, y)),
            (PathSegment::SmoothQuadratic { x, y, .. }, before) => {
                self.quadratic(
                    if let Handle::Quadratic(handle) = before { 2.0 * at - handle } else { at },
                    point(x, y),
                );
            }
            (PathSegment::EllipticalArc { rx, ry, x_axis_rotation, large_arc, sweep, x, y, .. }, _) => {
                let axes = DMat2::from_scale_angle(DVec2::new(rx, ry).abs(), x_axis_rotation.to_radians());
                self.arc(axes, large_arc, sweep, point(x, y));
            }
        }
        Ok(())
    }

    /// Ends the subpath. One that does not leave its start is no curve.
    pub(super) fn lift(&mut self) -> Result<()> {
        let pieces = std::mem::take(&mut self.pieces);
        let curve = Curve::of_pieces(&pieces, &Plane::XY);
        self.curves.extend(curve.map_err(|_| ReadError::damaged("a shape's coordinates are too large"))?);
        Ok(())
    }

    fn line(&mut self, end: DVec2) {
        let [start, end] =
            [std::mem::replace(&mut self.at, end), end].map(|point| self.to_scene.transform_point2(point));
        self.pieces.push(Piece::Arc(FlatArc::line(start, end)));
    }

    fn cubic(&mut self, [first, second, end]: [DVec2; 3]) {
        self.pieces.push(Piece::Cubic(
            [self.at, first, second, end].map(|point| self.to_scene.transform_point2(point)),
        ));
        (self.at, self.handle) = (end, Handle::Cubic(second));
    }

    fn quadratic(&mut self, control: DVec2, end: DVec2) {
        self.cubic([self.at.lerp(control, 2.0 / 3.0), end.lerp(control, 2.0 / 3.0), end]);
        self.handle = Handle::Quadratic(control);
    }

    /// `axes` take the unit circle to the ellipse, which grows if it cannot span the chord.
    fn arc(&mut self, axes: DMat2, is_large: bool, is_positive: bool, end: DVec2) {
        if !axes.determinant().is_normal() || end == self.at {
            return self.line(end);
        }
        let (start, chord) = (self.at, axes.inverse() * (end - self.at));
        let sin_half = 0.5 * chord.length();
        let short = if sin_half < 1.0 - HALF_CIRCLE { 2.0 * sin_half.asin() } else { PI };
        let turn = (if is_large { TAU - short } else { short }) * if is_positive { 1.0 } else { -1.0 };
        let ends = [start, end].map(|point| self.to_scene.transform_point2(point));
        self.pieces.extend(arc_image(
            FlatArc { start: DVec2::ZERO, end: chord, turn },
            self.to_scene.matrix2 * axes,
            ends,
        ));
        self.at = end;
    }
}
