//! Where an orbit view stands to show something whole.

use std::f32::consts::{PI, TAU};

use bevy::math::DVec3;
use bevy::prelude::*;

use super::{Look, Overlay, STAGE_SIZE, Shown, backdrop, comb, surfaces, whole_bounds};
use crate::geometry::{Bounds, Curve};
use crate::scene::description::{ItemId, ItemKind};

/// The orbit view's vertical field of view, in radians.
pub(crate) const ORBIT_FOV: f32 = 0.6;

/// The share of the view that the subject fills.
const FILL: f32 = 0.84;

/// A subject thinner than this share of its size is flat, and is seen from its face.
const FLAT: f32 = 0.04;

/// An orbit view's position, on the stage.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Vantage {
    pub focus: Vec3,
    pub yaw: f32,
    pub pitch: f32,
    pub radius: f32,
}

impl Vantage {
    /// The whole scene from its best side, in a view with this width over height.
    pub(crate) fn overview(shown: &Shown, look: &Look, aspect: f32) -> Self {
        let points = outline(shown, look, None);
        // Curves tell the plane of a scene better than the thick surfaces round them.
        let of_curves = shown.scene.curves().map(|(_, curve)| curve.bounds()).reduce(Bounds::union);
        let whole = whole_bounds(&shown.scene);
        let is_telling =
            |bounds: &Bounds| bounds.size() > 0.6 * whole.size() && shown.scene.backdrop().next().is_none();
        let bounds = of_curves.filter(is_telling).unwrap_or(whole);
        let [first, others @ ..] = corners(bounds).map(|corner| shown.space.point(corner));
        let extent = others.into_iter().fold(first, Vec3::max) - others.into_iter().fold(first, Vec3::min);
        let is_flat = extent.cmplt(Vec3::splat(FLAT * extent.length()));
        let is_drawing = shown.scene.cameras().next().is_none() && shown.scene.surfaces().next().is_none();
        let [yaw, pitch] = match (is_flat.x, is_flat.y, is_flat.z) {
            (_, true, _) if is_drawing => [0.0, 89.9],
            (_, true, _) => [0.0, 52.0],
            (_, _, true) => [0.0, 0.0],
            (true, _, _) => [90.0, 0.0],
            _ => [32.0, 36.0_f32],
        }
        .map(f32::to_radians);
        let fitted = Self::fitting(&points, yaw, pitch, aspect);
        let room_for_teeth = if look.shows(Overlay::Comb) { 2.0 * comb::LONGEST_TOOTH as f32 } else { 0.0 };
        Self { radius: fitted.radius * (1.0 + room_for_teeth), ..fitted }
    }

    /// The nearest view from this direction that holds all of `points`, with them in its middle.
    pub(crate) fn fitting(points: &[Vec3], yaw: f32, pitch: f32, aspect: f32) -> Self {
        let mut vantage = Self { focus: Vec3::ZERO, yaw, pitch, radius: STAGE_SIZE as f32 };
        let rotation = vantage.transform().rotation;
        let seen: Vec<_> = points.iter().map(|&point| rotation.inverse() * point).collect();
        let furthest =
            |measure: &dyn Fn(Vec3) -> f32| seen.iter().map(|&point| measure(point)).fold(f32::MIN, f32::max);
        if seen.is_empty() {
            return vantage;
        }
        // On each axis, slide the two sides of the frustum up to the points, and see where they meet.
        let slopes = Vec2::new(aspect, 1.0) * (0.5 * ORBIT_FOV).tan() * FILL;
        let [across, upward] = [0, 1].map(|axis| {
            let [high, low] =
                [1.0, -1.0].map(|side| furthest(&|point| side * point[axis] + slopes[axis] * point.z));
            Vec2::new(0.5 * (high - low), 0.5 * (high + low) / slopes[axis])
        });
        let depth = 0.5 * (furthest(&|point| point.z) - furthest(&|point| -point.z));
        let radius = across.y.max(upward.y) - depth;
        vantage.focus = rotation * Vec3::new(across.x, upward.x, depth);
        // A single point is shown with its surroundings.
        vantage.radius = if radius > 1e-4 { radius } else { 0.4 * STAGE_SIZE as f32 };
        vantage
    }

    /// Steps back and aside until no point lies in the view's lower right corner, which reaches in
    /// by the shares `corner` of its width and height.
    pub(crate) fn clear_of(mut self, corner: Vec2, points: &[Vec3], aspect: f32) -> Self {
        const STEP: f32 = 0.025;
        /// Beyond this the subject would shrink more than the corner hides of it.
        const MOST_STEPS: usize = 8;
        let slopes = Vec2::new(aspect, -1.0) * (0.5 * ORBIT_FOV).tan();
        for _ in 0..MOST_STEPS {
            let camera = self.transform();
            let is_covered = |&point: &Vec3| {
                let seen = camera.rotation.inverse() * (point - camera.translation);
                (seen.xy() / (-seen.z * slopes)).cmpgt(1.0 - 2.0 * corner).all()
            };
            if !points.iter().any(is_covered) {
                break;
            }
            self.focus += camera.rotation * (slopes * self.radius * STEP * FILL).extend(0.0);
            self.radius *= 1.0 + STEP;
        }
        self
    }

