//! Where the second of two curves should start, and which way it should run, for the least twist.
//!
//! The lines between matched places are shortest, in the mean square, where the two curves' offsets from
//! their centres agree most. That agreement is measured for each way of [`matching`](super::matching)
//! them: corner to corner if they have the same number, or else by length from any start.

use glam::{DMat3, DQuat, DVec3};

use super::matching::corners;
use crate::geometry::Curve;
use crate::geometry::curve::{Bend, CurveError, Location};
use crate::geometry::search::bisect;

/// The places at which curves are compared. Most symmetries divide it.
const SAMPLES: usize = 360;

/// Of more corners than this, only so many are tried as the start.
const MOST_STARTS: usize = 10 * SAMPLES;

/// So many halvings find a start to 1e-7 of a lap.
const BISECTIONS: usize = 16;

/// Joints within this share of a lap are made to face each other, which spares the mesh a sliver.
const NEARLY_FACING: f64 = 5e-4;

/// Agreements that differ by less are equal, and the curve is then left as it is.
const TIE: f64 = 1e-9;

/// Whether a curve may be reversed.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Turning {
    Kept,
    Free,
}

pub(super) struct Alignment {
    /// The second curve, reversed if it should be.
    curve: Curve,
    start: Option<NewStart>,
    /// How much it improves the agreement, which is the cosine of the twist between two circles.
    pub gain: f64,
}

struct NewStart {
    distance: f64,
    /// The corner that is to be the first, if corners are matched.
    corner: Option<usize>,
}

impl Alignment {
    /// `views` take the curves' offsets into one space.
    pub(super) fn of(
        [first, second]: [&Curve; 2],
        views: [DMat3; 2],
        turning: Turning,
    ) -> Result<Self, CurveError> {
        let fixed = Sampled::of(first, views[0]);
        let (present, mut best) = fixed.best_start(&Sampled::of(second, views[1]));
        if turning == Turning::Free {
            let (_, reversed) = fixed.best_start(&Sampled::of(&second.reversed()?, views[1]));
            if reversed.gain > best.gain + TIE {
                best = reversed;
            }
        }
        Ok(Self { gain: best.gain - present, ..best })
    }

    /// For two rails in space. Loops at an angle are compared as if the bend between them were straightened.
    pub(super) fn of_rails(rails: [&Curve; 2]) -> Result<Self, CurveError> {
        /// A loop that faces the other by less than this cosine has no side that is turned to it.
        const FACING: f64 = 0.1;
        let chord = (rails[1].bounds().center() - rails[0].bounds().center()).normalize_or_zero();
        let axes = rails.map(|rail| {
            let axis = course(rail);
            (rail.is_closed() && axis.dot(chord).abs() > FACING).then(|| axis * axis.dot(chord).signum())
        });
        let turn =
            axes[0].zip(axes[1]).map_or(DQuat::IDENTITY, |(to, from)| DQuat::from_rotation_arc(from, to));
        Self::of(rails, [DMat3::IDENTITY, DMat3::from_quat(turn)], Turning::Free)
    }

    /// The second curve as it should be.
    pub(super) fn curve(self) -> Result<Curve, CurveError> {
        /// A start this near a joint, as a share of the segment, is at it.
        const AT_JOINT: f64 = 1e-9;
        let Self { curve, start: Some(NewStart { distance, corner }), .. } = self else {
            return Ok(self.curve);
        };
        let count = curve.segments().len();
        let start = match curve.locate(distance) {
            Location { segment, u } if u > 1.0 - AT_JOINT => Location::start_of((segment + 1) % count),
            Location { segment, u } if u < AT_JOINT => Location::start_of(segment),
            inside => inside,
        };
        let mut restarted = curve.restarted(start)?;
        if let Some(first) = corner {
            let mut joints = corners(&curve);
            joints.rotate_left(first);
            // Joints only rise along the list, so the start's own joint comes a lap later.
            let mut passed = 0;
            let mut moved = |joint: usize| {
                let joint = (joint + count - start.segment) % count;
                passed = if joint == 0 && (passed > 0 || start.u > 0.0) { count } else { joint };
                passed
            };
            let bend = |ends: &[usize; 2]| Bend { point: 0, radius: 0.0, joints: ends.map(&mut moved) };
            restarted.labels_mut().bends = joints.iter().map(bend).collect();
        }
        Ok(restarted)
    }
}

/// The unit direction from a rail's start to its end, or of the axis round which a loop turns.
pub(super) fn course(rail: &Curve) -> DVec3 {
    const STEPS: u32 = 64;
    let at = |k: u32| rail.position(rail.length() * f64::from(k) / f64::from(STEPS)) - rail.position(0.0);
    let course = if rail.is_closed() { (0..STEPS).map(|k| at(k).cross(at(k + 1))).sum() } else { at(STEPS) };
    course.normalize_or_zero()
}

/// A curve, from its centre and at about unit size.
struct Sampled {
    curve: Curve,
    view: DMat3,
    center: DVec3,
    /// At the middles of equal steps.
    offsets: Vec<DVec3>,
    /// The shares of its length at which each corner starts and ends.
    landmarks: Vec<f64>,
}

