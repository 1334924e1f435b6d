//! The fields of each kind of surface.

use bevy::math::{DVec2, DVec3};

use super::{Inspected, points, profile, show_messages};
use crate::geometry::{Bounds, Carry, FrameMode, Transition};
use crate::number::{round_to_digits, round_to_step};
use crate::scene::Scene;
use crate::scene::description::surface::{PrismItem, ProfileItem, SweepItem, TwoRailItem};
use crate::scene::description::{ItemId, SurfaceItem};
use crate::scene::edit::Layout;
use crate::viewer::widgets::form;
use crate::viewer::widgets::form::{Choice, Form, Unit};

pub(super) const FRAMES: &[Choice<FrameMode>] = &[
    (FrameMode::Level, "Level", "The horizon stays level"),
    (FrameMode::RotationMinimizing, "Least roll", "Rotation-minimising: no roll about the tangent"),
    (FrameMode::Frenet, "Frenet", "Up is the binormal, so it banks with the curve's own twist"),
    (FrameMode::Radial, "Radial", "Up is away from the centre of the curve's sphere"),
];

const CARRIES: &[Choice<Carry>] = &[
    (Carry::Rigid, "Rigid", "The profile keeps its shape everywhere"),
    (
        Carry::Blended,
        "Blended",
        "The profile is set at each joint and mixed in between, so it narrows in bends",
    ),
];

const EDGES: &[Choice<Transition>] = &[
    (Transition::Exact, "Exact", "Circular edges: G1"),
    (Transition::Spiral, "Spiral", "Curvature rises from zero, so reflections flow: G2"),
];

/// A closed teardrop of two cubics, in units of its half width.
const DROP: [[f64; 2]; 7] =
    [[0.0, -1.0], [1.4, -1.0], [1.2, 0.4], [0.0, 1.4], [-1.2, 0.4], [-1.4, -1.0], [0.0, -1.0]];

pub(super) fn show(form: &mut Form, subject: &mut Inspected, item: &ItemId) {
    let regions: Vec<String> = subject.description.regions.keys().cloned().collect();
    let Some(surface) = subject.description.surfaces.get_mut(&item.name) else { return };
    match surface {
        SurfaceItem::Sweep(item) => sweep(form, item, &regions),
        SurfaceItem::TwoRail(item) => two_rail(form, item, subject.scene),
        SurfaceItem::RoundedPrism(item) => prism(form, item, subject.scene),
    }
    if let Some(handles) = subject.handles.filter(|handles| handles.layout == Layout::Profile) {
        profile::show(form, subject, item, handles);
        points::closed(form, handles);
    }
    points::list(form, subject, item);
    show_messages(form, subject.scene, item);
}

fn carrying(form: &mut Form, frame: &mut FrameMode, carry: &mut Carry) {
    form.choice("Frame", "Which way is up along the rail", frame, FRAMES);
    form.choice("Carry", "How the cross-section is taken along", carry, CARRIES);
}

fn sweep(form: &mut Form, sweep: &mut SweepItem, regions: &[String]) {
    form.curve("Rail", "The curve along which the profile is swept", &mut sweep.rail);
    carrying(form, &mut sweep.settings.frame, &mut sweep.settings.carry);
    form.flag("Caps", "Closes the ends of an open rail", &mut sweep.caps);
    along(form, "Scale", "Factors on the profile's size", &mut sweep.scale, 1.0, Unit::FACTOR);
    along(form, "Twist", "Clockwise, as seen along the rail", &mut sweep.twist, 0.0, Unit::DEGREES);
    let texts = ["Thickness", "no wall", "A wall inside a closed profile, or on both sides of an open one"];
    let half_width = half_width(&sweep.profile).unwrap_or(round_to_digits(0.02 * form.size, 1));
    form.optional_length(texts, &mut sweep.thickness, 0.2 * half_width / form.size);

    let other_curve = form.curves.iter().find(|&name| *name != sweep.rail).unwrap_or(&sweep.rail).clone();
    form.heading("Profile");
    cross_section(form, &mut sweep.profile, half_width, &other_curve, regions);
    if form.flag("Changes", "Turns into another profile along the rail", &mut sweep.end_profile.is_some()) {
        sweep.end_profile = sweep.end_profile.take().xor(Some(ProfileItem::Circle(half_width)));
    }
    if let Some(end) = &mut sweep.end_profile {
        form.heading("End profile");
        form.scoped("end profile", |form| cross_section(form, end, half_width, &other_curve, regions));
    }
}

/// A new shape starts with this `half_width`, or as this `curve`.
fn cross_section(
    form: &mut Form,
    profile: &mut ProfileItem,
    half_width: f64,
    curve: &str,
    regions: &[String],
) {
    let drop = DROP.map(|[x, y]| DVec2::new(x, y).map(|value| round_to_digits(value * half_width, 3)));
    let mut shapes = vec![
        (ProfileItem::Circle(half_width), "Circle", ""),
        (ProfileItem::Rectangle(2.0 * half_width, half_width), "Rectangle", ""),
        (ProfileItem::Bezier(drop.to_vec()), "Bézier", "A chain of cubics"),
        (ProfileItem::Curve(curve.to_owned()), "Curve", "Any planar curve of the scene"),
    ];
    shapes.extend(
        regions.first().map(|name| (ProfileItem::Region(name.clone()), "Region", "An area with holes")),
    );
    let choices: Vec<_> = shapes
        .iter()
        .map(|(shape, label, tooltip)| (std::mem::discriminant(shape), *label, *tooltip))
        .collect();
    let picked = form.pick("Shape", "The cross-section", std::mem::discriminant(&*profile), &choices);
    if let Some((shape, ..)) =
        shapes.into_iter().find(|(shape, ..)| Some(std::mem::discriminant(shape)) == picked)
    {
        *profile = shape;
    }
    match profile {
        ProfileItem::Circle(radius) => {
            form.distance("Radius", "Of the tube", radius);
        }
        ProfileItem::Rectangle(width, height) => {
            form.distance("Width", "Across the rail", width);
            form.distance("Height", "Along the frame's up", height);
        }
        ProfileItem::Curve(name) => form.curve("Curve", "A planar curve, with x to the right and y up", name),
        ProfileItem::Region(name) => form.name("Region", "With x to the right and y up", name, regions),
        ProfileItem::Bezier(_) => {}
    }
}

