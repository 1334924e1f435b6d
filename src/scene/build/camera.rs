//! Building a camera's flight.

use super::{Context, Entries, Item};
use crate::geometry::{CameraError, Flight, Key, LookAt};
use crate::number::{Brief, round_to_digits};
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
        let flight = self.settings.clone().look_at(look_at).world_up(context.up().vector()).build(&path)?;
        self.unused().into_iter().chain(self.lack_of_room(&flight)).for_each(|said| context.say(said));
        Ok(flight)
    }
}

impl CameraItem {
    /// A warning of each field that another overrules.
    fn unused(&self) -> Vec<Diagnostic> {
        let is_keyed = |is_set: fn(&Key) -> bool| self.keys.iter().any(is_set);
        let aims = self.chase.map(|_| "chase").or(self.look_at.as_ref().map(|_| "look_at"));
        let zooms = self.field_height.map(|_| "field_height");
        let overruled = [
            (aims, "aims it", "the `rotation` of its keys", is_keyed(|key| key.rotation.is_some())),
            (aims, "aims it", "the `target` of its keys", is_keyed(|key| key.target.is_some())),
            (aims, "aims it", "`look_at`", self.chase.is_some() && self.look_at.is_some()),
            (zooms, "zooms it", "the `fov` of its keys", is_keyed(|key| key.fov.is_some())),
        ];
        let warning = |(field, does, unused, is_set): (Option<&'static str>, &str, &str, bool)| {
            let field = field.filter(|_| is_set)?;
            let message = format!("`{field}` {does}, so {unused} is not used; remove one or the other");
            Some(Diagnostic::warning(message).at_field(field))
        };
        overruled.into_iter().filter_map(warning).collect()
    }

    fn lack_of_room(&self, flight: &Flight) -> Option<Diagnostic> {
        let (short, smooth) = (flight.short_ramp()?, self.smooth?);
        let message = format!(
            "its keys are too close for a `smooth` of {} s, so changes are spread over less: {} s at {:.1} s",
            Brief(smooth),
            Brief(round_to_digits(short.seconds, 2)),
            short.time.min(flight.seconds())
        );
        Some(Diagnostic::note(message).at_field("smooth"))
    }
}
