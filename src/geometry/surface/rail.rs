//! The axes that a rail carries: right, up and forward.
//!
//! At a sharp corner both sides are sheared along their tangents into the plane that bisects it.
//! The shear fades out along each leg, which leaves a straight leg's surface exactly as it was, and
//! keeps the rings of a curved one from crossing the mitre.

use std::f64::consts::PI;

use glam::{DAffine3, DMat3, DVec3};
use serde::{Deserialize, Serialize};

use super::SurfaceError;
use super::motion::Placement;
use super::track::{Joint, PieceChain, slope_stencil};
use crate::geometry::curve::Location;
use crate::geometry::curve::points::joint_location;
use crate::geometry::{Curve, Frame, FrameMode, Frames};

/// The longest mitre, in profile radii: that of a corner of about two degrees.
const MITRE_LIMIT: f64 = 50.0;

/// A shear fades over this many times its depth, at which it halves the spacing of rings at most.
const FADE: f64 = 4.0;

/// The step of the difference that gives the rate of roll, as a share of the segment.
const ROLL_STEP: f64 = 1e-5;

/// How a profile or a handle is carried along a rail.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "plugin", derive(bevy::reflect::Reflect))]
#[non_exhaustive]
pub enum Carry {
    /// It is set in the exact frame everywhere, and keeps its shape.
    #[default]
    Rigid,
    /// It is set in the frame at each joint, and mixed with cos² and sin² in between, as by
    /// Szilvási-Nagy and Vendel. Halfway round an arc of angle α it has shrunk to cos(α/2).
    Blended,
}

/// How a construction follows its rails.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Guidance {
    pub frame: FrameMode,
    pub world_up: DVec3,
    pub carry: Carry,
}

impl Default for Guidance {
    fn default() -> Self {
        Self { frame: FrameMode::RotationMinimizing, world_up: DVec3::Y, carry: Carry::Rigid }
    }
}

/// A stretch of one segment, by shares of its length.
#[derive(Clone, Copy, Debug)]
pub(super) struct RailSpan {
    pub segment: usize,
    pub from: f64,
    pub to: f64,
}

#[derive(Debug)]
pub(super) struct Rail {
    frames: Frames,
    carry: Carry,
    /// After each segment, as the carried axes have it.
    joints: Vec<Joint>,
    /// The stretches between sharp corners; none if there are no corners.
    legs: Vec<RailLeg>,
}

#[derive(Debug)]
struct RailLeg {
    first_segment: usize,
    /// The distances at which it starts and ends.
    ends: [f64; 2],
    mitres: [Option<Mitre>; 2],
}

#[derive(Clone, Copy, Debug)]
struct Mitre {
    /// What is added to the axes, in their own coordinates.
    shear: DMat3,
    /// The length over which it fades.
    fade: f64,
}

impl Rail {
    /// A rail for something that lies up to `reach` away from `curve`.
    pub(super) fn new(curve: &Curve, guidance: Guidance, reach: f64) -> Result<Self, SurfaceError> {
        let frames = Frames::new(curve, guidance.frame, guidance.world_up);
        let mut joints = Joint::all_of(curve);
        // A Frenet frame rolls with the torsion, which jumps even at a G2 joint.
        if guidance.carry == Carry::Blended || guidance.frame == FrameMode::Frenet {
            joints.iter_mut().for_each(|joint| *joint = Joint::Border.max(*joint));
        }
        let mut rail = Self { frames, carry: guidance.carry, joints, legs: Vec::new() };
        if rail.joints.contains(&Joint::Crease) {
            rail.legs = rail.mitred_legs(reach)?;
        }
        Ok(rail)
    }

    pub(super) fn curve(&self) -> &Curve {
        self.frames.curve()
    }

    pub(super) fn length_of(&self, span: RailSpan) -> f64 {
        span.length_on(self.curve())
    }

    /// The joint at the end of `span`, if that is the end of its segment.
    pub(super) fn joint_after(&self, span: RailSpan) -> Option<Joint> {
        (span.to == 1.0).then(|| self.joints[span.segment])
    }

    /// The distance along the curve at a share `t` of `span`.
    pub(super) fn distance(&self, span: RailSpan, t: f64) -> f64 {
        self.distance_of_joint(span.segment) + span.share(t) * self.curve().segment_length(span.segment)
    }

    fn distance_of_joint(&self, joint: usize) -> f64 {
        self.curve().distance_at(joint_location(joint, self.joints.len()))
    }

    /// The joint that follows `span` in a band.
    pub(super) fn joint_in_band(&self, span: RailSpan) -> Joint {
        span.joint_among(&self.joints)
    }

