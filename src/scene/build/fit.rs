//! From a file's track to the points of a spline: whether it closes, and what is noise.

use std::f64::consts::FRAC_PI_2;

use glam::{DQuat, DVec3};

use crate::formats::read::{PointKind, Track};
use crate::geometry::simplify::{ANGLE_TOLERANCE, Samples, Steps};
use crate::geometry::{CurveError, CurveNotice, Sphere, Spline};
use crate::limits::MAX_COORDINATE;
use crate::number::{Brief, round_to_digits, round_to_step};
use crate::scene::Diagnostic;
use crate::scene::description::FileItem;

/// With fewer points, a loop that does not repeat its first cannot be told from a U.
const LEAST_IN_OPEN_RING: usize = 6;

/// The step that would close a loop is at most this many times the steps near it.
const CLOSING_STEP: f64 = 1.5;

/// What simplifying must preserve.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Keep {
    Shape,
    /// Pace, rotation and zoom as well.
    Motion,
}

pub(crate) struct Fit {
    /// The last sample of a loop is the return to its first point.
    pub track: Track,
    pub closed: bool,
    pub corridor: Option<f64>,
    pub sphere: Option<Sphere>,
    fair: bool,
    /// Whether the points were found to be noisy.
    pub is_noisy: bool,
    /// What was chosen for the user.
    pub notes: Vec<Diagnostic>,
}

impl Fit {
    pub(crate) fn new(
        track: &Track,
        sphere: Option<Sphere>,
        choices: &FileItem,
        keep: Keep,
    ) -> Result<Self, Diagnostic> {
        check_distance("simplify", choices.simplify)?;
        check_distance("corridor", choices.corridor)?;
        let steps = Steps::between(&track.points);
        let is_loop =
            || can_close(&track.points) && track.closed.unwrap_or_else(|| looks_closed(track, &steps));
        let closed = choices.closed.unwrap_or_else(is_loop);
        let corridor = choices.corridor.filter(|&corridor| corridor > 0.0);
        let mut fit = Self {
            track: track.clone(),
            closed,
            corridor,
            sphere,
            fair: choices.fair,
            is_noisy: false,
            notes: Vec::new(),
        };
        if closed && track.points.first() != track.points.last() {
            fit.track.return_to_start();
            if choices.closed.or(track.closed).is_none() {
                fit.note("it ends a step from its start, so it is closed (`--closed false` opens it)".into());
            }
        }

        let for_noise =
            || samples(track, Keep::Motion).tolerance_for_noise(&steps).map(|t| round_to_digits(t, 2));
        let tolerance = choices
            .simplify
            .or_else(|| (track.kind == PointKind::Measured).then(for_noise)?)
            .filter(|&tolerance| tolerance > 0.0);
        fit.is_noisy = tolerance.is_some() && choices.simplify.is_none();
        if choices.corridor.is_none() && (tolerance.is_some() || fit.strays(&steps)) {
            // Wide enough to leave alone every arc that the samples call for.
            let corridor = round_to_digits((0.5 * steps.typical).max(2.0 * tolerance.unwrap_or(0.0)), 2);
            fit.corridor = Some(corridor.min(MAX_COORDINATE)).filter(|&corridor| corridor > 0.0);
        }
        if let Some(tolerance) = tolerance {
            fit.simplify(tolerance, keep)?;
        }
        if let (None, Some(corridor)) = (choices.corridor, fit.corridor) {
            let width = Brief(corridor);
            fit.note(format!(
                "a corridor of {width} keeps the curve from swinging wide (`--corridor 0` lifts it)"
            ));
        }
        Ok(fit)
    }

    /// The control points, without the one that only closes a loop.
    pub(crate) fn points(&self) -> &[DVec3] {
        let count = self.track.points.len();
        &self.track.points[..if self.closed && count > 2 { count - 1 } else { count }]
    }

    pub(crate) fn spline(&self) -> Spline {
        let spline = self.styled(Spline::new(self.points().iter().copied()));
        let ends = usize::from(!self.closed);
        match self.track.kind {
            PointKind::Waypoints => spline.sharp(ends..self.points().len() - ends),
            _ => spline,
        }
    }

    fn styled(&self, spline: Spline) -> Spline {
        self.sphere
            .into_iter()
            .fold(spline.closed(self.closed).fair(self.fair).corridor(self.corridor), Spline::on_sphere)
    }

