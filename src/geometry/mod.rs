//! The mathematics, in `f64` and without Bevy.
//!
//! Each construction is a small builder, such as [`Spline`], whose `build` can fail. What it
//! builds cannot: every kind of curve ends as one [`Curve`], measured by arc length, which can
//! be a rail, a profile or a camera's path.

mod bounds;
pub(crate) mod camera;
pub(crate) mod curve;
mod real;
mod search;
pub(crate) mod surface;
mod taylor;

pub use bounds::Bounds;
pub use camera::{CameraError, CameraPose, Flight, Key, LookAt, Shot};
pub use curve::arc_spline::{ArcMethod, ArcSpline};
pub use curve::frames::{Frame, FrameMode, Frames};
pub use curve::offset::{CubicOffset, Offset, OffsetConditions};
pub use curve::rounded::{Corner, Rounded, Transition};
pub use curve::spline::{Blend, Ends, Spline};
pub use curve::{Bezier, Curve, CurveError, CurveNotice, CurvePoint, Sphere};
pub use surface::{
    Carry, Profile, Resolution, RoundedPrism, Surface, SurfaceError, SurfaceMesh, SurfaceNotice, Sweep,
    TwoRail,
};
