//! COLMAP's camera models, whose names other formats use too, and the field of view of each.

/// How a model turns a ray's angle from the axis into a distance from the picture's middle.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Projection {
    /// Its distortion is ignored, as it is in the undistorted pictures that trainers use.
    Perspective,
    /// In proportion, times a polynomial with this many terms.
    Fisheye(usize),
    Division,
    FieldOfView,
    Unified,
    Equirectangular,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct LensModel {
    pub name: &'static str,
    /// How many it has: first the focal lengths, then the picture's middle, then the distortion.
    pub parameters: usize,
    pub focal_lengths: usize,
    pub projection: Projection,
}

/// In the order of their ids.
pub(super) const LENS_MODELS: [LensModel; 18] = {
    use Projection::*;
    const fn model(
        name: &'static str,
        parameters: usize,
        focal_lengths: usize,
        projection: Projection,
    ) -> LensModel {
        LensModel { name, parameters, focal_lengths, projection }
    }
    [
        model("SIMPLE_PINHOLE", 3, 1, Perspective),
        model("PINHOLE", 4, 2, Perspective),
        model("SIMPLE_RADIAL", 4, 1, Perspective),
        model("RADIAL", 5, 1, Perspective),
        model("OPENCV", 8, 2, Perspective),
        model("OPENCV_FISHEYE", 8, 2, Fisheye(4)),
        model("FULL_OPENCV", 12, 2, Perspective),
        model("FOV", 5, 2, FieldOfView),
        model("SIMPLE_RADIAL_FISHEYE", 4, 1, Fisheye(1)),
        model("RADIAL_FISHEYE", 5, 1, Fisheye(2)),
        model("THIN_PRISM_FISHEYE", 12, 2, Fisheye(2)),
        model("RAD_TAN_THIN_PRISM_FISHEYE", 16, 2, Fisheye(6)),
        model("SIMPLE_DIVISION", 4, 1, Division),
        model("DIVISION", 5, 2, Division),
        model("SIMPLE_FISHEYE", 3, 1, Fisheye(0)),
        model("FISHEYE", 4, 2, Fisheye(0)),
        model("EUCM", 6, 2, Unified),
        model("EQUIRECTANGULAR", 2, 0, Equirectangular),
    ]
};

impl LensModel {
    pub(super) fn named(name: &str) -> Option<Self> {
        LENS_MODELS.into_iter().find(|model| model.name.eq_ignore_ascii_case(name))
    }

    /// The lens of a picture of this size, from all of the model's parameters.
    pub(super) fn lens(self, [width, height]: [f64; 2], parameters: &[f64]) -> PhotoLens {
        let focal_length = parameters[..self.focal_lengths].last();
        let distortion = parameters.get(self.focal_lengths + 2..).unwrap_or_default();
        let fov = focal_length
            .and_then(|focal_length| self.projection.fov(0.5 * height / focal_length, distortion));
        PhotoLens { fov, aspect: Some(width / height), projection: self.projection }
    }
}

impl Projection {
    /// In degrees, where the picture's top is `reach` focal lengths from its middle.
    pub(super) fn fov(self, reach: f64, distortion: &[f64]) -> Option<f64> {
        let parameter = |index: usize| distortion.get(index).copied().unwrap_or(0.0);
        let (first, squared) = (parameter(0), reach * reach);
        let half = match self {
            Self::Equirectangular => return None,
            Self::Fisheye(terms) => fisheye_angle(reach, &distortion[..terms.min(distortion.len())]),
            Self::Division => reach.atan2(1.0 + first * squared),
            Self::FieldOfView if first != 0.0 => {
                let (sin, cos) = (reach * first.abs()).sin_cos();
                sin.atan2(2.0 * cos * (0.5 * first.abs()).tan())
            }
            Self::Unified => {
                let (alpha, beta) = (first, parameter(1));
                let root = (1.0 - (2.0 * alpha - 1.0) * beta * squared).sqrt();
                reach.atan2((1.0 - alpha * alpha * beta * squared) / (alpha * root + 1.0 - alpha))
            }
            Self::Perspective | Self::FieldOfView => reach.atan(),
        };
        Some(2.0 * half.to_degrees())
    }
}

/// Solves θ (1 + k₁θ² + k₂θ⁴ + …) = `reach` by Newton's method. If the polynomial turns back
/// before it gets there, the distortion is ignored.
fn fisheye_angle(reach: f64, terms: &[f64]) -> f64 {
    const STEPS: usize = 20;
    let error_and_slope = |angle: f64| {
        terms.iter().zip((2..).step_by(2)).fold((angle - reach, 1.0), |(error, slope), (term, power)| {
            let term = term * angle.powi(power);
            (error + term * angle, slope + term * f64::from(power + 1))
        })
    };
    let angle = (0..STEPS).fold(reach, |angle, _| {
        let (error, slope) = error_and_slope(angle);
        angle - error / slope
    });
    let (error, slope) = error_and_slope(angle);
    if error.abs() < 1e-9 && slope > 0.0 && angle > 0.0 { angle } else { reach }
}

/// What is known of how a photograph was taken.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct PhotoLens {
    pub fov: Option<f64>,
    pub aspect: Option<f64>,
    pub projection: Projection,
}

impl PhotoLens {
    pub(super) const UNKNOWN: Self = Self { fov: None, aspect: None, projection: Projection::Perspective };
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each model projects a ray 50° off its axis forward; the picture ends where it lands.
    #[test]
    fn every_model_gives_back_the_angle_that_it_projects() {
        let angle = 50_f64.to_radians();
        let (sin, cos) = angle.sin_cos();
        let polynomial = angle * (1.0 + 0.05 * angle.powi(2) - 0.01 * angle.powi(4));
        // The root of r / (1 - 0.1 r²) = tan.
        let divided = ((1.0 + 0.4 * angle.tan().powi(2)).sqrt() - 1.0) / (0.2 * angle.tan());
        let lenses: [(&str, &[f64], f64); 8] = [
            ("OPENCV", &[0.0; 4], angle.tan()),
            ("SIMPLE_FISHEYE", &[], angle),
            ("OPENCV_FISHEYE", &[0.05, -0.01, 0.0, 0.0], polynomial),
            ("RADIAL_FISHEYE", &[0.05, -0.01], polynomial),
            ("SIMPLE_DIVISION", &[-0.1], divided),
            ("FOV", &[0.9], (2.0 * angle.tan() * 0.45_f64.tan()).atan() / 0.9),
            ("FOV", &[0.0], angle.tan()),
            ("EUCM", &[0.6, 1.1], sin / (0.6 * (1.1 * sin * sin + cos * cos).sqrt() + 0.4 * cos)),
        ];
        for (name, distortion, reach) in lenses {
            let model = LensModel::named(name).unwrap();
            let parameters = [&[77.0, 100.0, 1.0, 1.0][2 - model.focal_lengths..], distortion].concat();
            assert_eq!(parameters.len(), model.parameters, "{name}");
            let fov = model.lens([1.0, 200.0 * reach], &parameters).fov.unwrap();
            assert!((fov - 100.0).abs() < 1e-9, "{name}: {fov}");
        }
    }
}
