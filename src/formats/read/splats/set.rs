//! Splats as a renderer takes them, and how a reader fills them in.

use std::iter;

use bytemuck::{Pod, Zeroable};
use glam::{DVec3, Mat3, Quat, Vec3};
use half::f16;
use half::slice::HalfFloatSliceExt;
use half::vec::HalfBitsVecExt;
use rayon::prelude::*;

use super::harmonics::{MOST_COEFFICIENTS, MOST_DEGREE, coefficients};
use crate::formats::read::cloud::core_of;
use crate::formats::read::error::{Notice, ReadError, Result, counted};
use crate::formats::read::vertical::up_of_reconstruction;
use crate::geometry::Bounds;
use crate::geometry::curve::points::is_in_range;
use crate::limits::{MAX_COORDINATE, MAX_SPLATS};

/// One Gaussian, in 48 bytes: three `vec4`s to a shader. Every number is finite.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
pub(crate) struct Splat {
    /// Counted from [`Splats::origin`].
    pub center: [f32; 3],
    /// From 0 to 1.
    pub opacity: f32,
    /// xx, xy, xz, yy, yz and zz.
    pub covariance: [f32; 6],
    /// Red, green and blue as displayed, before the harmonics are added, and a zero. It is not clamped.
    pub color: [f16; 4],
}

/// The splats of one file, in its own axes and order. There is at least one.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Splats {
    pub splats: Vec<Splat>,
    /// [`Self::stride`] numbers a splat: red, green and blue for each coefficient in turn, then zeros.
    pub harmonics: Vec<f16>,
    /// Of the harmonics, from 0 to 3.
    pub degree: usize,
    /// Zero, unless the file places its splats more finely than an f32 could.
    pub origin: DVec3,
    /// The box round the centres without their outliers, in the file's coordinates.
    pub bounds: Bounds,
    /// As the file says, or as is the habit of its format.
    pub up: DVec3,
    /// Whether they were trained with a smaller blur that keeps their total opacity.
    pub is_antialiased: bool,
    /// Whether they are from a glTF file, which is stood upright like any other.
    pub is_gltf: bool,
    pub notices: Vec<Notice>,
}

/// Whole `vec4<u32>`s.
const fn stride(degree: usize) -> usize {
    (3 * coefficients(degree)).next_multiple_of(8)
}

impl Splats {
    /// The length of one splat's part of `harmonics`: 0, 16, 24 or 48.
    pub(crate) fn stride(&self) -> usize {
        stride(self.degree)
    }

    /// In the file's coordinates.
    pub(crate) fn center(&self, index: usize) -> DVec3 {
        self.origin + Vec3::from(self.splats[index].center).as_dvec3()
    }
}

/// A splat as a reader decodes it.
pub(in crate::formats::read) struct Gaussian {
    pub center: DVec3,
    /// Its columns are the three standard deviations.
    pub axes: Mat3,
    pub opacity: f32,
    pub color: Vec3,
}

/// The axes for a quaternion of any length.
pub(in crate::formats::read) fn axes(rotation: Quat, scale: Vec3) -> Mat3 {
    let turned = Mat3::from_quat(rotation / rotation.length());
    Mat3::from_cols(turned.x_axis * scale.x, turned.y_axis * scale.y, turned.z_axis * scale.z)
}

/// The four components of a unit quaternion of which the largest, at `missing`, was left out.
pub(in crate::formats::read) fn smallest_three(missing: usize, others: Vec3) -> [f32; 4] {
    let mut components = others.extend((1.0 - others.length_squared()).max(0.0).sqrt()).to_array();
    components[missing..].rotate_right(1);
    components
}

pub(in crate::formats::read) struct SplatsBuilder {
    splats: Vec<Splat>,
    harmonics: Vec<f16>,
    degree: usize,
    pub origin: DVec3,
    /// Without one they are taken to have their first camera's axes.
    pub up: Option<DVec3>,
    pub is_antialiased: bool,
    pub notices: Vec<Notice>,
}

impl SplatsBuilder {
    pub(in crate::formats::read) fn check_count(count: usize) -> Result<()> {
        if count > MAX_SPLATS {
            let cause = format!("it has more than the limit of {MAX_SPLATS} splats");
            return Err(ReadError::new(cause, "crop it, or thin it out"));
        }
        Ok(())
    }

