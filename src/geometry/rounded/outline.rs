//! The segments of a rounded polyline.
//!
//! Lines and arcs are laid first, with Euler spirals if they are asked for. The blended transition
//! then replaces the `ease` on each side of a joint by a position spline through the joint.

use glam::DVec3;

use super::Transition;
use super::corner::{MAX_EASE, Polygon, Vertex};
use crate::geometry::curve::points::{Distinct, joint_location};
use crate::geometry::curve::{Bend, CurveParts, Location};
use crate::geometry::segment::Segment;
use crate::geometry::segment::arc::{CircularArc, circle_tangent, mirror_in_chord};
use crate::geometry::segment::position_blend::{PositionBlend, Weight};
use crate::geometry::segment::spiral::Spiral;

/// Touching arcs whose curvatures differ by less than this share are one circle.
const SAME_CIRCLE: f64 = 1e-9;

/// A line or an arc of the exact outline.
#[derive(Clone, Copy)]
struct ExactPiece {
    shape: CircularArc,
    end: DVec3,
    /// The vertex at which it bends, or from which it runs straight.
    vertex: usize,
    /// The longest transition that it allows.
    ease: f64,
    ends_sharp: bool,
}

pub(super) fn lay(polygon: &Polygon, points: &[DVec3], distinct: &Distinct) -> CurveParts {
    let mut pieces = pieces(polygon);
    if polygon.closed && polygon.vertices[0].point != 0 {
        start_on_last_arm(&mut pieces, points[0], polygon);
    }
    let blends = polygon.easing.transition == Transition::Blended;
    let blend_after = |index: usize| {
        let next = pieces.get(index + 1).or(pieces.first().filter(|_| polygon.closed && blends));
        next.filter(|_| blends).and_then(|next| EasedJoint::between(&pieces[index], next))
    };

    let mut layout = LaidSegments::new(polygon);
    let mut entry = blend_after(pieces.len() - 1);
    for (index, piece) in pieces.iter().enumerate() {
        let exit = blend_after(index);
        layout.add(piece, entry, exit);
        entry = exit;
    }
    layout.finish(points, distinct)
}

fn pieces(polygon: &Polygon) -> Vec<ExactPiece> {
    let mut pieces: Vec<ExactPiece> = Vec::with_capacity(2 * polygon.vertices.len());
    for (from, to) in polygon.arms() {
        let (vertex, next) = (&polygon.vertices[from], &polygon.vertices[to]);
        let start = vertex.position + vertex.direction * vertex.setback;
        if vertex.radius > 0.0 {
            let tangent = polygon.vertices[polygon.around(from)[0]].direction;
            let shape = CircularArc {
                start: vertex.position - tangent * vertex.setback,
                tangent,
                normal: tangent.cross(vertex.direction).cross(tangent).normalize(),
                curvature: vertex.radius.recip(),
                length: vertex.radius * vertex.turn,
            };
            let ease = polygon.easing.ease(vertex.radius, vertex.turn);
            pieces.push(ExactPiece { shape, end: start, vertex: from, ease, ends_sharp: false });
        }
        let length = vertex.arm - vertex.setback - next.setback;
        if length > polygon.slack(from) || vertex.radius + next.radius == 0.0 {
            let end = next.position - vertex.direction * next.setback;
            pieces.push(ExactPiece::line([start, end], vertex.direction, from));
        }
        if let Some(last) = pieces.last_mut() {
            last.ends_sharp |= next.radius == 0.0 && last.vertex == from;
        }
    }
    pieces
}

