//! The real spherical harmonics by which a splat's colour changes with the line of sight.

use std::f64::consts::{PI, TAU};
use std::ops::Range;

use glam::{DMat3, DVec3, Vec3};

/// The highest degree that is kept.
pub(crate) const MOST_DEGREE: usize = 3;

/// The coefficients of one colour channel at that degree, without the constant one.
pub(crate) const MOST_COEFFICIENTS: usize = coefficients(MOST_DEGREE);

/// The constant harmonic, 1 / (2√π).
const CONSTANT: f32 = 0.282_094_8;

pub(crate) const fn coefficients(degree: usize) -> usize {
    degree * (degree + 2)
}

/// The colour that the constant coefficients stand for.
pub(crate) fn base_color(constant: Vec3) -> Vec3 {
    0.5 + CONSTANT * constant
}

/// The harmonics of degrees 1 to 3 in a unit direction, with the signs and order that trainers use.
pub(crate) fn basis(DVec3 { x, y, z }: DVec3) -> [f64; MOST_COEFFICIENTS] {
    let (xx, yy, zz) = (x * x, y * y, z * z);
    let scale = |fraction: f64| (fraction / PI).sqrt();
    [
        -scale(3.0 / 4.0) * y,
        scale(3.0 / 4.0) * z,
        -scale(3.0 / 4.0) * x,
        scale(15.0 / 4.0) * x * y,
        -scale(15.0 / 4.0) * y * z,
        scale(5.0 / 16.0) * (2.0 * zz - xx - yy),
        -scale(15.0 / 4.0) * x * z,
        scale(15.0 / 16.0) * (xx - yy),
        -scale(35.0 / 32.0) * y * (3.0 * xx - yy),
        scale(105.0 / 4.0) * x * y * z,
        -scale(21.0 / 32.0) * y * (4.0 * zz - xx - yy),
        scale(7.0 / 16.0) * z * (2.0 * zz - 3.0 * xx - 3.0 * yy),
        -scale(21.0 / 32.0) * x * (4.0 * zz - xx - yy),
        scale(105.0 / 16.0) * z * (xx - yy),
        -scale(35.0 / 32.0) * x * (xx - 3.0 * yy),
    ]
}

/// What turning or mirroring a splat does to its coefficients.
pub(in crate::formats::read) struct HarmonicTurn([[f32; MOST_COEFFICIENTS]; MOST_COEFFICIENTS]);

impl HarmonicTurn {
    /// The harmonics are orthonormal, so each entry is the integral of one times another that is
    /// turned. Four Gauss-Legendre heights and seven longitudes are exact for such products.
    pub(in crate::formats::read) fn new(orthogonal: DMat3) -> Self {
        const LONGITUDES: u32 = 7;
        const HEIGHTS_AND_WEIGHTS: [(f64, f64); 2] =
            [(0.339_981_043_584_856, 0.652_145_154_862_546), (0.861_136_311_594_053, 0.347_854_845_137_454)];
        let step = TAU / f64::from(LONGITUDES);
        let mut matrix = [[0.0; MOST_COEFFICIENTS]; MOST_COEFFICIENTS];
        for (z, weight) in HEIGHTS_AND_WEIGHTS.into_iter().flat_map(|(z, weight)| [(z, weight), (-z, weight)])
        {
            for longitude in 0..LONGITUDES {
                let across = glam::DVec2::from_angle(f64::from(longitude) * step) * (1.0 - z * z).sqrt();
                let direction = across.extend(z);
                let before = basis(direction);
                for (row, after) in matrix.iter_mut().zip(basis(orthogonal * direction)) {
                    for (entry, before) in row.iter_mut().zip(before) {
                        *entry += (weight * step * after * before) as f32;
                    }
                }
            }
        }
        Self(matrix)
    }

    /// Turns the red, green and blue coefficients of whole degrees.
    pub(in crate::formats::read) fn apply(&self, colors: &mut [[f32; 3]]) {
        let mut old = [[0.0; 3]; MOST_COEFFICIENTS];
        old[..colors.len()].copy_from_slice(colors);
        for (index, color) in colors.iter_mut().enumerate() {
            let terms = of_same_degree(index).map(|other| self.0[index][other] * Vec3::from(old[other]));
            *color = terms.sum::<Vec3>().into();
        }
    }
}

fn of_same_degree(index: usize) -> Range<usize> {
    let degree = (index + 1).isqrt();
    coefficients(degree - 1)..coefficients(degree)
}
