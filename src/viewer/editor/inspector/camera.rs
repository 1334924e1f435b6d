//! The fields of a camera and of its keys.

use bevy::math::{DQuat, DVec3, EulerRot};
use bevy_egui::egui::{self, RichText};

use super::surface::FRAMES;
use super::{Inspected, points, show_messages};
use crate::geometry::{Chase, Flight, Key, Pace, Shot};
use crate::number::{round_to_digits, round_to_step};
use crate::scene::description::camera::LookAtItem;
use crate::scene::description::{CameraItem, ItemId, ItemKind, Point};
use crate::viewer::stage::whole_bounds;
use crate::viewer::widgets::form::{Form, ROW_HEIGHT, Unit};
use crate::viewer::widgets::{form, theme};
use crate::viewer::workspace::actions::Action;

pub(super) fn show(form: &mut Form, subject: &mut Inspected, item: &ItemId) {
    let (flight, middle) = (subject.scene.camera(&item.name), whole_bounds(subject.scene).center());
    let Some(camera) = subject.description.cameras.get_mut(&item.name) else { return };
    form.main_button(Action::AddKey);
    pace(form, camera, flight);
    motion(form, camera);
    list_keys(form, subject, item, flight);
    form.scoped(subject.selection.key, |form| show_key(form, subject, item, flight));

    form.heading("Whole shot");
    let camera = &mut subject.description.cameras[&item.name];
    form.curve("Path", "The curve that the camera follows", &mut camera.path);
    form.defaulted(
        "Field of view",
        "Vertical; keys can change it",
        &mut camera.fov,
        Shot::DEFAULT_FOV,
        Unit::FOV,
    );
    let texts = [
        "Field height",
        "by field of view",
        "Zooms so that this height, at the target, always fills the picture",
    ];
    let was_set = camera.field_height.is_some();
    form.optional_length(texts, &mut camera.field_height, 0.2);
    if camera.field_height.is_some() && !was_set {
        camera.fov = None;
        camera.keys.iter_mut().for_each(|key| key.fov = None);
    }
    let ratio = Unit::new(" : 1", 0.005, 0.05, 20.0);
    form.defaulted(
        "Aspect",
        "The picture's width over its height",
        &mut camera.aspect,
        Shot::DEFAULT_ASPECT,
        ratio,
    );
    form.choice("Frame", "Which way is up, where no key sets the rotation", &mut camera.frame, FRAMES);
    let (tooltip, rate) =
        ("The fastest that the frame may roll; 0 is no limit", Unit::new("°/s", 1.0, 0.0, 1e6));
    form.defaulted("Roll limit", tooltip, &mut camera.max_roll_rate, Shot::DEFAULT_MAX_ROLL_RATE, rate);
    if camera.chase.is_none() {
        aim(form, camera, middle);
    }
    chase(form, camera, flight);
    if camera.clearance.is_some() || subject.scene.backdrop().next().is_some() {
        let texts = [
            "Clearance",
            "only not through it",
            "Warns where the camera comes nearer than this to the backdrop",
        ];
        form.optional_length(texts, &mut camera.clearance, 0.01);
    }
    points::list(form, subject, item);
    show_messages(form, subject.scene, item);
}

fn pace(form: &mut Form, camera: &mut CameraItem, flight: Option<&Flight>) {
    let seconds = camera.seconds.or(flight.map(Flight::seconds)).unwrap_or(Shot::DEFAULT_SECONDS);
    let speed = camera
        .speed
        .or(flight.map(|flight| round_to_digits(flight.path().length() / seconds, 3)))
        .unwrap_or(1.0);
    let speed_unit = Unit { suffix: " u/s", ..form.length(speed) };
    form.row(
        "Length",
        "The length of the shot, whose key times stretch with it, or its speed in scene units a second",
        |ui| {
            let mut has_speed = camera.speed.is_some();
            let is_picked =
                form::choice(ui, 84.0, &mut has_speed, &[(false, "Duration", ""), (true, "Speed", "")]);
            let (mut value, unit) = if has_speed {
                (speed, speed_unit)
            } else {
                (seconds, Unit { range: 0.01..=1e9, ..Unit::SECONDS })
            };
            let changed = form::number(ui, ui.available_width(), &mut value, &unit) || is_picked;
            if changed && has_speed {
                (camera.seconds, camera.speed) = (None, Some(value));
            } else if changed {
                camera.stretch(seconds, value);
            }
            changed
        },
    );
}

