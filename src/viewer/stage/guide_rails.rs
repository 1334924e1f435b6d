//! A track under the ridden camera.
//!
//! From on a curve the curve itself is a line through the eye, and says nothing. Two rails and
//! their ties, a little below, show the bends and the roll ahead.

use bevy::prelude::*;

use super::drawable::Lines;
use super::drawn::{DrawPlan, DrawnId};
use super::{Look, Overlay, Shown, StageSpace, View, palette};
use crate::geometry::Frames;
use crate::scene::description::ItemKind;

const MOST_TIES: f64 = 4_000.0;
const RAIL_STEPS_PER_TIE: usize = 3;

pub(super) fn plan(plan: &mut DrawPlan, shown: &Shown, look: &Look) {
    let scene = &shown.scene;
    let is_bare = scene.surfaces().next().is_none() && scene.backdrop().next().is_none();
    let Some((name, flight)) = shown.ridden(look) else { return };
    if is_bare && look.shows(Overlay::GuideRails) && flight.path().length() > 0.0 {
        let (item, flight) = (ItemKind::Camera.named(name), flight.clone());
        let inputs = scene.revision(&item);
        plan.add(DrawnId::Overlay(item, Overlay::GuideRails), inputs, Some(View::Ride), move |space| {
            track(flight.frames(), space)
        });
    }
}

fn track(frames: &Frames, space: &StageSpace) -> Lines {
    let length = frames.curve().length();
    let drop = drop(frames);
    let steps = (length / (0.6 * drop)).clamp(1.0, MOST_TIES) as usize * RAIL_STEPS_PER_TIE;
    let rungs: Vec<_> = (0..=steps)
        .map(|step| {
            let frame = frames.frame(length * step as f64 / steps as f64);
            [-0.55, 0.55].map(|side| space.point(frame.position + (frame.right() * side - frame.up) * drop))
        })
        .collect();
    let mut lines = Lines::new(2.2);
    for &[left, right] in rungs.iter().step_by(RAIL_STEPS_PER_TIE) {
        lines.strokes.line(left, right, palette::CONSTRUCTION.with_alpha(0.3));
    }
    [0, 1]
        .into_iter()
        .fold(lines, |lines, side| lines.with_strip(rungs.iter().map(|rung| rung[side]), palette::curve(0)))
}

/// How far below the camera the track runs: little beside the scene and beside nearly all bends.
fn drop(frames: &Frames) -> f64 {
    const PROBES: usize = 200;
    let curve = frames.curve();
    let mut curvatures: Vec<_> =
        (0..PROBES).map(|k| curve.point(curve.length() * k as f64 / PROBES as f64).curvature()).collect();
    curvatures.sort_by(f64::total_cmp);
    let beside_globe = curve.sphere().map_or(f64::INFINITY, |sphere| 0.008 * sphere.radius);
    (0.09 / curvatures[PROBES * 95 / 100])
        .min(curve.bounds().size() / 70.0)
        .min(beside_globe)
        .max(curve.length() / MOST_TIES)
}
