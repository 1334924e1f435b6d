//! What the inspector shows while nothing is selected: where to start, and the scene's own fields.

use bevy::math::DVec3;

use super::Inspected;
use crate::scene::description::{BackdropItem, Up};
use crate::viewer::widgets::form::{Form, Unit};
use crate::viewer::workspace::actions::Action;

pub(super) fn show(form: &mut Form, subject: &mut Inspected) {
    form.ui.heading("Make a shot");
    form.remark("Move the view to where the camera should start, and add a key. Move on, and add the next. A smooth path joins them.");
    form.ui.add_space(2.0);
    form.main_button(Action::AddKey);
    form.ui.add_space(2.0);
    form.remark("To change what is here, click a point, a curve or a surface.");

    form.heading("Scene");
    let mut axes = vec![(Up::Y, "Y", ""), (Up::Z, "Z", ""), (Up::MinusY, "−Y", ""), (Up::MinusZ, "−Z", "")];
    if let own @ Up::Toward(_) = subject.description.up {
        axes.push((own, "Levelled", "A direction of its own"));
    }
    form.choice(
        "Up",
        "It steers cameras and the view; coordinates stay as they are",
        &mut subject.description.up,
        &axes,
    );

    if !subject.description.backdrop.is_empty() {
        form.buttons(&[
            ("Level by cameras", Action::LevelByCameras),
            ("Level by 3 points", Action::LevelByPoints),
        ]);
    }

    let backdrops = &mut subject.description.backdrop;
    let mut index = 0;
    backdrops.retain_mut(|backdrop| {
        index += 1;
        form.heading(&format!("Backdrop {index}"));
        let stays = form.scoped(index, |form| show_backdrop(form, backdrop));
        form.changed |= !stays;
        stays
    });
    form.ui.add_space(6.0);
    form.buttons(&[("Add a model, cloud or splat…", Action::AddBackdrop)]);
}

/// Returns whether it stays.
fn show_backdrop(form: &mut Form, backdrop: &mut BackdropItem) -> bool {
    form.path("A model, a cloud, a splat or photographs, relative to the scene's folder", &mut backdrop.path);
    let factor = Unit { speed: backdrop.scale.unwrap_or(1.0).abs().max(1e-9) / 200.0, ..Unit::FACTOR };
    form.defaulted("Scale", "Applied first", &mut backdrop.scale, 1.0, factor);
    let mut angles = DVec3::from(backdrop.rotate);
    form.vector("Rotate", "Degrees about X, then Y, then Z", &mut angles, Unit::DEGREES);
    backdrop.rotate = angles.into();
    let unit = form.coordinate();
    form.vector("Translate", "Applied last", &mut backdrop.translate.0, unit);
    !form.button("Remove", "Takes it out of the scene; the file stays")
}
