//! The cross-sections of sweeps.

use glam::{DMat3, DQuat, DVec2, DVec3};

use super::SurfaceError;
use super::generator::Contour;
use crate::geometry::curve::points::check_positive;
use crate::geometry::{Bezier, Corner, Curve, CurveError, Rounded, Transition};

/// A curve is flat if it leaves its plane by less than this share of its size.
const FLAT: f64 = 1e-6;

/// A cross-section, with x to the right of travel and y up. The rail passes through its origin.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Profile {
    /// A circle of this radius.
    Circle(f64),
    /// A rectangle of this width and height.
    Rectangle(f64, f64),
    /// A chain of n cubics from 3n+1 control points. It is closed if it ends where it starts.
    Bezier(Vec<DVec2>),
    /// Any planar curve. One that is not parallel to XY is turned there by the least rotation.
    Curve(Curve),
}

/// Curves are equal if they are clones of one build.
impl PartialEq for Profile {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Circle(a), Self::Circle(b)) => a == b,
            (Self::Rectangle(a, b), Self::Rectangle(c, d)) => (a, b) == (c, d),
            (Self::Bezier(a), Self::Bezier(b)) => a == b,
            (Self::Curve(a), Self::Curve(b)) => a.is_same(b),
            _ => false,
        }
    }
}

impl Profile {
    /// The profile as a generator. A closed one runs anticlockwise, so that it faces outward.
    pub(super) fn contour(&self) -> Result<Contour, SurfaceError> {
        let curve = self.curve().map_err(SurfaceError::in_field("profile"))?;
        if curve.length() == 0.0 {
            return Err(SurfaceError::NoLength { field: "profile" });
        }
        let samples: Vec<_> = curve
            .segments()
            .iter()
            .flat_map(|segment| (0..=8).map(|k| segment.position(f64::from(k) / 8.0)))
            .collect();
        let projection = flattening(&samples, &curve)?;
        let flat = |point: &DVec3| (projection * (point - samples[0])).truncate();
        let area: f64 = samples.array_windows().map(|[a, b]| flat(a).perp_dot(flat(b))).sum();
        let is_clockwise = curve.is_closed() && area < 0.0;
        Ok(Contour::new(curve, projection, is_clockwise))
    }

    fn curve(&self) -> Result<Curve, CurveError> {
        let rectangle = |x: f64, y: f64| {
            let corners = [[x, y, 0.0], [-x, y, 0.0], [-x, -y, 0.0], [x, -y, 0.0]];
            Rounded::new(corners).closed(true).transition(Transition::Exact)
        };
        match self {
            &Self::Circle(radius) => rectangle(check_positive("Circle", radius)?, radius).build(),
            &Self::Rectangle(width, height) => {
                let [width, height] =
                    [check_positive("Rectangle", width)?, check_positive("Rectangle", height)?];
                rectangle(0.5 * width, 0.5 * height).radius(Corner::Radius(0.0)).build()
            }
            Self::Bezier(points) => Bezier::new(points.iter().map(|point| point.extend(0.0))).build(),
            Self::Curve(curve) => Ok(curve.clone()),
        }
    }
}

/// The map that turns the plane of `samples` parallel to XY, and drops z.
fn flattening(samples: &[DVec3], curve: &Curve) -> Result<DMat3, SurfaceError> {
    let slack = FLAT * curve.bounds().size() + curve.bounds().resolution();
    let offsets = || samples.iter().map(|sample| sample - samples[0]);
    let longest = |vectors: &mut dyn Iterator<Item = DVec3>| {
        vectors.max_by(|a, b| a.length().total_cmp(&b.length())).unwrap_or_default()
    };
    let thickness = |normal: DVec3| offsets().map(|offset| offset.dot(normal).abs()).fold(0.0, f64::max);
    let span = longest(&mut offsets());
    let fitted = longest(&mut offsets().map(|offset| span.cross(offset)))
        .normalize_or(span.normalize().any_orthonormal_vector());
    let fitted = fitted * fitted[fitted.abs().max_position()].signum();
    let normal =
        [DVec3::Z, DVec3::Y, DVec3::X, fitted].into_iter().find(|&normal| thickness(normal) <= slack);
    let normal = normal.ok_or_else(|| SurfaceError::ProfileNotPlanar { distance: thickness(fitted) })?;
    Ok(DMat3::from_diagonal(DVec3::new(1.0, 1.0, 0.0))
        * DMat3::from_quat(DQuat::from_rotation_arc(normal, DVec3::Z)))
}
