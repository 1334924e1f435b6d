//! The fields of each kind of curve.

use bevy::math::DVec3;

use super::{Inspected, points, show_messages};
use crate::formats::read::InputFormat;
use crate::geometry::{ArcMethod, Blend, Corner, Ends, Rounded, Spline, Transition};
use crate::limits::{MAX_COORDINATE, MAX_PARTS};
use crate::number::round_to_digits;
use crate::scene::description::curve::OnSphereItem;
use crate::scene::description::{CurveItem, FileItem, ItemId, ItemKind};
use crate::scene::edit::CurveKind;
use crate::viewer::widgets::form;
use crate::viewer::widgets::form::{Choice, Form, Unit};
use crate::viewer::workspace::actions::Action;
use crate::viewer::workspace::selection::Selection;

const BLENDS: &[Choice<Blend>] = &[
    (Blend::Angle, "Angle", "Turns one arc into the next: G2, and no hairpins"),
    (Blend::Position, "Position", "Mixes the arcs' positions: G2, but it can make a hairpin"),
    (Blend::Linear, "Linear", "Mixes the arcs' positions linearly: G1"),
];

const ENDS: &[Choice<Ends>] = &[
    (Ends::Circular, "Circular", "The end carries on round the neighbouring circle"),
    (Ends::Natural, "Natural", "The end straightens out"),
];

const TRANSITIONS: &[Choice<Transition>] = &[
    (Transition::Blended, "Blended", "Blended circles: G2, with a curvature that overshoots"),
    (Transition::Spiral, "Spiral", "Euler spirals: G2, with monotone curvature"),
    (Transition::Exact, "Exact", "Plain lines and arcs: G1"),
];

const METHODS: &[Choice<ArcMethod>] = &[
    (ArcMethod::Easy, "Easy", "Points anywhere along the curve"),
    (ArcMethod::Expert, "Expert", "Points in turn at the end of an arc, and inside the next"),
];

pub(super) fn show(form: &mut Form, subject: &mut Inspected, item: &ItemId) {
    let Some(curve) = subject.description.curves.get_mut(&item.name) else { return };
    show_kind(form, curve);
    if let Some(handles) = subject.handles {
        points::closed(form, handles);
    }
    match curve {
        CurveItem::Spline(spline) => {
            blending(form, spline);
            if spline.clearance.is_some() || !subject.description.backdrop.is_empty() {
                clearance(form, &mut spline.clearance);
            }
            if spline.clearance.is_some() {
                form.buttons(&[(Action::FixRoute.label(), Action::FixRoute)]);
            }
        }
        CurveItem::OnSphere(tour) => on_sphere(
            form,
            tour,
            subject.handles.map_or(&[], |handles| &handles.positions),
            subject.description.up.vector(),
        ),
        CurveItem::Rounded(pipe) => rounded(form, pipe),
        CurveItem::ArcSpline(arcs) => {
            form.choice("Method", "What the points stand for", &mut arcs.method, METHODS);
            form.flag("Arcs only", "Replaces each straight piece by tangent arcs", &mut arcs.arcs_only);
        }
        CurveItem::Bezier(_) => {}
        CurveItem::Offset(offset) => {
            form.curve("Curve", "The planar curve beside which this one runs", &mut offset.curve);
            let unit = Unit {
                range: -MAX_COORDINATE..=MAX_COORDINATE,
                ..form.length(offset.distance.abs().max(0.05 * form.size))
            };
            form.number("Distance", "Positive is to the right of travel", &mut offset.distance, unit);
            form.optional_length(
                ["Tolerance", "default", "The greatest distance from the true offset"],
                &mut offset.tolerance,
                1e-5,
            );
        }
        CurveItem::File(file) => from_file(form, file),
    }
    points::list(form, subject, item);
    show_point(form, subject, item);
    show_messages(form, subject.scene, item);
    form.ui.add_space(4.0);
    form.buttons(&[("Compare with other splines", Action::ToggleCompare)]);
}

fn show_kind(form: &mut Form, curve: &CurveItem) {
    let choice =
        |kind: CurveKind| (Some(kind), Action::AddCurve(kind).label(), Action::AddCurve(kind).explanation());
    let own = curve.kind().map_or((None, "From a file", "The points of a point, pose or track file"), choice);
    let mut choices: Vec<_> =
        CurveKind::ALL.into_iter().filter(|kind| kind.follows_points()).map(choice).collect();
    choices.extend((!choices.contains(&own)).then_some(own));
    let picked = form.pick("Kind", "Another kind of curve keeps the same points", own.0, &choices);
    form.actions.extend(picked.flatten().map(Action::Convert));
}

fn fair(form: &mut Form, fair: &mut bool) {
    form.flag("Fair", "The smoothest curve through the points: G3, with the least change of curvature", fair);
}

fn clearance(form: &mut Form, clearance: &mut Option<f64>) {
    let texts = ["Clearance", "not routed", "Goes round the backdrop, and stays this far from it"];
    form.optional_length(texts, clearance, 0.01);
}

fn blending(form: &mut Form, Spline { fair: is_fair, blend, ends, corridor, .. }: &mut Spline) {
    fair(form, is_fair);
    if !*is_fair {
        form.choice("Blend", "How the curve passes from one circle to the next", blend, BLENDS);
    }
    form.choice("Ends", "The shape at an open end, and beside a sharp point", ends, ENDS);
    let texts = [
        "Corridor",
        "no limit",
        "The furthest that the curve may stray from the straight lines between its points",
    ];
    form.optional_length(texts, corridor, 0.02);
}