    /// The position and axes at a share `t` of `span`, with their rates by the curve's length.
    pub(super) fn place(&self, span: RailSpan, t: f64) -> Placement {
        let (curve, segment, share) = (self.curve(), span.segment, span.share(t));
        let location = curve.locate_in(segment, share);
        let point = curve.bend_at(location);
        let (mut axes, mut rates) = match self.carry {
            Carry::Rigid => {
                let frame = self.frames.frame_through(location, &point);
                let (right, up, bend) = (frame.right(), frame.up, point.curvature_vector);
                let roll =
                    self.frames.steady_roll_rate().unwrap_or_else(|| self.roll_rate(segment, share, right));
                let tilt = |axis: DVec3| frame.tangent * -axis.dot(bend);
                (axes_of(&frame), DMat3::from_cols(tilt(right) - up * roll, tilt(up) + right * roll, bend))
            }
            Carry::Blended => {
                let [start, end] =
                    [0.0, 1.0].map(|u| axes_of(&self.frames.frame_at(Location { segment, u })));
                let (sin, cos) = (PI * share).sin_cos();
                let change = end - start;
                (
                    start + change * (0.5 - 0.5 * cos),
                    change * (0.5 * PI * sin / curve.segment_length(segment)),
                )
            }
        };
        if let Some(leg) = self.legs[..self.legs.partition_point(|leg| leg.first_segment <= segment)].last() {
            let (shear, shear_rate) = leg.shear(self.distance(span, t));
            (axes, rates) = (axes * shear, rates * shear + axes * shear_rate);
        }
        Placement {
            pose: DAffine3 { matrix3: axes, translation: point.position },
            rate: DAffine3 { matrix3: rates, translation: point.tangent },
            heading: point.tangent,
            extra: None,
        }
    }

    /// Radians per unit of length at which up turns towards `right`.
    fn roll_rate(&self, segment: usize, share: f64, right: DVec3) -> f64 {
        let up = |share| self.frames.frame_at(self.curve().locate_in(segment, share)).up;
        let slope: DVec3 =
            slope_stencil(share, ROLL_STEP).into_iter().map(|(share, weight)| up(share) * weight).sum();
        slope.dot(right) / self.curve().segment_length(segment)
    }

    fn mitred_legs(&self, reach: f64) -> Result<Vec<RailLeg>, SurfaceError> {
        let (curve, count) = (self.curve(), self.joints.len());
        // The mitre at one side of the joint after `segment`.
        let mitre = |segment: usize, side: usize| {
            if self.joints[segment] != Joint::Crease {
                return Ok(None);
            }
            let frames = [Location::end_of(segment), Location::start_of((segment + 1) % count)]
                .map(|at| self.frames.frame_at(at));
            let across =
                axes_of(&frames[side]).transpose() * (frames[0].tangent + frames[1].tangent).normalize();
            let slope = across.truncate() / across.z;
            if !(0.0..=MITRE_LIMIT).contains(&slope.length()) {
                return Err(SurfaceError::Reversal { distance: self.distance_of_joint(segment + 1) });
            }
            let shear = DMat3::from_cols(DVec3::Z * -slope.x, DVec3::Z * -slope.y, across - DVec3::Z);
            Ok(Some(Mitre { shear, fade: FADE * reach * slope.length() }))
        };
        let track = PieceChain::new(
            self.joints.iter().enumerate().map(|(segment, &joint)| (curve.segment_length(segment), joint)),
        );
        let leg = |run: std::ops::Range<usize>| {
            let ends = [run.start, run.end].map(|joint| self.distance_of_joint(joint));
            let mitres = [mitre((run.start + count - 1) % count, 1)?, mitre(run.end - 1, 0)?];
            Ok(RailLeg { first_segment: run.start, ends, mitres })
        };
        track.runs(Joint::Crease).map(leg).collect()
    }
}

impl RailSpan {
    pub(super) fn length_on(&self, curve: &Curve) -> f64 {
        (self.to - self.from) * curve.segment_length(self.segment)
    }

    /// What it leaves in a band that goes on after it, if its curve has these `joints`.
    pub(super) fn joint_among(&self, joints: &[Joint]) -> Joint {
        let joint = match self.to {
            // A span of no length is a joint round which the band fans out.
            0.0 => joints[(self.segment + joints.len() - 1) % joints.len()],
            1.0 => joints[self.segment],
            _ => Joint::Smooth,
        };
        if joint == Joint::End { Joint::Border } else { joint }
    }

    pub(super) fn share(&self, t: f64) -> f64 {
        if t == 1.0 { self.to } else { self.from + (self.to - self.from) * t }
    }
}

impl RailLeg {
    /// The shear at `distance`, and its rate. A leg too short for both fades shears evenly along
    /// its whole length, which folds only if the mitres truly overlap.
    fn shear(&self, distance: f64) -> (DMat3, DMat3) {
        let length = self.ends[1] - self.ends[0];
        let is_roomy = self.mitres.iter().flatten().map(|mitre| mitre.fade).sum::<f64>() <= length;
        let (mut shear, mut rate) = (DMat3::IDENTITY, DMat3::ZERO);
        for ((mitre, end), sign) in self.mitres.iter().zip(self.ends).zip([-1.0, 1.0]) {
            let Some(mitre) = mitre.filter(|mitre| mitre.fade > 0.0) else { continue };
            let fade = if is_roomy { mitre.fade } else { length };
            let near = (1.0 - (distance - end).abs() / fade).max(0.0);
            let (weight, slope) = if is_roomy { (near * near, 2.0 * near) } else { (near, 1.0) };
            shear += mitre.shear * weight;
            rate += mitre.shear * (sign * slope / fade);
        }
        (shear, rate)
    }
}

fn axes_of(frame: &Frame) -> DMat3 {
    DMat3::from_cols(frame.right(), frame.up, frame.tangent)
}