    /// The same direction and distance, with the eye at `eye`.
    pub(crate) fn seen_from(self, eye: Vec3) -> Self {
        Self { focus: eye + self.transform().forward() * self.radius, ..self }
    }

    /// Turned to `focus` by the shortest way, with the eye where it is.
    pub(crate) fn turned_to(self, focus: Vec3) -> Self {
        let back = self.transform().translation - focus;
        let yaw = self.yaw + (back.x.atan2(back.z) - self.yaw + PI).rem_euclid(TAU) - PI;
        Self { focus, yaw, pitch: back.y.atan2(back.xz().length()), radius: back.length() }
    }

    pub(crate) fn transform(&self) -> Transform {
        let rotation = Quat::from_rotation_y(self.yaw) * Quat::from_rotation_x(-self.pitch);
        Transform::from_translation(self.focus + rotation * Vec3::Z * self.radius).with_rotation(rotation)
    }
}

/// Points on the stage that outline one item, or all that is visible.
pub(crate) fn outline(shown: &Shown, look: &Look, only: Option<&ItemId>) -> Vec<Vec3> {
    let scene = &shown.scene;
    let is_wanted = |item: &ItemId| only.map_or(!look.hidden.contains(item), |only| only == item);
    let mut points: Vec<DVec3> = Vec::new();
    for item in scene.items().filter(is_wanted) {
        match item.kind {
            ItemKind::Curve => points.extend(scene.curve(&item.name).into_iter().flat_map(curve_outline)),
            ItemKind::Region => {
                let loops = scene.region(&item.name).into_iter().flat_map(|region| region.loops());
                points.extend(loops.flat_map(curve_outline))
            }
            ItemKind::Camera => points
                .extend(scene.camera(&item.name).into_iter().flat_map(|flight| curve_outline(flight.path()))),
            ItemKind::Surface => {
                points.extend(scene.surface(&item.name).into_iter().flat_map(surfaces::outline))
            }
        }
    }
    if only.is_none() {
        points.extend(backdrop::bounds(scene).into_iter().flat_map(corners));
    }
    if points.is_empty() {
        points.extend(corners(whole_bounds(scene)));
    }
    points.into_iter().map(|point| shown.space.point(point)).collect()
}

fn curve_outline(curve: &Curve) -> impl Iterator<Item = DVec3> {
    const SAMPLES: u32 = 128;
    let along = (0..=SAMPLES).map(|k| curve.position(curve.length() * f64::from(k) / f64::from(SAMPLES)));
    let round_globe = curve.sphere().into_iter().flat_map(|sphere| {
        (0..7 * 12).map(move |k| sphere.at_lat_lon(f64::from(k / 12 * 30 - 90), f64::from(k * 30), DVec3::Y))
    });
    along.chain(round_globe)
}

pub(super) fn corners(bounds: Bounds) -> [DVec3; 8] {
    std::array::from_fn(|k| {
        DVec3::select(BVec3::new(k & 1 != 0, k & 2 != 0, k & 4 != 0), bounds.max, bounds.min)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn turning_to_a_point_leaves_the_eye_where_it_is() {
        let vantage = Vantage { focus: Vec3::ONE, yaw: 13.0, pitch: 0.4, radius: 5.0 };
        let turned = vantage.turned_to(Vec3::new(2.0, -1.0, 0.5));
        assert!(turned.transform().translation.distance(vantage.transform().translation) < 1e-4);
        assert!((turned.yaw - vantage.yaw).abs() < PI);
    }

    #[test]
    fn a_fitted_view_is_filled_and_not_overfilled() {
        let points = corners(Bounds { min: DVec3::new(3.0, -1.0, 2.0), max: DVec3::new(9.0, 0.5, 4.0) })
            .map(|p| p.as_vec3());
        for aspect in [0.5, 1.0, 2.4] {
            let view_from_stage =
                Vantage::fitting(&points, 0.6, 0.5, aspect).transform().to_matrix().inverse();
            let reach = |point: &Vec3| {
                let seen = view_from_stage.transform_point3(*point);
                (seen.x.abs() / aspect).max(seen.y.abs()) / -seen.z / (0.5 * ORBIT_FOV).tan()
            };
            assert!((points.iter().map(reach).fold(0.0, f32::max) - FILL).abs() < 1e-4);
        }
    }
}
