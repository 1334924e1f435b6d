//! The mathematics, in `f64` and without Bevy.
//!
//! Each construction is a small builder, such as [`Spline`], whose `build` can fail. What it
//! builds cannot: every kind of curve ends as one [`Curve`], measured by arc length, which can
//! be a rail, a profile or a camera's path.

mod arc_spline;
mod bezier;
mod bounds;
pub(crate) mod camera;
pub(crate) mod catmull_rom;
pub(crate) mod curve;
mod fair_share;
pub(crate) mod frames;
pub(crate) mod obstacles;
pub(crate) mod offset;
pub(crate) mod planar;
mod real;
pub(crate) mod region;
mod rounded;
pub(crate) mod route;
mod search;
pub(crate) mod segment;
pub(crate) mod simplify;
pub(crate) mod spline;
pub(crate) mod surface;
mod taylor;
#[cfg(test)]
pub(crate) mod testing;
pub(crate) mod written;

pub use arc_spline::{ArcMethod, ArcSpline};
pub use bezier::Bezier;
pub use bounds::Bounds;
pub use camera::{CameraError, CameraPose, Chase, Flight, Key, LookAt, Pace, Shot};
pub use curve::{Curve, CurveError, CurveNotice, Sphere};
pub use frames::{Frame, FrameMode, Frames};
pub use obstacles::Obstacles;
pub use offset::{CubicOffset, Offset, OffsetConditions};
pub use region::{Island, Region, RegionError};
pub use rounded::{Corner, Rounded, Transition};
pub use segment::CurvePoint;
#[doc(hidden)]
pub use spline::quintic_spline;
pub use spline::{Blend, Ends, Spline};
pub use surface::{
    Carry, Profile, Resolution, RoundedPrism, Surface, SurfaceError, SurfaceMesh, SurfaceNotice, Sweep,
    TwoRail,
};
