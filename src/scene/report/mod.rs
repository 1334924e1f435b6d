//! Measurements of every item of a scene. The field names are those of `check --json`.

mod camera;
mod clearance;
mod curve;
mod figure;
mod region;
mod remedies;
mod surface;
mod whole;

pub use camera::CameraReport;
pub use curve::CurveReport;
pub(crate) use curve::jump_above_noise;
pub(crate) use figure::Figure;
pub use region::RegionReport;
pub use surface::SurfaceReport;
pub use whole::Report;
