//! The sphere on which a curve lies, with a graticule by which places on it can be read.

use bevy::math::{DMat3, DQuat, DVec3};
use bevy::prelude::*;

use super::drawable::{Drawable, Lines, Paint};
use super::drawn::{DrawPlan, DrawnId};
use super::{Look, Overlay, Shown, StageSpace, palette};
use crate::geometry;
use crate::scene::description::ItemKind;

/// Drawn a little small, so that a camera on the sphere flies above it.
const SHRINK: f64 = 0.99;

/// The labels lie this share of the radius above it.
const LIFT: f64 = 0.001;

/// Degrees between labels. The shader draws a line every half of this.
const LABEL_STEP: i32 = 30;

/// The height of a label's letters, as a share of the radius.
const LETTER: f64 = 0.032;

pub(super) fn plan(plan: &mut DrawPlan, shown: &Shown, look: &Look) {
    let (scene, mut drawn) = (&shown.scene, Vec::new());
    for (name, curve) in scene.curves().filter(|_| look.shows(Overlay::Sphere)) {
        let (item, pole) = (ItemKind::Curve.named(name), scene.up());
        let is_wanted = |sphere: &geometry::Sphere| !look.hidden.contains(&item) && !drawn.contains(sphere);
        let Some(sphere) = curve.sphere().filter(is_wanted) else { continue };
        drawn.push(sphere);
        let inputs = scene.revision(&item);
        plan.add(DrawnId::Labels(item.clone()), inputs, None, move |space| labels(sphere, pole, space));
        plan.add(DrawnId::Overlay(item, Overlay::Sphere), inputs, None, move |space| {
            ball(sphere, pole, space)
        });
    }
}

fn ball(sphere: geometry::Sphere, pole: DVec3, space: &StageSpace) -> Drawable {
    let scale = Vec3::splat((sphere.radius * SHRINK * space.scale) as f32);
    let placement = Transform::from_translation(space.point(sphere.center)).with_scale(scale);
    let meridian = space.direction((sphere.at_lat_lon(0.0, 0.0, pole) - sphere.center).normalize());
    Drawable::Solid { mesh: Sphere::new(1.0).mesh().uv(128, 64), placement, paint: Paint::Globe { meridian } }
}

/// Each stands north-east of the crossing that it names.
fn labels(sphere: geometry::Sphere, pole: DVec3, space: &StageSpace) -> Lines {
    let raised = geometry::Sphere { radius: sphere.radius * (SHRINK + LIFT), ..sphere };
    let (mut lines, height) = (Lines::new(1.2), LETTER * sphere.radius);
    for latitude in (-2..=2).map(|step| step * LABEL_STEP) {
        // The meridians crowd towards the poles.
        let step = if latitude.abs() > 45 { 2 * LABEL_STEP } else { LABEL_STEP };
        for longitude in (1..=360 / step).map(|count| count * step - 180) {
            let crossing = raised.at_lat_lon(latitude.into(), longitude.into(), pole);
            let outward = (crossing - sphere.center).normalize();
            let east = pole.cross(outward).normalize();
            let north = outward.cross(east);
            let facing = space.rotation * DQuat::from_mat3(&DMat3::from_cols(east, north, outward));
            lines.strokes.text(
                Isometry3d::new(
                    space.point(crossing + (0.4 * east + 0.3 * north) * height),
                    facing.as_quat(),
                ),
                &place_name(latitude, longitude),
                (height * space.scale) as f32,
                Vec2::splat(-0.5),
                palette::GRATICULE,
            );
        }
    }
    // The text is flat, and would stick out at the rim.
    let (center, radius) = (space.point(sphere.center), (raised.radius * space.scale) as f32);
    for point in lines.strokes.strip_positions.iter_mut().filter(|point| point.is_finite()) {
        *point = center + (*point - center).normalize() * radius;
    }
    lines
}

fn place_name(latitude: i32, longitude: i32) -> String {
    let named = |degrees: i32, [positive, negative]: [char; 2]| {
        format!("{}{}", degrees.abs(), if degrees >= 0 { positive } else { negative })
    };
    format!("{} {}", named(latitude, ['N', 'S']), named(longitude, ['E', 'W']))
}
