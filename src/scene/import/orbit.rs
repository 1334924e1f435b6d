//! The scene for a model, a cloud or splats: that backdrop, and an orbit round it.

use std::path::Path;

use glam::DVec3;

use super::{CAMERA, Draft, ImportOptions, PATH};
use crate::geometry::{Bounds, FrameMode, Shot, Spline};
use crate::number::round_to_step;
use crate::scene::description::camera::LookAtItem;
use crate::scene::description::{BackdropItem, CameraItem, CurveItem, Point, Up};

const SECONDS: f64 = 12.0;

/// Degrees above the middle from which the camera looks down.
const ELEVATION: f64 = 20.0;

/// The distance in diagonals at which the default field of view, 50°, just holds the whole box.
const DISTANCE: f64 = 1.2;

/// Coordinates are rounded to about this share of the size, for people to edit.
const COARSENESS: f64 = 0.01;

pub(super) fn describe(file: &Path, bounds: Bounds, up: Up, options: &ImportOptions) -> Draft {
    // A lone point has no size to go by.
    let size = Some(bounds.size()).filter(|&size| size > 0.0).unwrap_or(1.0);
    let tidy = |value: f64| round_to_step(value, COARSENESS * size);
    let (rise, run) = ELEVATION.to_radians().sin_cos();
    let [height, radius] = [rise, run].map(|share| tidy(share * DISTANCE * size));
    let (center, axis) = (bounds.center().map(tidy), up.vector());
    let right = if axis.x.abs() < 0.9 { DVec3::X } else { DVec3::Y }.reject_from_normalized(axis).normalize();
    let front = right.cross(axis);
    // Four points on a circle give that circle exactly.
    let points =
        [front, right, -front, -right].map(|side| (center + up.vector() * height + side * radius).map(tidy));

    let mut draft = Draft::new(up);
    let orbit = Spline::new(points).closed(true);
    let camera = CameraItem {
        path: PATH.to_owned(),
        look_at: Some(LookAtItem::Point([Point(center)])),
        settings: Shot::default().seconds(options.seconds.unwrap_or(SECONDS)).frame(FrameMode::Level),
    };
    draft.description.curves.insert(PATH.to_owned(), CurveItem::Spline(orbit));
    draft.description.cameras.insert(CAMERA.to_owned(), camera);
    draft.description.backdrop.push(BackdropItem::at(file));
    draft
}