fn on_sphere(form: &mut Form, tour: &mut OnSphereItem, positions: &[DVec3], pole: DVec3) {
    blending(form, tour);
    let ways = [(true, "Latitude, longitude", ""), (false, "Coordinates", "")];
    if let Some(as_places) =
        form.pick("Points as", "How the scene lists the points", tour.points.is_empty(), &ways)
    {
        let sphere = tour.sphere();
        let place = |&point| sphere.lat_lon(point, pole).map(|angle| round_to_digits(angle, 12)).into();
        tour.lat_lon = as_places.then(|| positions.iter().map(place).collect());
        tour.points = positions.iter().filter(|_| !as_places).copied().collect();
    }
    let (mut sphere, unit) = (tour.sphere(), form.coordinate());
    if form.distance("Radius", "The sphere's radius", &mut sphere.radius)
        | form.vector("Centre", "The sphere's centre", &mut sphere.center, unit)
    {
        tour.set_sphere(sphere);
    }
}

fn rounded(form: &mut Form, pipe: &mut Rounded) {
    let mut rule = Some(pipe.radius);
    corner(form, "Corners", "The rule for each corner that has none of its own", &mut rule, false);
    pipe.radius = rule.unwrap_or_default();
    let percent = Unit::new("%", 0.5, 0.0, 100.0);
    form.defaulted(
        "Rounding",
        "How much of their fair share the automatic corners take",
        &mut pipe.rounding,
        100.0,
        percent,
    );
    form.choice("Transition", "How a line passes into an arc", &mut pipe.transition, TRANSITIONS);
    form.optional_length(
        ["Ease", "a tenth of the radius", "Half the length of a transition"],
        &mut pipe.ease,
        0.005,
    );
}

fn corner(form: &mut Form, label: &str, tooltip: &str, rule: &mut Option<Corner>, may_be_absent: bool) {
    let radius =
        if let Some(Corner::Radius(radius)) = *rule { radius } else { round_to_digits(0.03 * form.size, 1) };
    let choices = [
        (None, "As the others", "The curve's own rule"),
        (Some(Corner::Auto), "Auto", "A fair share of its two legs"),
        (Some(Corner::Radius(radius)), "Radius", "A given radius; 0 keeps the corner sharp"),
        (Some(Corner::JoinBack), "Join back", "The bend starts where the one before it ends"),
        (Some(Corner::JoinAhead), "Join ahead", "The bend ends where the next one starts"),
    ];
    let unit = Unit { suffix: "", ..form.length(radius) };
    form.row(label, tooltip, |ui| {
        let width = form::share_of_row(ui, if matches!(rule, Some(Corner::Radius(_))) { 2 } else { 1 });
        let is_picked = form::choice(ui, width, rule, &choices[usize::from(!may_be_absent)..]);
        is_picked
            || if let Some(Corner::Radius(radius)) = rule {
                form::number(ui, ui.available_width(), radius, &unit)
            } else {
                false
            }
    });
}

fn from_file(form: &mut Form, file: &mut FileItem) {
    form.path("Relative to the scene's folder", &mut file.path);
    form.index("Part", "Which of the file's paths, counted from 0", &mut file.part, MAX_PARTS);
    let closings = [(None, "Detected", ""), (Some(true), "Yes", ""), (Some(false), "No", "")];
    form.choice("Closed", "Whether the path is a loop", &mut file.closed, &closings);
    let texts = [
        "Simplify",
        "chosen from the data",
        "The furthest that a point may be left from the curve; 0 keeps every point",
    ];
    form.optional_length(texts, &mut file.simplify, 1e-3);
    let texts = [
        "Corridor",
        "chosen from the data",
        "The furthest that the curve may stray from its polyline; 0 is no limit",
    ];
    form.optional_length(texts, &mut file.corridor, 0.02);
    fair(form, &mut file.fair);
    clearance(form, &mut file.clearance);
    let mut columns = file.columns.clone().unwrap_or_default();
    if form.text(
        "Columns",
        "Which columns of a table hold what, as in x=East,y=North",
        &mut columns,
        "detected",
    ) {
        file.columns = Some(columns).filter(|columns| !columns.trim().is_empty());
    }
    let named = InputFormat::NAMED.iter().map(|&(format, name)| (Some(format), name, ""));
    let formats: Vec<_> = [(None, "Detected", "")].into_iter().chain(named).collect();
    form.choice("Format", "What the file holds", &mut file.format, &formats);
    form.buttons(&[("Copy its points here, to edit them", Action::Convert(CurveKind::Spline))]);
}

/// What the selected point has besides its place.
fn show_point(form: &mut Form, subject: &mut Inspected, item: &ItemId) {
    let Some(index) = subject.selection.point else { return };
    let curve = &mut subject.description.curves[&item.name];
    form.heading(&format!("Point {index}"));
    if let Some(sharp) = curve.sharp_mut()
        && form.flag("Sharp", "Makes a deliberate corner here", &mut sharp.contains(&index))
    {
        let count = sharp.len();
        sharp.retain(|&other| other != index);
        if sharp.len() == count {
            sharp.insert(sharp.partition_point(|&other| other < index), index);
        }
    }
    if let CurveItem::Rounded(pipe) = curve {
        let mut rule = pipe.corners.remove(&index);
        corner(form, "Corner", "How this corner is rounded", &mut rule, true);
        pipe.corners.extend(rule.map(|rule| (index, rule)));
    }
    for (name, camera) in
        subject.description.cameras.iter_mut().filter(|(_, camera)| camera.path == item.name)
    {
        let has_key = camera.keys.iter().any(|key| key.point == index);
        let label =
            format!("{} key of {}", if has_key { "Edit the" } else { "Add a" }, ItemKind::Camera.named(name));
        if form.button(&label, "A key sets the time, a hold, roll, field of view or rotation at this point") {
            *subject.selection = Selection::of_key(name, camera.key_at(index));
            form.changed |= !has_key;
        }
    }
}
