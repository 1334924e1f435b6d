//! Writing a scene's items in other programs' formats, with [`Scene::export`](super::Scene::export).
//!
//! ```
//! use arcrail::scene::Scene;
//! use arcrail::scene::export::{ExportOptions, Format, Sampling};
//!
//! let scene = Scene::parse(r#"Scene(curves: {"leg": Spline(points: [(0, 0), (3, 4)])})"#, ".")?;
//! let mut options = ExportOptions::default();
//! options.sampling = Some(Sampling::Count(2));
//! let mut obj = Vec::new();
//! let notes = scene.export(Format::Obj, &options, &mut obj)?;
//! assert_eq!(obj, b"o leg\nv 0 0 0\nv 3 4 0\nl 1 2\n");
//! assert!(notes.is_empty());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod cameras;
mod drawing;
mod drawn;
mod format;
mod glb;
mod meshes;
mod options;
mod run;
mod samples;
mod selection;
mod usd;

pub use crate::formats::drawing::Units;
pub use crate::formats::drawing::gcode::Machining;
pub use crate::formats::picture::PictureSize;
pub use crate::formats::pose::RotationOrder;
pub use format::Format;
pub use options::{ExportOptions, Sampling};
pub use run::ExportError;
pub(crate) use run::{Destination, Export};