/// Lets a loop start at `first`, which is in line with its neighbours, or as near it as the
/// straight part of that arm comes.
fn start_on_last_arm(pieces: &mut Vec<ExactPiece>, first: DVec3, polygon: &Polygon) {
    let Some(line) = pieces.pop_if(|last| last.shape.curvature == 0.0) else { return };
    let (CircularArc { start, tangent, length, .. }, slack) = (line.shape, polygon.slack(line.vertex));
    let along = (first - start).dot(tangent);
    if along <= slack {
        pieces.insert(0, line);
    } else if along >= length - slack {
        pieces.push(line);
    } else {
        let head = ExactPiece::line([first, line.end], tangent, line.vertex);
        pieces.insert(0, ExactPiece { ends_sharp: line.ends_sharp, ..head });
        pieces.push(ExactPiece::line([start, first], tangent, line.vertex));
    }
}

impl ExactPiece {
    fn line([start, end]: [DVec3; 2], tangent: DVec3, vertex: usize) -> Self {
        let length = start.distance(end);
        let shape = CircularArc { start, tangent, normal: DVec3::ZERO, curvature: 0.0, length };
        Self { shape, end, vertex, ease: MAX_EASE * length, ends_sharp: false }
    }

    /// The stretch of `length` that starts `from` the piece's start.
    fn part(&self, from: f64, length: f64) -> CircularArc {
        let CircularArc { tangent, normal, curvature, .. } = self.shape;
        let (sin, cos) = (curvature * from).sin_cos();
        CircularArc {
            start: self.shape.jet::<1>(from / self.shape.length)[0],
            tangent: tangent * cos + normal * sin,
            normal: normal * cos - tangent * sin,
            curvature,
            length,
        }
    }
}

/// The two segments round a joint. Each blends its own line or arc with the circle through the
/// joint and the points at `ease` from it.
#[derive(Clone, Copy)]
struct EasedJoint {
    ease: f64,
    before: [CircularArc; 2],
    after: [CircularArc; 2],
}

impl EasedJoint {
    fn between(arriving: &ExactPiece, leaving: &ExactPiece) -> Option<Self> {
        let ease = arriving.ease.min(leaving.ease);
        let (before, after) = (arriving.part(arriving.shape.length - ease, ease), leaving.part(0.0, ease));
        let bending =
            [arriving.part(arriving.shape.length, 0.0), after].map(|arc| arc.normal * arc.curvature);
        if arriving.ends_sharp || bending[0].distance(bending[1]) <= SAME_CIRCLE * after.curvature {
            return None;
        }
        // Chords from offsets keep a short transition exact far from the origin.
        let [first, second] = [before, after].map(|arc| arc.offset_jet::<1>(1.0)[0]);
        let tangent = circle_tangent(-first, DVec3::ZERO, second);
        Some(Self {
            ease,
            before: [before, CircularArc::from_chord(before.start, mirror_in_chord(tangent, first), first)],
            after: [CircularArc::from_chord(after.start, tangent, second), after],
        })
    }
}

/// The segments so far, and where the polygon's vertices are among them.
struct LaidSegments<'a> {
    polygon: &'a Polygon,
    segments: Vec<Segment>,
    /// For each vertex, the joints round its bend and the place that stands for it.
    bends: Vec<([usize; 2], Location)>,
    /// For each arm, its last exact line.
    lines: Vec<Option<usize>>,
}

impl<'a> LaidSegments<'a> {
    fn new(polygon: &'a Polygon) -> Self {
        Self { polygon, segments: Vec::new(), bends: Vec::new(), lines: vec![None; polygon.vertices.len()] }
    }