    /// Makes room for `count` splats, which the file is known to hold.
    pub(in crate::formats::read) fn new(count: usize, degree: usize) -> Result<Self> {
        Self::check_count(count)?;
        let cut = (degree > MOST_DEGREE)
            .then(|| Notice::note(format!("its harmonics are cut from degree {degree} to {MOST_DEGREE}")));
        let degree = degree.min(MOST_DEGREE);
        Ok(Self {
            splats: Vec::with_capacity(count),
            // Zeroed memory costs nothing until it is written.
            harmonics: vec![0_u16; count * stride(degree)].reinterpret_into(),
            degree,
            origin: DVec3::ZERO,
            up: None,
            is_antialiased: false,
            notices: Vec::from_iter(cut),
        })
    }

    /// Appends `count` of the splats that there is room for. `decode` is given each one's index among them, and the colours of
    /// its harmonics to fill in.
    pub(in crate::formats::read) fn extend(
        &mut self,
        count: usize,
        decode: impl Fn(usize, &mut [[f32; 3]]) -> Gaussian + Sync,
    ) {
        /// Enough work to be worth handing to another thread.
        const BATCH: usize = 1024;
        let (start, stride, origin) = (self.splats.len(), stride(self.degree), self.origin);
        let used = coefficients(self.degree);
        self.splats.resize(start + count, Splat::zeroed());
        let harmonics = self.harmonics[start * stride..].chunks_mut((BATCH * stride).max(1));
        let harmonics = harmonics.chain(iter::repeat_with(Default::default));
        let batches: Vec<_> = self.splats[start..].chunks_mut(BATCH).zip(harmonics).collect();
        batches.into_par_iter().enumerate().for_each(|(batch, (splats, harmonics))| {
            for (index, splat) in splats.iter_mut().enumerate() {
                let mut colors = [[0.0; 3]; MOST_COEFFICIENTS + 1];
                let gaussian = decode(batch * BATCH + index, &mut colors[..used]);
                let own = &mut harmonics[index * stride..][..stride];
                own.convert_from_f32_slice(&colors.as_flattened()[..stride]);
                *splat = gaussian.packed(origin);
                if !(splat.is_finite() && are_finite(own)) {
                    splat.opacity = f32::NAN;
                }
            }
        });
    }

    pub(in crate::formats::read) fn finish(mut self) -> Result<Splats> {
        self.drop_unusable();
        let Self { splats, harmonics, degree, origin, up, is_antialiased, notices } = self;
        if splats.is_empty() {
            return Err(ReadError::new(
                "it has no splats of finite place, size and colour",
                "export it again",
            ));
        }
        if !is_in_range(origin) {
            return Err(ReadError::damaged(format!("its splats are not within ±{MAX_COORDINATE:e}")));
        }
        let bounds = core_of(splats.len(), |index| origin + Vec3::from(splats[index].center).as_dvec3());
        let up = up.unwrap_or_else(|| up_of_reconstruction(bounds));
        Ok(Splats { splats, harmonics, degree, origin, bounds, up, is_antialiased, is_gltf: false, notices })
    }

    /// Training leaves a few splats that are not numbers.
    fn drop_unusable(&mut self) {
        let (total, stride) = (self.splats.len(), stride(self.degree));
        let Some(mut kept) = self.splats.iter().position(|splat| splat.opacity.is_nan()) else { return };
        for index in kept + 1..total {
            if !self.splats[index].opacity.is_nan() {
                self.splats[kept] = self.splats[index];
                self.harmonics.copy_within(index * stride..(index + 1) * stride, kept * stride);
                kept += 1;
            }
        }
        self.splats.truncate(kept);
        self.harmonics.truncate(kept * stride);
        let dropped = counted(total - kept, "splat");
        self.notices.push(Notice::note(format!("left out {dropped} without a finite place, size or colour")));
    }
}

impl Gaussian {
    fn packed(&self, origin: DVec3) -> Splat {
        let Mat3 { x_axis: x, y_axis: y, z_axis: z } = self.axes * self.axes.transpose();
        Splat {
            center: (self.center - origin).as_vec3().into(),
            opacity: self.opacity.clamp(0.0, 1.0),
            covariance: [x.x, x.y, x.z, y.y, y.z, z.z],
            color: [self.color.x, self.color.y, self.color.z, 0.0].map(f16::from_f32),
        }
    }
}

/// Without a branch for each, so that the compiler can test many at once.
fn are_finite(values: &[f16]) -> bool {
    const EXPONENT: u16 = f16::INFINITY.to_bits();
    let mut are_finite = true;
    for value in values {
        are_finite &= value.to_bits() & EXPONENT != EXPONENT;
    }
    are_finite
}

impl Splat {
    fn is_finite(&self) -> bool {
        self.center.iter().all(|value| value.abs() <= MAX_COORDINATE as f32)
            && self.covariance.iter().all(|value| value.is_finite())
            && are_finite(&self.color)
    }
}
