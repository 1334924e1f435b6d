//! Draws paths, frames and keys, for debugging.

use bevy::color::palettes::tailwind;
use bevy::math::DVec3;
use bevy::prelude::*;

use super::ArcrailSystems;
use super::placement::{Hierarchy, PathSpace};
use crate::geometry::{Curve, Flight};

/// Lines for each segment of a path, and for a whole one at the most.
const LINES: [usize; 2] = [24, 4096];

/// A flight shows so many frames, evenly in time, so that their spacing shows its speed.
const FRAMES: u32 = 48;

/// More points or keys than this would be a blur.
const MOST_MARKS: usize = 300;

/// The length of a frame's axes as a share of its path's size. Marks are sized by it too.
const AXIS_LENGTH: f64 = 0.03;

/// Draws every curve with its points, and the frames and keys of every flight.
#[derive(Clone, Copy, Debug, Default)]
pub struct ArcrailGizmosPlugin;

impl Plugin for ArcrailGizmosPlugin {
    fn build(&self, app: &mut App) {
        app.init_gizmo_group::<ArcrailGizmos>().add_systems(PostUpdate, draw.after(ArcrailSystems::Fly));
    }
}

/// What [`ArcrailGizmosPlugin`] draws. It is a group in Bevy's `GizmoConfigStore`; `None` hides a part.
#[derive(GizmoConfigGroup, Reflect, Clone, Debug)]
#[non_exhaustive]
pub struct ArcrailGizmos {
    /// The colour of curves and their control points.
    pub paths: Option<Color>,
    /// The colour of the frames along flights: a line ahead, and a shorter one up.
    pub frames: Option<Color>,
    /// The colour of the keys of flights.
    pub keys: Option<Color>,
}

impl Default for ArcrailGizmos {
    fn default() -> Self {
        let [paths, frames, keys] =
            [tailwind::AMBER_400, tailwind::SKY_400, tailwind::ROSE_400].map(|color| Some(color.into()));
        Self { paths, frames, keys }
    }
}

fn draw(
    mut gizmos: Gizmos<ArcrailGizmos>,
    (hierarchy, transforms): (Hierarchy, Query<&Transform>),
    curves: Query<(Entity, &Curve)>,
    flights: Query<(Entity, &Flight, Option<&ChildOf>)>,
) {
    let ArcrailGizmos { paths, frames, keys } = *gizmos.config_ext;
    let space =
        |path: Option<Entity>| hierarchy.space(path?, None, |entity| transforms.get(entity).ok().copied());
    let to_world = |space: Option<PathSpace>| {
        let origin = hierarchy.origin.0;
        move |point: DVec3| space.unwrap_or(PathSpace::SAME).point(point - origin)
    };
    let radius =
        |place: &dyn Fn(DVec3) -> Vec3, at: DVec3, size: f64| place(at).distance(place(at + DVec3::X * size));

    for (entity, curve) in &curves {
        let Some(color) = paths else { break };
        let (place, lines) =
            (to_world(space(Some(entity))), (LINES[0] * curve.segments().len()).min(LINES[1]));
        let along = (0..=lines).map(|k| place(curve.position(curve.length() * k as f64 / lines as f64)));
        gizmos.linestrip(along, color);
        for &point in curve.control_points().iter().filter(|_| curve.control_points().len() <= MOST_MARKS) {
            gizmos.cross(
                place(point),
                radius(&place, point, 0.3 * AXIS_LENGTH * curve.bounds().size()),
                color,
            );
        }
    }
    for (entity, flight, parent) in &flights {
        let place = to_world(space(hierarchy.path_of(entity)).or_else(|| space(parent.map(ChildOf::parent))));
        let size = AXIS_LENGTH * flight.path().bounds().size();
        if let Some(color) = frames {
            for pose in (0..=FRAMES).map(|k| flight.pose(flight.seconds() * f64::from(k) / f64::from(FRAMES)))
            {
                let tips = [0.5 * DVec3::Y, DVec3::ZERO, DVec3::NEG_Z];
                gizmos.linestrip(tips.map(|tip| place(pose.position + pose.rotation * tip * size)), color);
            }
        }
        if let Some(color) = keys.filter(|_| flight.key_times().len() <= MOST_MARKS) {
            for at in flight.key_times().iter().map(|times| flight.pose(times.arrival).position) {
                gizmos.sphere(place(at), radius(&place, at, 0.4 * size), color);
            }
        }
    }
}