    fn add(&mut self, piece: &ExactPiece, entry: Option<EasedJoint>, exit: Option<EasedJoint>) {
        let blend = |arcs| Segment::PositionBlend(Box::new(PositionBlend { arcs, weight: Weight::Smooth }));
        let first = self.segments.len();
        let is_bend = piece.shape.curvature > 0.0;
        let is_lead_in = first == 0 && !is_bend && piece.vertex > 0;
        if !is_lead_in {
            self.pass_sharp_vertices(piece.vertex + usize::from(!is_bend));
        }

        let [head, tail] = [entry, exit].map(|blend| blend.map_or(0.0, |blend| blend.ease));
        let core = piece.part(head, piece.shape.length - head - tail);
        self.segments.extend(entry.map(|entry| blend(entry.after)));
        let mut middle = self.segments.len();
        if !is_bend {
            let end = exit.map_or(piece.end, |exit| exit.before[0].start);
            self.segments.push(Segment::Line { start: core.start, end });
            self.lines[piece.vertex] = (!is_lead_in).then_some(middle);
        } else if self.polygon.easing.transition == Transition::Spiral {
            self.segments.extend(ramped(piece));
            middle += 1;
        } else {
            self.segments.push(Segment::Arc(core));
        }
        self.segments.extend(exit.map(|exit| blend(exit.before)));
        if is_bend {
            let u = (0.5 * piece.shape.length - head) / core.length;
            self.bends.push(([first, self.segments.len()], Location { segment: middle, u }));
        }
    }

    /// Puts the vertices before `vertex` that have no place yet at the present joint.
    fn pass_sharp_vertices(&mut self, vertex: usize) {
        let joint = self.segments.len();
        self.bends.resize(vertex.max(self.bends.len()), ([joint; 2], Location::start_of(joint)));
    }

    fn finish(mut self, points: &[DVec3], distinct: &Distinct) -> CurveParts {
        let (vertices, closed) = (&self.polygon.vertices, self.polygon.closed);
        self.pass_sharp_vertices(vertices.len());
        let end = joint_location(self.segments.len(), self.segments.len());
        let anchor = |&rank: &usize| {
            let anchor = distinct.kept.get(rank).map_or(end, |&point| self.anchor(point, points[point]));
            if anchor > end { end } else { anchor }
        };
        let anchors = distinct.rank.iter().map(anchor).collect();
        let bend = |(&Vertex { point, radius, .. }, &(joints, _))| Bend { point, radius, joints };
        let open_end = usize::from(!closed);
        let bends = vertices.iter().zip(&self.bends).map(bend).take(vertices.len() - open_end).skip(open_end);
        CurveParts {
            bends: bends.collect(),
            segments: self.segments,
            closed,
            anchors,
            ..CurveParts::default()
        }
    }

    /// The middle of a point's bend; or for a point in line, the nearest of its arm's exact line.
    fn anchor(&self, point: usize, position: DVec3) -> Location {
        let on_line = |segment: usize| match self.segments[segment] {
            Segment::Line { start, end } => {
                let u = (position - start).dot(end - start) / start.distance_squared(end);
                Location { segment, u: u.clamp(0.0, 1.0) }
            }
            _ => Location::start_of(segment),
        };
        match self.polygon.vertices.binary_search_by_key(&point, |vertex| vertex.point) {
            Ok(vertex) => self.bends[vertex].1,
            Err(0) if self.bends[0].0[0] == 0 => Location::default(),
            Err(0) => on_line(usize::from(!matches!(self.segments[0], Segment::Line { .. }))),
            Err(next) => self.lines[next - 1].map_or(Location::start_of(self.bends[next - 1].0[1]), on_line),
        }
    }
}

/// A bend as a spiral, an arc and a spiral. Each spiral turns as far as `ease` of the arc would.
fn ramped(piece: &ExactPiece) -> [Segment; 3] {
    let (curvature, ease, length) = (piece.shape.curvature, piece.ease, piece.shape.length);
    let ramp = |start, CircularArc { tangent, normal, .. }, curvatures| {
        Segment::Spiral(Spiral { start, tangent, normal, curvatures, length: 2.0 * ease })
    };
    let rising = ramp(piece.shape.start, piece.shape, [0.0, curvature]);
    let arc = CircularArc { start: rising.position(1.0), ..piece.part(ease, length - 2.0 * ease) };
    let falling = ramp(arc.jet::<1>(1.0)[0], piece.part(length - ease, 0.0), [curvature, 0.0]);
    [rising, Segment::Arc(arc), falling]
}