fn motion(form: &mut Form, camera: &mut CameraItem) {
    let paces = [
        (Pace::Distance, "Even speed", "The camera covers the same distance in each second"),
        (Pace::View, "Even picture", "The picture changes as much in each second, counting turn and zoom"),
    ];
    form.choice("Pace", "How the time is shared where keys give none", &mut camera.pace, &paces);
    let texts = ["Smooth", "no", "Spreads each change of speed, turn, roll and zoom over this long"];
    form.optional(texts, &mut camera.smooth, 1.0, Unit { range: 0.01..=1e9, ..Unit::SECONDS });
    let tooltip = "How gently the shot starts and ends, from 0 (at full speed) to 1 (at rest)";
    form.number("Gentle ends", tooltip, &mut camera.ease, Unit::new("", 0.01, 0.0, 1.0));
}

fn chase(form: &mut Form, camera: &mut CameraItem, flight: Option<&Flight>) {
    if form.flag(
        "Chase",
        "The path is a subject's, which the camera follows and looks at",
        &mut camera.chase.is_some(),
    ) && camera.chase.take().is_none()
    {
        form.actions.push(Action::Chase);
    }
    let Some(Chase { behind, above, right, .. }) = &mut camera.chase else { return };
    let size = flight.map_or(form.size, |flight| flight.path().bounds().size());
    for (label, value) in [("    Behind", behind), ("    Above", above), ("    Right", right)] {
        let unit = Unit { suffix: " units", speed: size / 1000.0, ..form.coordinate() };
        form.number(label, "From the subject to the camera", value, unit);
    }
}

fn aim(form: &mut Form, camera: &mut CameraItem, middle: DVec3) {
    let point = LookAtItem::Point([Point(middle.map(|value| round_to_step(value, form.size / 100.0)))]);
    let curve = LookAtItem::Curve(
        form.curves.iter().find(|&name| *name != camera.path).unwrap_or(&camera.path).clone(),
    );
    let (point, curve) = match &camera.look_at {
        Some(own @ LookAtItem::Point(_)) => (own.clone(), curve),
        Some(own @ LookAtItem::Curve(_)) => (point, own.clone()),
        None => (point, curve),
    };
    let choices = [
        (None, "Ahead, or as keyed", "Along the path, unless keys set the rotation"),
        (Some(point), "A point", "A fixed point stays in the middle of the picture"),
        (Some(curve), "A moving target", "A target travels another curve during the shot"),
    ];
    form.choice("Look at", "What the camera is aimed at", &mut camera.look_at, &choices);
    if let Some(LookAtItem::Curve(name)) = &mut camera.look_at {
        form.curve("Target", "The curve that the target travels", name);
    }
}

fn list_keys(form: &mut Form, subject: &mut Inspected, item: &ItemId, flight: Option<&Flight>) {
    let keys = &subject.description.cameras[&item.name].keys;
    if keys.is_empty() {
        return;
    }
    form.heading(&format!("{} {}", keys.len(), if keys.len() == 1 { "key" } else { "keys" }));
    points::rows(
        form.ui,
        "keys",
        keys.len(),
        subject.selection.key.filter(|_| subject.is_new),
        |ui, index| {
            let time = flight
                .and_then(|flight| flight.key_times().get(index))
                .map(|times| format!("{:.2} s", times.arrival));
            let is_selected = subject.selection.key == Some(index);
            let entry = egui::Button::selectable(is_selected, format!("Key {index}"))
                .right_text(RichText::new(time.unwrap_or_default()).weak());
            let entry = ui
                .add_sized([ui.available_width(), ROW_HEIGHT], entry)
                .on_hover_text("Double-click to look through it");
            if entry.clicked() {
                (subject.selection.key, subject.selection.point) = (Some(index), None);
                form.actions.push(if entry.double_clicked() {
                    Action::LookThroughKey
                } else {
                    Action::GoToKey
                });
            }
        },
    );
    if keys.len() == 1 && flight.is_some_and(|flight| flight.path().length() == 0.0) {
        let next = "Now move the view to where the camera goes next, and add another key.";
        form.ui.add(egui::Label::new(RichText::new(next).size(12.5).color(theme::ACCENT)).wrap());
    }
}