    fn note(&mut self, text: String) {
        self.notes.push(Diagnostic::note(text));
    }

    /// Only a turn of more than a right angle can throw a segment far out.
    fn strays(&self, steps: &Steps) -> bool {
        let is_stray = |notice: &CurveNotice| matches!(notice, CurveNotice::Strays { .. });
        steps.turns().any(|turn| turn > FRAC_PI_2)
            && self.spline().build().is_ok_and(|curve| curve.notices().iter().any(is_stray))
    }

    fn simplify(&mut self, tolerance: f64, keep: Keep) -> Result<(), Diagnostic> {
        /// Digits below this share of the tolerance would only clutter a scene.
        const FINEST: f64 = 1e-5;
        let samples = samples(&self.track, keep);
        let simplified =
            samples.simplify(&self.styled(Spline::default()), tolerance).map_err(|error| match error {
                CurveError::TooFewPoints { .. } => Diagnostic::error(format!(
                    "simplifying by {} leaves too few points for a loop; lower `simplify`",
                    Brief(tolerance)
                ))
                .at_field("simplify"),
                error => error.into(),
            })?;
        let turns = if samples.rotations.is_empty() {
            String::new()
        } else {
            format!(" and about {ANGLE_TOLERANCE}°")
        };
        let [before, after] =
            [samples.points.len(), simplified.kept.len()].map(|count| count - usize::from(self.closed));
        let within = Brief(tolerance.max(simplified.deviation));
        self.note(format!(
            "simplified from {before} to {after} points, within {within}{turns} (`--simplify 0` keeps every point)"
        ));
        let tidy = |point: &DVec3| point.map(|value| round_to_step(value, FINEST * tolerance));
        self.track = Track {
            points: simplified.points.iter().map(tidy).collect(),
            ..self.track.select(&simplified.kept)
        };
        Ok(())
    }
}

fn samples(track: &Track, keep: Keep) -> Samples<'_> {
    let shape = Samples { points: &track.points, ..Samples::default() };
    match keep {
        Keep::Shape => shape,
        Keep::Motion => Samples {
            times: track.times.as_deref().unwrap_or_default(),
            rotations: track.rotations.as_deref().unwrap_or_default(),
            fovs: track.fovs.as_deref().unwrap_or_default(),
            ..shape
        },
    }
}

fn check_distance(field: &'static str, value: Option<f64>) -> Result<(), Diagnostic> {
    match value.filter(|value| !(0.0..=MAX_COORDINATE).contains(value)) {
        Some(value) => {
            let message = format!("`{field}` is {value:?}; make it a distance from 0 to {MAX_COORDINATE:e}");
            Err(Diagnostic::error(message).at_field(field))
        }
        None => Ok(()),
    }
}

/// Whether there are three different points.
fn can_close(points: &[DVec3]) -> bool {
    let mut others = points.iter().filter(|&point| *point != points[0]);
    others.next().is_some_and(|second| others.any(|third| third != second))
}

/// Whether the track ends at its start, or would get there by going on as it does.
fn looks_closed(track: &Track, steps: &Steps) -> bool {
    let [first, .., last] = *steps.all() else { return false };
    let closing = track.points[0] - track.points[track.points.len() - 1];
    let arrives = closing == DVec3::ZERO
        || (track.points.len() >= LEAST_IN_OPEN_RING
            && closing.length() <= CLOSING_STEP * steps.typical.max(first.length()).max(last.length())
            && closing.length() < 0.25 * steps.total
            && closing.dot(last) >= 0.0
            && closing.dot(first) >= 0.0);
    arrives
        && track
            .rotations
            .as_deref()
            .is_none_or(|rotations| turns_back_to_start(rotations, closing != DVec3::ZERO))
}

fn turns_back_to_start(rotations: &[DQuat], has_closing_step: bool) -> bool {
    let (first, last) = (rotations[0], rotations[rotations.len() - 1]);
    let step = first.angle_between(rotations[1]).max(last.angle_between(rotations[rotations.len() - 2]));
    let allowed = if has_closing_step { CLOSING_STEP * step } else { 0.0 };
    last.angle_between(first) <= allowed + ANGLE_TOLERANCE.to_radians()
}
