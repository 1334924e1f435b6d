//! An aim that is averaged over time, for a smooth shot.
//!
//! A path's frame turns with its curvature and rolls with its torsion, so it is less smooth than
//! the path. Averaging its quaternions mends that, whatever the cause: a joint, a corner, noise or
//! the limit on roll. An average of level rotations is not quite level, so it is levelled again
//! wherever all that went into it was level.

use glam::{DQuat, DVec3, DVec4};

use super::horizon::{Horizon, bank, looking, turned_to};
use super::keyed::Keyed;
use super::motion::Turn;
use super::trace::{SampleGrid, Trace};

/// A bank of fewer radians than this is level.
const LEVEL: f64 = 1e-6;

/// Within this sine of the vertical, the least turn changes the bank too much to level by it.
const VERTICAL: f64 = 0.1;

/// The share of the window over which directions of travel are averaged, before the rotations are.
const HEADING_SHARE: f64 = 0.5;

#[derive(Clone, Debug)]
pub(super) struct SteadyAim {
    rotations: Trace<DVec4>,
    /// The share of the bank that is taken out, and what it is measured from.
    levelling: Option<(Trace<f64>, Horizon)>,
}

/// A camera's pose before it is steadied, at each place of a grid in time.
pub(super) struct RoughAim<'a> {
    pub grid: SampleGrid,
    pub positions: Vec<DVec3>,
    pub rotations: Vec<DQuat>,
    /// From when to when it stands still.
    pub holds: &'a [[f64; 2]],
    /// What it tries to stay level with.
    pub horizon: Option<Horizon>,
}

impl RoughAim<'_> {
    pub(super) fn steadied(&self) -> SteadyAim {
        let levelling = self.horizon.map(|horizon| (self.level_share(horizon), horizon));
        SteadyAim { rotations: Trace::new(self.grid, &self.averaged(&self.rotations)), levelling }
    }

    /// The aim of a camera that travels over the ground, from its heading and its climb. The
    /// loops that noise ties in a track cancel in the heading, where an average of rotations would
    /// go round each. There is none if staying level would take more than `roll_rate` radians a
    /// second, as it does through the vertical.
    pub(super) fn over_ground(&self, roll_rate: Option<f64>) -> Option<SteadyAim> {
        /// The share of the picture's own heading, which only tells on a vertical path.
        const HINT: f64 = 1e-6;
        let (grid, horizon) = (self.grid, self.horizon?);
        let ups: Vec<_> = self.positions.iter().map(|&position| horizon.up_at(position)).collect();
        let split = |(&rotation, &up): (&DQuat, &DVec3)| {
            let ahead = rotation * DVec3::NEG_Z;
            let across = ahead.reject_from_normalized(up);
            (across + up.cross(rotation * DVec3::X) * HINT, DVec3::new(across.length(), ahead.dot(up), 0.0))
        };
        let (headings, slopes): (Vec<_>, Vec<_>) = self.rotations.iter().zip(&ups).map(split).unzip();
        let [headings, slopes] = [headings, slopes].map(|samples| grid.averaged(&samples, HEADING_SHARE));
        let level = |((heading, slope), &up): ((DVec3, DVec3), &DVec3)| {
            let heading = heading.reject_from_normalized(up).normalize_or(up.any_orthonormal_vector());
            looking(heading, up) * DQuat::from_rotation_x(slope.y.atan2(slope.x.max(0.0)))
        };
        let averaged = self.averaged(&Vec::from_iter(headings.into_iter().zip(slopes).zip(&ups).map(level)));

        let rotations: Vec<_> = averaged.iter().map(|&parts| rotation_of(parts)).collect();
        let most_roll = roll_rate.map_or(f64::INFINITY, |rate| (rate * grid.step()).to_degrees());
        let is_easy = rotations.array_windows().all(|&[a, b]| Turn::between(a, b).roll.abs() <= most_roll)
            && rotations.iter().zip(&ups).all(|(&rotation, &up)| has_horizon(rotation, up));
        is_easy.then(|| SteadyAim {
            rotations: Trace::new(grid, &averaged),
            levelling: Some((Trace::new(grid, &vec![1.0; averaged.len()]), horizon)),
        })
    }

    fn averaged(&self, rotations: &[DQuat]) -> Vec<DVec4> {
        let mut averaged = self.grid.averaged(&on_one_side(rotations), 1.0);
        // A camera that turns while it stands must go on turning.
        let places = self.grid.places();
        let at =
            |time: f64| self.rotations[places.partition_point(|&place| place < time).min(places.len() - 1)];
        let is_still = |&[from, to]: &[f64; 2]| at(from).is_same(at(from.midpoint(to)));
        self.grid.rest(&mut averaged, &Vec::from_iter(self.holds.iter().copied().filter(is_still)));
        averaged
    }

    /// 1 far from any sample that is not level, and 0 within half a window of one.
    fn level_share(&self, horizon: Horizon) -> Trace<f64> {
        let mut banked_before = vec![0];
        for (&position, &rotation) in self.positions.iter().zip(&self.rotations) {
            let up = horizon.up_at(position);
            let is_level = has_horizon(rotation, up) && bank(rotation, up).abs() < LEVEL;
            banked_before.push(banked_before[banked_before.len() - 1] + usize::from(!is_level));
        }
        let (count, reach) = (self.rotations.len(), (0.5 * self.grid.window / self.grid.step()) as usize + 2);
        let is_clear = |index: usize| {
            f64::from(
                banked_before[index.saturating_sub(reach)] == banked_before[count.min(index + reach + 1)],
            )
        };
        Trace::new(self.grid, &self.grid.averaged(&Vec::from_iter((0..count).map(is_clear)), 1.0))
    }
}

impl SteadyAim {
    /// The rotation at `time`. With a `direction` it looks exactly there, and only its roll is steadied.
    pub(super) fn rotation(&self, time: f64, position: DVec3, direction: Option<DVec3>) -> DQuat {
        let averaged = rotation_of(self.rotations.value(time));
        let aimed = direction.map_or(averaged, |direction| turned_to(averaged, direction));
        let Some((share, horizon)) = &self.levelling else { return aimed };
        aimed * DQuat::from_rotation_z(share.value(time) * bank(aimed, horizon.up_at(position)))
    }
}

fn has_horizon(rotation: DQuat, up: DVec3) -> bool {
    (rotation * DVec3::Z).cross(up).length() > VERTICAL
}

/// The quaternions, each with the sign that is nearer the one before it.
pub(super) fn on_one_side(rotations: &[DQuat]) -> Vec<DVec4> {
    let mut previous = DVec4::ZERO;
    let nearer = |&rotation: &DQuat| {
        let parts = DVec4::from(rotation);
        previous = if parts.dot(previous) < 0.0 { -parts } else { parts };
        previous
    };
    rotations.iter().map(nearer).collect()
}

pub(super) fn rotation_of(parts: DVec4) -> DQuat {
    DQuat::from_vec4(parts.normalize_or(DVec4::W))
}