fn half_width(profile: &ProfileItem) -> Option<f64> {
    let half_width = match profile {
        ProfileItem::Circle(radius) => *radius,
        ProfileItem::Rectangle(width, _) => 0.5 * width,
        ProfileItem::Bezier(points) => {
            Bounds::around(points.iter().map(|point| point.extend(0.0)))?.size() / 4.0
        }
        ProfileItem::Curve(_) | ProfileItem::Region(_) => return None,
    };
    Some(round_to_digits(half_width, 2)).filter(|&half_width| half_width > 0.0)
}

/// A value at the end of the rail, or a list of values along it. `neutral` changes nothing.
fn along(form: &mut Form, label: &str, tooltip: &str, along: &mut Vec<f64>, neutral: f64, unit: Unit) {
    let mut values = match along[..] {
        [start, end] if start == neutral => vec![end],
        // Such a list has no rows of its own, so it stands as it is until a field replaces it.
        [] | [_] => vec![neutral],
        _ => along.clone(),
    };
    let (count, mut changed) = (values.len(), false);
    for index in 0..count {
        let (label, tooltip) = match count {
            1 => (format!("{label} at end"), format!("{tooltip}. The start is unchanged.")),
            _ => (
                format!("{label} {:.0}%", 100.0 * index as f64 / (count - 1) as f64),
                format!("{tooltip}, this far along the rail"),
            ),
        };
        changed |= form.row(&label, &tooltip, |ui| {
            let Some(value) = values.get_mut(index) else { return false };
            let is_typed = form::number(ui, ui.available_width() - 30.0, value, &unit);
            let (sign, effect) =
                if index == 0 { ("+", "Add a value along the rail") } else { ("−", "Remove this value") };
            let is_clicked = ui.button(sign).on_hover_text(effect).clicked();
            match (is_clicked, index) {
                (false, _) => {}
                (true, 0) if count == 1 => values = vec![neutral, neutral.midpoint(values[0]), values[0]],
                (true, 0) => values.push(values[count - 1]),
                (true, _) => drop(values.remove(index)),
            }
            is_typed || is_clicked
        });
    }
    if changed {
        *along = match values[..] {
            [end] if end == neutral => Vec::new(),
            [end] => vec![neutral, end],
            _ => values,
        };
    }
}

fn prism(form: &mut Form, prism: &mut PrismItem, scene: &Scene) {
    const OWN: &str = "Its own outline";
    let mut base = prism.region.clone();
    let is_changed = form.row("Stands on", "A polygon, or a region of the scene", |ui| {
        let label = base.clone().unwrap_or_else(|| OWN.to_owned());
        form::combo(ui.available_width()).selected_text(label).show_ui(ui, |ui| {
            ui.selectable_value(&mut base, None, OWN);
            for (name, _) in scene.regions() {
                ui.selectable_value(&mut base, Some(name.to_owned()), name);
            }
        });
        base != prism.region
    });
    if is_changed {
        // An outline starts as the box round the region that it replaces.
        let bounds = prism.region.as_ref().and_then(|name| scene.region(name)?.bounds());
        let (min, max) =
            bounds.map_or((DVec3::ZERO, DVec3::splat(form.size)), |bounds| (bounds.min, bounds.max));
        let corners = [[min.x, min.y], [max.x, min.y], [max.x, max.y], [min.x, max.y]];
        let corners = corners.map(|corner| DVec2::from(corner).map(|value| round_to_digits(value, 5)));
        prism.settings.outline = if base.is_none() { corners.to_vec() } else { Vec::new() };
        prism.region = base;
    }
    form.distance("Height", "Along +Z from 0, or along the normal of its region", &mut prism.height);
    form.distance("Radius", "Of every edge", &mut prism.radius);
    form.choice("Transition", "How a face passes into an edge", &mut prism.transition, EDGES);
    form.flag("Cavity", "Makes the inside of a pocket, open at the top", &mut prism.cavity);
}

fn two_rail(form: &mut Form, band: &mut TwoRailItem, scene: &Scene) {
    let [first, second] = &mut band.rails;
    form.curve("First rail", "The curve along one edge", first);
    form.curve("Second rail", "The curve along the other edge", second);
    carrying(form, &mut band.settings.frame, &mut band.settings.carry);
    form.flag("Align", "Turns and reverses the second rail for the least twist", &mut band.settings.align);
    form.flag("Caps", "Fills two closed rails, which makes a solid", &mut band.settings.caps);
    let texts = ["Thickness", "no wall", "A wall inside a closed band, or on both sides of an open one"];
    form.optional_length(texts, &mut band.settings.thickness, 0.005);
    if form.flag(
        "Curved",
        "Bends the line between the rails with two handles at the start",
        &mut band.handles.is_some(),
    ) {
        let [from, to] = band
            .rails
            .each_ref()
            .map(|rail| scene.curve(rail).map_or(DVec3::ZERO, |rail| rail.position(0.0)));
        let handle =
            |share: f64| from.lerp(to, share).map(|value| round_to_step(value, from.distance(to) / 100.0));
        band.handles = band.handles.xor(Some([handle(1.0 / 3.0), handle(2.0 / 3.0)]));
    }
}