fn show_key(form: &mut Form, subject: &mut Inspected, item: &ItemId, flight: Option<&Flight>) {
    let (up, middle) = (subject.description.up.vector(), whole_bounds(subject.scene).center());
    let camera = &mut subject.description.cameras[&item.name];
    let Some((index, key)) =
        subject.selection.key.and_then(|index| Some((index, camera.keys.get_mut(index)?)))
    else {
        return;
    };
    let arrival = flight.and_then(|flight| flight.key_times().get(index)).map_or(0.0, |times| times.arrival);
    let pose = flight.map(|flight| flight.pose(arrival));
    let points = flight.map_or(&[][..], |flight| flight.path().control_points());

    form.heading(&format!("Key {index}"));
    form.buttons(&[
        ("Look", Action::LookThroughKey),
        ("Set to view", Action::SetKey),
        ("Delete", Action::Delete),
    ]);
    form.index("At point", "The point of the path, counted from 0", &mut key.point, points.len());
    let texts =
        ["Time", "by the pace", "When the camera arrives here; you can also drag the key on the timeline"];
    form.optional(texts, &mut key.time, round_to_step(arrival, 0.01), Unit::SECONDS);
    form.number("Hold", "How long the camera rests here", &mut key.hold, Unit::SECONDS);
    form.number(
        "Ease",
        "How much the camera slows here, from 0 (not at all) to 1 (to rest)",
        &mut key.ease,
        Unit::new("", 0.01, 0.0, 1.0),
    );
    let fov = round_to_step(pose.map_or(Shot::DEFAULT_FOV, |pose| pose.fov), 0.1);
    form.optional(
        ["Field of view", "not set", "The vertical field of view here"],
        &mut key.fov,
        fov,
        Unit::FOV,
    );
    form.optional(
        ["Roll", "not set", "Banks to the right, on top of whatever aims the camera"],
        &mut key.roll,
        0.0,
        Unit::DEGREES,
    );
    let seen = pose.map(|pose| pose.position + pose.rotation * DVec3::NEG_Z * pose.position.distance(middle));
    target(form, key, flight.and_then(|flight| flight.target(arrival)).or(seen).unwrap_or(middle));
    rotation(form, key, pose.map_or(DQuat::IDENTITY, |pose| pose.rotation), up);

    let (path, point) = (ItemKind::Curve.named(&camera.path), camera.keys[index].point % points.len().max(1));
    if let Some(mut position) = points
        .get(point)
        .copied()
        .filter(|_| subject.description.curves.get(&path.name).is_some_and(|curve| curve.point_count() > 0))
    {
        let unit = form.coordinate();
        if form.vector("Position", "Of the path's point", &mut position, unit) {
            form.changed = subject.description.move_point(&path, point, position).is_ok();
        }
    }
}

/// `now` is a point in the middle of the picture.
fn target(form: &mut Form, key: &mut Key, now: DVec3) {
    let tooltip = "The point in the middle of the picture here. It can also be dragged in the view.";
    if form.flag("Target", tooltip, &mut key.target.is_some()) {
        key.target = key.target.xor(Some(now.map(|value| round_to_step(value, 1e-4 * form.size))));
    }
    let unit = form.coordinate();
    if let Some(target) = &mut key.target {
        form.coordinates("target", target, unit);
    }
}

/// The rotation as heading, pitch and bank, which people can type.
fn rotation(form: &mut Form, key: &mut Key, now: DQuat, up: DVec3) {
    let tooltip = "Heading, pitch and bank. With it the camera no longer looks along its path.";
    let upright = DQuat::from_rotation_arc(up, DVec3::Y);
    let mut changed = form.flag("Rotation", tooltip, &mut key.rotation.is_some());
    let mut rotation = if changed { key.rotation.xor(Some(now)) } else { key.rotation };
    if let Some(rotation) = &mut rotation {
        let (heading, pitch, bank) = (upright * rotation.normalize()).to_euler(EulerRot::YXZ);
        let mut angles = [heading, pitch, bank].map(|angle| round_to_step(angle.to_degrees(), 0.01));
        let mut is_turned = false;
        // A target settles the direction, and leaves the rotation only the bank.
        let settled = if key.target.is_some() { 2 } else { 0 };
        for (label, angle) in ["Heading", "Pitch", "Bank"].into_iter().zip(&mut angles).skip(settled) {
            is_turned |=
                form.number(&format!("    {label}"), tooltip, angle, Unit { speed: 0.2, ..Unit::DEGREES });
        }
        if is_turned {
            let [heading, pitch, bank] = angles.map(f64::to_radians);
            *rotation = upright.inverse() * DQuat::from_euler(EulerRot::YXZ, heading, pitch, bank);
        }
        changed |= is_turned;
    }
    if changed {
        key.set_rotation(rotation);
    }
}
