//! Splats as one camera sees them.

use std::sync::Arc;

use glam::{Affine3A, DAffine3, DMat4, DVec2, DVec3, Vec2, Vec3, Vec3A, Vec3Swizzles};
use rayon::prelude::*;

use super::radix::{BATCH, DepthEntry, KeyRanges, merged};
use crate::formats::read::{Splat, Splats};
use crate::geometry::CameraPose;
use crate::scene::Scene;
use crate::scene::build::backdrop::Scenery;

/// About this many splats stand for all of a file.
const SAMPLE: usize = 1024;

/// Splats are kept in a view this many times as wide and high as the picture, so that an order is
/// still whole after the camera has turned a little.
const MARGIN: f32 = 1.5;

/// One backdrop of splats.
#[derive(Clone, Debug)]
pub(crate) struct PlacedSplats {
    pub splats: Arc<Splats>,
    /// From the file's coordinates to the world's.
    pub transform: DAffine3,
}

impl PartialEq for PlacedSplats {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.splats, &other.splats) && self.transform == other.transform
    }
}

impl PlacedSplats {
    /// World units for each of the file's.
    fn scale(&self) -> f64 {
        self.transform.matrix3.x_axis.length()
    }

    /// The depth within which splats are left out, since they would only fog the picture. Trainers
    /// cut at 0.2 units, which is about a dozen typical splats; this is the same at any scale.
    pub(crate) fn near_cut(&self) -> f32 {
        const TYPICAL_SPLATS: f64 = 12.0;
        /// A scene of a few large splats must not lose them all.
        const MOST_OF_SIZE: f64 = 0.07;
        let Splats { splats, bounds, .. } = &*self.splats;
        let mut variances: Vec<_> = sample(splats).map(total_variance).collect();
        let middle = variances.len() / 2;
        let typical = f64::from(*variances.select_nth_unstable_by(middle, f32::total_cmp).1).sqrt();
        ((TYPICAL_SPLATS * typical).min(MOST_OF_SIZE * bounds.size()) * self.scale()) as f32
    }
}

fn sample(splats: &[Splat]) -> impl Iterator<Item = &Splat> {
    splats.iter().step_by(splats.len().div_ceil(SAMPLE))
}

/// No less than the variance in any one direction.
fn total_variance(splat: &Splat) -> f32 {
    let [xx, _, _, yy, _, zz] = splat.covariance;
    xx + yy + zz
}

/// Where a camera is, and how much it sees.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Sight {
    /// The camera looks along its -Z, with Y up.
    pub world_from_camera: DAffine3,
    /// The tangents of half the horizontal and half the vertical field of view.
    pub tangents: Vec2,
}

impl Sight {
    /// From a splat's `center` to right, up and depth.
    pub(crate) fn view_from(&self, placed: &PlacedSplats) -> DAffine3 {
        DAffine3::from_scale(DVec3::new(1.0, 1.0, -1.0))
            * self.world_from_camera.inverse()
            * placed.transform
            * DAffine3::from_translation(placed.splats.origin)
    }

    /// The splats in sight from far to near, and in their own order where equally far. They are
    /// numbered through all the backdrops in turn.
    pub(crate) fn far_to_near(&self, backdrops: &[PlacedSplats]) -> Vec<u32> {
        let (mut batches, mut sampled, mut first) = (Vec::new(), Vec::new(), 0);
        for placed in backdrops {
            let (frustum, splats) = (Frustum::new(self, placed), &placed.splats.splats);
            let keys = sample(splats).map(|splat| frustum.key(splat));
            sampled
                .extend(keys.filter_map(|(key, is_seen)| is_seen.then_some(DepthEntry { key, number: 0 })));
            for batch in splats.chunks(BATCH) {
                batches.push((frustum, batch, first));
                first += batch.len() as u32;
            }
        }
        let ranges = KeyRanges::suiting(&sampled);
        let room = || vec![DepthEntry::default(); BATCH];
        let dealt = batches.into_par_iter().map_init(room, |seen, (frustum, batch, first)| {
            // Without a branch, which the processor would often guess wrong.
            let count = batch.iter().zip(first..).fold(0, |count, (splat, number)| {
                let (key, is_seen) = frustum.key(splat);
                seen[count] = DepthEntry { key, number };
                count + usize::from(is_seen)
            });
            ranges.deal(&seen[..count])
        });
        merged(&dealt.collect::<Vec<_>>())
    }
}

/// A [`Sight`], made ready for the splats of one backdrop.
#[derive(Clone, Copy)]
struct Frustum {
    view_from_splats: Affine3A,
    near_cut: f32,
    tangents: Vec2,
    /// From a splat's total variance to the square of how far it can reach past a side.
    reach: Vec2,
}

impl Frustum {
    fn new(sight: &Sight, placed: &PlacedSplats) -> Self {
        /// A splat is drawn to three standard deviations.
        const DEVIATIONS: f32 = 3.0;
        let tangents = MARGIN * sight.tangents;
        Self {
            view_from_splats: Affine3A::from_mat4(DMat4::from(sight.view_from(placed)).as_mat4()),
            near_cut: placed.near_cut(),
            tangents,
            reach: (DEVIATIONS * placed.scale() as f32).powi(2) * (1.0 + tangents * tangents),
        }
    }

    /// A number that falls with depth, and whether the splat is in sight.
    #[inline]
    fn key(&self, splat: &Splat) -> (u32, bool) {
        let center = self.view_from_splats.transform_point3a(Vec3A::from(Vec3::from(splat.center)));
        let outside = (center.xy().abs() - self.tangents * center.z).max(Vec2::ZERO);
        let reaches_in = (outside * outside).cmple(self.reach * total_variance(splat)).all();
        // The bits of positive floats rise with them.
        (!center.z.to_bits(), (center.z > self.near_cut) & reaches_in)
    }
}

impl Scene {
    /// The backdrops that are splats, placed in the scene.
    pub(crate) fn splats(&self) -> impl Iterator<Item = PlacedSplats> {
        self.backdrop().filter_map(|backdrop| match &backdrop.scenery {
            Scenery::Splats(splats) => {
                Some(PlacedSplats { splats: splats.clone(), transform: backdrop.transform })
            }
            _ => None,
        })
    }

    /// The order in which a picture's splats are drawn. It is public for the benchmark alone.
    #[doc(hidden)]
    pub fn splats_far_to_near(&self, pose: &CameraPose, aspect: f64) -> Vec<u32> {
        let sight = Sight {
            world_from_camera: DAffine3::from_rotation_translation(pose.rotation, pose.position),
            tangents: (DVec2::new(aspect, 1.0) * (pose.fov.to_radians() / 2.0).tan()).as_vec2(),
        };
        sight.far_to_near(&Vec::from_iter(self.splats()))
    }
}
