//! Building a camera's flight.

use super::{Context, Entries, Item};
use crate::geometry::{CameraError, Flight, Shot};
use crate::scene::description::{CameraItem, ItemKind, Items};
use crate::scene::source::Source;
use crate::scene::{Diagnostic, Scene};

impl From<CameraError> for Diagnostic {
    fn from(error: CameraError) -> Self {
        Self::error(&error).at_field(error.field())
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
        Ok(shot.build(&path)?)
    }
}
