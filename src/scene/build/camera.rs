//! Building a camera's flight.

use glam::DQuat;

use super::{Context, Entries, Item};
use crate::geometry::{CameraError, Flight, Key, LookAt, Shot};
use crate::scene::description::camera::{KeyItem, LookAtItem};
use crate::scene::description::{CameraItem, ItemKind, Items};
use crate::scene::source::Source;
use crate::scene::{Diagnostic, Scene};

impl From<CameraError> for Diagnostic {
    fn from(error: CameraError) -> Self {
        Self::error(&error).at_field(error.field()).at_element("keys", error.key())
    }
}

impl From<&KeyItem> for Key {
    fn from(item: &KeyItem) -> Self {
        let &KeyItem { point, time, hold, ease, roll, fov, rotation } = item;
        let rotation = rotation.map(DQuat::from_array);
        Self::at(point).time(time).hold(hold).ease(ease).roll(roll).fov(fov).rotation(rotation)
    }
}

impl Item for CameraItem {
    const KIND: ItemKind = ItemKind::Camera;
    type Built = Flight;

    fn described(source: &Source) -> &Items<Self> {
        &source.description.cameras
    }

    fn entries(scene: &Scene) -> &Entries<Flight> {
        &scene.cameras
    }

    fn build(&self, context: &mut Context) -> Result<Flight, Diagnostic> {
        let path = context.curve("path", &self.path)?;
        let mut shot = Shot::default().frame(self.frame).world_up(context.up().vector());
        shot = match (self.seconds, self.speed) {
            (Some(_), Some(_)) => {
                return Err(Diagnostic::error("give `seconds` or `speed`, not both").at_field("speed"));
            }
            (Some(seconds), None) => shot.seconds(seconds),
            (None, Some(speed)) => shot.speed(speed),
            (None, None) => shot,
        };
        shot = self.fov.into_iter().fold(shot, Shot::fov);
        shot = self.max_roll_rate.into_iter().fold(shot, Shot::max_roll_rate);
        shot = self.aspect.into_iter().fold(shot, Shot::aspect);
        shot = match &self.look_at {
            Some(LookAtItem::Point([point])) => shot.look_at(LookAt::Point(point.0)),
            Some(LookAtItem::Curve(name)) => shot.look_at(LookAt::Curve(context.curve("look_at", name)?)),
            None => shot,
        };
        if self.look_at.is_some() && self.keys.iter().any(|key| key.rotation.is_some()) {
            let message =
                "`look_at` aims it, so the `rotation` of its keys is not used; remove one or the other";
            context.say(Diagnostic::warning(message).at_field("look_at"));
        }
        Ok(shot.keys(self.keys.iter().map(Key::from)).build(&path)?)
    }
}