impl Sampled {
    fn of(curve: &Curve, view: DMat3) -> Self {
        let points: Vec<_> = shares().map(|share| curve.position(share * curve.length())).collect();
        let center = points.iter().sum::<DVec3>() / SAMPLES as f64;
        let spread: f64 = points.iter().map(|point| point.distance_squared(center)).sum();
        let view = view / spread.sqrt().max(f64::MIN_POSITIVE);
        let offsets = points.iter().map(|point| view * (point - center)).collect();
        let landmarks = corners(curve)
            .as_flattened()
            .iter()
            .map(|&joint| curve.starts()[joint] / curve.length())
            .collect();
        Self { curve: curve.clone(), view, center, offsets, landmarks }
    }

    /// The offset at a share of a loop, between samples.
    fn roughly_at(&self, share: f64) -> DVec3 {
        let place = (share * SAMPLES as f64 - 0.5).rem_euclid(SAMPLES as f64);
        let before = place as usize % SAMPLES;
        self.offsets[before].lerp(self.offsets[(before + 1) % SAMPLES], place.fract())
    }

    fn agreement(&self, others: impl Iterator<Item = DVec3>) -> f64 {
        self.offsets.iter().zip(others).map(|(own, other)| own.dot(other)).sum()
    }

    /// The agreement with `other` as it is, and its best start, with the agreement from there as its `gain`.
    fn best_start(&self, other: &Self) -> (f64, Alignment) {
        let unmoved = |gain| Alignment { curve: other.curve.clone(), start: None, gain };
        if !self.curve.is_closed() || !other.curve.is_closed() {
            let agreement = self.agreement(other.offsets.iter().copied());
            return (agreement, unmoved(agreement));
        }
        let has_same_corners = self.landmarks.len() == other.landmarks.len() && !self.landmarks.is_empty();
        let (present, gain, start) =
            if has_same_corners { self.by_corners(other) } else { self.by_length(other) };
        (
            present,
            if gain > present + TIE {
                Alignment { start: Some(start), ..unmoved(gain) }
            } else {
                unmoved(present)
            },
        )
    }

    fn by_length(&self, other: &Self) -> (f64, f64, NewStart) {
        let stepped = |steps: usize| self.agreement(other.offsets.iter().cycle().skip(steps).copied());
        let shifted = |shift: f64| {
            shares()
                .map(move |share| other.curve.point((share + shift).rem_euclid(1.0) * other.curve.length()))
        };
        let exactly =
            |shift| self.agreement(shifted(shift).map(|point| other.view * (point.position - other.center)));
        let is_rising = |shift| self.agreement(shifted(shift).map(|point| other.view * point.tangent)) > 0.0;
        let rough = best_of(0..SAMPLES, stepped) as f64;
        let shift =
            bisect([rough - 1.0, rough + 1.0].map(|steps| steps / SAMPLES as f64), BISECTIONS, is_rising);

        let own_joints = self.curve.starts().iter().step_by(self.curve.starts().len().div_ceil(SAMPLES));
        let (joints, length) = (other.curve.starts(), other.curve.length());
        let misses = own_joints.flat_map(|joint| {
            let facing = (joint / self.curve.length() + shift).rem_euclid(1.0) * length;
            let next = joints.partition_point(|&joint| joint < facing).clamp(1, joints.len() - 1);
            [next - 1, next].map(|joint| (joints[joint] - facing) / length)
        });
        let nearest =
            misses.filter(|miss| miss.abs() < NEARLY_FACING).min_by(|a, b| a.abs().total_cmp(&b.abs()));
        let shift = shift + nearest.unwrap_or(0.0);
        (stepped(0), exactly(shift), NewStart { distance: shift.rem_euclid(1.0) * length, corner: None })
    }

    fn by_corners(&self, other: &Self) -> (f64, f64, NewStart) {
        let count = self.landmarks.len();
        // Landmarks go on round the loop; the one at index 0 is the last of the lap before.
        let landmark = |of: &Self, index: usize| {
            of.landmarks[(index + count - 1) % count] + index.div_ceil(count) as f64 - 1.0
        };
        let matched = |share: f64, corner: usize| {
            let before = self.landmarks.partition_point(|&landmark| landmark < share);
            let [from, to] = [before, before + 1].map(|index| landmark(self, index));
            let [start, end] = [before, before + 1].map(|index| landmark(other, index + 2 * corner));
            if to > from { start + (end - start) * (share - from) / (to - from) } else { end }
        };
        let turned =
            |corner: usize| self.agreement(shares().map(|share| other.roughly_at(matched(share, corner))));
        let corner = best_of((0..count / 2).step_by(count.div_ceil(2 * MOST_STARTS)), turned);
        let distance = matched(0.0, corner).rem_euclid(1.0) * other.curve.length();
        // As they stand, the two starts are matched too.
        let unmoved = |share: f64| {
            let before = self.landmarks.partition_point(|&landmark| landmark < share);
            let stretch = |of: &Self| [before, before + 1].map(|index| landmark(of, index).clamp(0.0, 1.0));
            let ([from, to], [start, end]) = (stretch(self), stretch(other));
            other.roughly_at(start + (end - start) * (share - from) / (to - from))
        };
        (self.agreement(shares().map(unmoved)), turned(corner), NewStart { distance, corner: Some(corner) })
    }
}

fn shares() -> impl Iterator<Item = f64> {
    (0..SAMPLES).map(|step| (step as f64 + 0.5) / SAMPLES as f64)
}

/// The first of the `choices` with the greatest `value`.
fn best_of(choices: impl Iterator<Item = usize>, value: impl Fn(usize) -> f64) -> usize {
    let valued = choices.map(|choice| (choice, value(choice)));
    valued
        .reduce(|best, next| if next.1 > best.1 + TIE { next } else { best })
        .map_or(0, |(choice, _)| choice)
}
