//! Arcs of circles, stretched.

use std::f64::consts::PI;

use glam::{DMat2, DVec2};

use crate::geometry::planar::{FlatArc, Piece};

/// A cubic for an arc of an ellipse this wide is within 1e-6 of its longer radius.
const WIDEST_ELLIPTIC_ARC: f64 = PI / 6.0;

/// Axes that agree to this share make a circle.
const ROUND: f64 = 1e-9;

/// What `axes` make of an `arc`, placed between its new ends: arcs where it stays round, or else cubics.
pub(crate) fn arc_image(arc: FlatArc, axes: DMat2, [start, end]: [DVec2; 2]) -> Vec<Piece> {
    let DMat2 { x_axis, y_axis } = axes;
    let handedness = x_axis.perp_dot(y_axis).signum();
    if arc.turn == 0.0 || y_axis.distance(x_axis.perp() * handedness) <= ROUND * x_axis.length() {
        return FlatArc { start, end, turn: arc.turn * handedness }.parts(PI).map(Piece::Arc).collect();
    }
    let image = |point: DVec2| if point == arc.end { end } else { start + axes * (point - arc.start) };
    let cubic = |part: FlatArc| {
        let reach = 4.0 / 3.0 * (0.25 * part.turn).tan() / part.turn;
        let handles = [part.start + part.velocity(0.0) * reach, part.end - part.velocity(1.0) * reach];
        Piece::Cubic([part.start, handles[0], handles[1], part.end].map(image))
    };
    arc.parts(WIDEST_ELLIPTIC_ARC).map(cubic).collect()
}
