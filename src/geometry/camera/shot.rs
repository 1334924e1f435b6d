//! How a camera is to fly.

use glam::DVec3;
use serde::{Deserialize, Serialize};

use super::key::share_or_flag;
use super::{Chase, Key, LookAt, Pace};
use crate::geometry::FrameMode;
use crate::geometry::written::{self, is_default};

/// How a camera flies along whatever path it is given.
///
/// ```
/// use arcrail::geometry::{Key, LookAt, Shot, Spline};
/// use arcrail::glam::DVec3;
///
/// let path = Spline::new([[6.0, 2.0, 0.0], [0.0, 3.0, 5.0], [-4.0, 1.0, 0.0]]).build()?;
/// let keys = [Key::at(0).ease(1.0), Key::at(1).time(3.0).hold(2.0).fov(30.0)];
/// let flight = Shot::default().seconds(8.0).look_at(LookAt::Point(DVec3::ZERO)).keys(keys).build(&path)?;
/// assert_eq!(flight.pose(4.0).fov, 30.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "plugin", derive(bevy::reflect::Reflect))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Shot {
    /// The duration, holds included. Without it or a `speed`, 10.
    #[serde(default, skip_serializing_if = "is_default")]
    pub seconds: Option<f64>,
    /// The distance a second, wherever no key gives a time.
    #[serde(default, skip_serializing_if = "is_default")]
    pub speed: Option<f64>,
    /// How stretches that have no times share the time.
    #[serde(default, skip_serializing_if = "is_default")]
    pub pace: Pace,
    /// Seconds over which changes of speed, turn, roll and zoom are spread.
    #[serde(default, skip_serializing_if = "is_default")]
    pub smooth: Option<f64>,
    /// How much the camera slows at the start and the end, from 0 (not at all) to 1 (to rest).
    #[serde(default, skip_serializing_if = "is_default", deserialize_with = "share_or_flag")]
    pub ease: f64,
    /// The vertical field of view, in degrees; 50 if absent.
    #[serde(default, skip_serializing_if = "is_default")]
    pub fov: Option<f64>,
    /// In place of `fov`: the height, at the target, that fills the picture.
    #[serde(default, skip_serializing_if = "is_default")]
    pub field_height: Option<f64>,
    /// The picture's width over its height; 16:9 if absent.
    #[serde(default, skip_serializing_if = "is_default")]
    pub aspect: Option<f64>,
    /// Which way is up along the path.
    #[serde(default, skip_serializing_if = "is_default")]
    pub frame: FrameMode,
    /// Degrees a second that the frame may roll; 90 if absent, and 0 is no limit.
    #[serde(default, skip_serializing_if = "is_default")]
    pub max_roll_rate: Option<f64>,
    /// What stays in the middle of the picture.
    #[serde(skip)]
    pub look_at: Option<LookAt>,
    /// Where the camera stays, if the path is its subject's.
    #[serde(default, skip_serializing_if = "is_default")]
    pub chase: Option<Chase>,
    /// How near the backdrop the camera may come without a warning.
    #[serde(default, skip_serializing_if = "is_default")]
    pub clearance: Option<f64>,
    /// What happens at the path's control points.
    #[serde(default, skip_serializing_if = "is_default")]
    pub keys: Vec<Key>,
    /// The world's up.
    #[serde(skip, default = "written::y_up")]
    pub world_up: DVec3,
}

impl Default for Shot {
    /// Ten seconds in the Frenet frame, rolling by at most 90° a second, with Y up. The picture
    /// is 16:9 and 50° high.
    fn default() -> Self {
        Self {
            seconds: None,
            speed: None,
            pace: Pace::Distance,
            smooth: None,
            ease: 0.0,
            fov: None,
            field_height: None,
            aspect: None,
            frame: FrameMode::Frenet,
            max_roll_rate: None,
            world_up: DVec3::Y,
            look_at: None,
            chase: None,
            clearance: None,
            keys: Vec::new(),
        }
    }
}

impl Shot {
    pub(crate) const DEFAULT_SECONDS: f64 = 10.0;
    pub(crate) const DEFAULT_FOV: f64 = 50.0;
    pub(crate) const DEFAULT_ASPECT: f64 = 16.0 / 9.0;
    pub(crate) const DEFAULT_MAX_ROLL_RATE: f64 = 90.0;

    /// Takes this long in all, holds included, in place of any speed.
    pub fn seconds(self, seconds: f64) -> Self {
        Self { seconds: Some(seconds), speed: None, ..self }
    }

    /// Travels this far each second wherever no key gives a time, in place of any duration.
    pub fn speed(self, speed: f64) -> Self {
        Self { seconds: None, speed: Some(speed), ..self }
    }

    /// Chooses how stretches that have no times share the time.
    pub fn pace(self, pace: Pace) -> Self {
        Self { pace, ..self }
    }

    /// Spreads each change of speed, turn, roll and zoom over this many seconds, so that their
    /// accelerations are continuous. Keys are still met, at their times.
    pub fn smooth(self, seconds: impl Into<Option<f64>>) -> Self {
        Self { smooth: seconds.into(), ..self }
    }

    /// Slows down at the start and the end, from 0 (not at all) to 1 (to rest). A loop has neither.
    pub fn ease(self, share: f64) -> Self {
        Self { ease: share, ..self }
    }

    /// Sets the vertical field of view, in degrees. With keys that set it, this is where it starts.
    pub fn fov(self, fov: f64) -> Self {
        Self { fov: Some(fov), field_height: None, ..self }
    }

    /// Zooms so that this height at the target fills the picture, in place of any field of view.
    pub fn field_height(self, height: f64) -> Self {
        Self { fov: None, field_height: Some(height), ..self }
    }

    /// Sets the picture's width over its height.
    pub fn aspect(self, aspect: f64) -> Self {
        Self { aspect: Some(aspect), ..self }
    }

    /// Chooses which way is up along the path.
    pub fn frame(self, mode: FrameMode) -> Self {
        Self { frame: mode, ..self }
    }

    /// Limits the frame's roll to this many degrees a second; 0 is no limit. A roll or a rotation
    /// that keys ask for is not limited.
    pub fn max_roll_rate(self, max_roll_rate: f64) -> Self {
        Self { max_roll_rate: Some(max_roll_rate), ..self }
    }

    /// Sets the world's up, which is +Y otherwise.
    pub fn world_up(self, world_up: DVec3) -> Self {
        Self { world_up, ..self }
    }

    /// Looks at a target, instead of along the path or as the keys' rotations say.
    pub fn look_at(self, target: impl Into<Option<LookAt>>) -> Self {
        Self { look_at: target.into(), ..self }
    }

    /// Follows a subject that travels the path, and looks at it.
    pub fn chase(self, chase: impl Into<Option<Chase>>) -> Self {
        Self { chase: chase.into(), ..self }
    }

    /// Asks a scene's report to warn where the camera is nearer than this to the backdrop.
    pub fn clearance(self, distance: impl Into<Option<f64>>) -> Self {
        Self { clearance: distance.into(), ..self }
    }

    /// Sets the keys. Those at one point are met in the order given.
    pub fn keys(self, keys: impl IntoIterator<Item = Key>) -> Self {
        Self { keys: keys.into_iter().collect(), ..self }
    }
}
