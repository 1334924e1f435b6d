//! What the window has to tell its user.

use bevy::prelude::*;

use crate::scene::Diagnostic;
use crate::viewer::platform::worker::take_crashes;

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<Notices>()
        .add_systems(Update, |mut notices: ResMut<Notices>| notices.0.extend(take_crashes()));
}

/// The outcome of the last command. It stays until it is dismissed or another replaces it.
#[derive(Resource, Default)]
pub(crate) struct Notices(pub Vec<Diagnostic>);
