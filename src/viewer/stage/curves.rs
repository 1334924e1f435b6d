//! Draws curves and their overlays. Each thins out as its curve grows.

use bevy::math::DVec3;
use bevy::prelude::*;

use super::comb::{Tooth, comb};
use super::drawable::{DotStyle, Drawable, Lines, thinned};
use super::drawn::{DrawPlan, DrawnId};
use super::{Look, Overlay, STAGE_SIZE, Shown, StageSpace, View, palette};
use crate::geometry::curve::Location;
use crate::geometry::{Curve, Frames};
use crate::scene::description::ItemKind;

/// A drawn curve is within this share of its size of the true one, unless it is thinned.
const TOLERANCE: f64 = 2e-5;

const MOST_CORNERS: usize = 40_000;
const MOST_POINTS: usize = 4_000;

pub(super) fn plan(plan: &mut DrawPlan, shown: &Shown, look: &Look) {
    let scene = &shown.scene;
    let ridden = shown.ridden(look);
    let has_set = scene.surfaces().next().is_some() || scene.backdrop().next().is_some();
    for (name, built) in scene.curves.built() {
        let (item, curve) = (ItemKind::Curve.named(name), &built.curve);
        if look.hidden.contains(&item) {
            continue;
        }
        let index = scene.source.description.curves.get_index_of(name).unwrap_or(0);
        let (inputs, color) = ((scene.revision(&item), index), palette::curve(index));
        let mut add = |slot, only, draw: fn(&Curve, &StageSpace, Srgba) -> Drawable| {
            let curve = curve.clone();
            plan.add(slot, inputs, only, move |space| draw(&curve, space, color));
        };

        // A shot shows its set, not the paths laid through it; and a path is no sight from on it.
        let is_ridden = ridden.is_some_and(|(_, flight)| flight.path().is_same(curve));
        add(DrawnId::Body(item.clone()), (has_set || is_ridden).then_some(View::Orbit), line);
        if has_set {
            // A rail inside its tube is no news, but a path behind a wall must be found.
            let draw = if scene.surfaces().next().is_some() { ghost::<22> } else { ghost::<60> };
            add(DrawnId::Ghost(item.clone()), Some(View::Orbit), draw);
        }
        for (overlay, draw) in [
            (Overlay::Points, points as fn(&_, &_, _) -> _),
            (Overlay::Polygon, polygon),
            (Overlay::Comb, curvature_comb),
        ] {
            if look.shows(overlay) {
                add(DrawnId::Overlay(item.clone(), overlay), Some(View::Orbit), draw);
            }
        }
        if let Some(corners) = built.facts.frame.clone().filter(|_| look.shows(Overlay::ArcFrame)) {
            plan.add(
                DrawnId::Overlay(item.clone(), Overlay::ArcFrame),
                inputs,
                Some(View::Orbit),
                move |space| {
                    let kept = thinned(corners.len(), MOST_CORNERS).map(|index| corners[index]);
                    Lines::new(1.2).with_strip(on_stage(kept, space), palette::BINORMAL.with_alpha(0.7))
                },
            );
        }
    }

    if let Some((name, flight)) = ridden.filter(|_| look.shows(Overlay::Frames)) {
        let (item, flight) = (ItemKind::Camera.named(name), flight.clone());
        let inputs = scene.revision(&item);
        plan.add(DrawnId::Overlay(item, Overlay::Frames), inputs, Some(View::Orbit), move |space| {
            frames(flight.frames(), space)
        });
    }
}

/// The corners of a polyline that looks like the curve.
pub(crate) fn polyline(curve: &Curve) -> Vec<DVec3> {
    let segments = curve.segments().len();
    let fine = TOLERANCE * curve.bounds().size();
    let fits = |tolerance: &f64| curve.flat_count(*tolerance).is_ok_and(|count| count <= MOST_CORNERS);
    match [1.0, 10.0, 100.0]
        .map(|factor| fine * factor)
        .into_iter()
        .filter(|_| segments < MOST_CORNERS)
        .find(fits)
    {
        Some(tolerance) => curve.flatten(tolerance).collect(),
        None => thinned(segments, MOST_CORNERS)
            .map(Location::start_of)
            .chain([curve.end()])
            .map(|at| curve.position_at(at))
            .collect(),
    }
}

pub(super) fn on_stage(
    points: impl IntoIterator<Item = DVec3>,
    space: &StageSpace,
) -> impl Iterator<Item = Vec3> {
    points.into_iter().map(|point| space.point(point))
}

fn line(curve: &Curve, space: &StageSpace, color: Srgba) -> Drawable {
    Lines::new(2.6).with_strip(on_stage(polyline(curve), space), color).into()
}

fn ghost<const PERCENT: u8>(curve: &Curve, space: &StageSpace, color: Srgba) -> Drawable {
    Lines::new(1.4)
        .on_top()
        .with_strip(on_stage(polyline(curve), space), color.with_alpha(f32::from(PERCENT) / 100.0))
        .into()
}

fn points(curve: &Curve, space: &StageSpace, color: Srgba) -> Drawable {
    let points = curve.control_points();
    // Crowded points shrink, so that they do not hide their curve.
    let pale = color.mix(&Srgba::WHITE, 0.55);
    let (style, color) = match points.len() {
        ..=100 => (DotStyle::Marker { radius: 5.0 }, pale),
        101..=300 => (DotStyle::Marker { radius: 3.5 }, pale),
        _ => (DotStyle::Speck { radius: 2.0 }, color),
    };
    let dots = thinned(points.len(), MOST_POINTS).map(|index| (space.point(points[index]), color.into()));
    Drawable::dots(dots, style)
}

fn polygon(curve: &Curve, space: &StageSpace, _: Srgba) -> Drawable {
    let points = curve.control_points();
    let last = if curve.is_closed() { points.first() } else { points.last() };
    let corners = thinned(points.len(), MOST_CORNERS).map(|index| points[index]).chain(last.copied());
    Lines::new(1.2).with_strip(on_stage(corners, space), palette::CONSTRUCTION).into()
}

fn curvature_comb(curve: &Curve, space: &StageSpace, color: Srgba) -> Drawable {
    const TEETH: usize = 360;
    const MOST_TEETH: usize = 4_000;
    let segments = curve.segments().len();
    let teeth = thinned(segments, MOST_TEETH / 2)
        .flat_map(|segment| {
            let share = curve.segment_length(segment) / curve.length();
            let steps = ((share * TEETH as f64) as usize).max(if segments < TEETH / 4 { 4 } else { 1 });
            (0..=steps).map(move |step| curve.point_at(Location { segment, u: step as f64 / steps as f64 }))
        })
        .map(|point| Tooth { root: point.position, curvature_vector: point.curvature_vector });
    comb(&[teeth.collect()], curve.bounds().size(), space, color).into()
}

fn frames(frames: &Frames, space: &StageSpace) -> Lines {
    const COUNT: u32 = 96;
    let reach = 0.028 * STAGE_SIZE as f32;
    let mut lines = Lines::new(1.6);
    for k in 0..=COUNT {
        let frame = frames.frame(frames.curve().length() * f64::from(k) / f64::from(COUNT));
        for (axis, color) in [(frame.up, palette::BINORMAL), (-frame.right(), palette::NORMAL)] {
            lines.strokes.ray(space.point(frame.position), space.direction(axis) * reach, color);
        }
    }
    lines
}
