//! Building a camera's flight.

use super::{Context, Entries, Item};
use crate::geometry::{CameraError, Flight, LookAt};
use crate::scene::description::camera::LookAtItem;
use crate::scene::description::{CameraItem, ItemKind, Items};
use crate::scene::source::Source;
use crate::scene::{Diagnostic, Scene};

impl From<CameraError> for Diagnostic {
    fn from(error: CameraError) -> Self {
        Self::error(&error).at_field(error.field()).at_element("keys", error.key())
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
        let look_at = match &self.look_at {
            Some(LookAtItem::Point([point])) => Some(LookAt::Point(point.0)),
            Some(LookAtItem::Curve(name)) => Some(LookAt::Curve(context.curve("look_at", name)?)),
            None => None,
        };
        if self.look_at.is_some() && self.keys.iter().any(|key| key.rotation.is_some()) {
            let message =
                "`look_at` aims it, so the `rotation` of its keys is not used; remove one or the other";
            context.say(Diagnostic::warning(message).at_field("look_at"));
        }
        Ok(self.settings.clone().look_at(look_at).world_up(context.up().vector()).build(&path)?)
    }
}
