//! The orbit and the ride view: their cameras, steering them, and what is under the pointer.

pub(crate) mod axis_views;
pub(crate) mod flying;
pub(crate) mod lens;
pub(crate) mod main_view;
pub(crate) mod navigation;
pub(crate) mod panes;
pub(crate) mod playhead_overlays;
pub(crate) mod probe;

use bevy::prelude::*;

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<main_view::MainView>().add_plugins((
        panes::plugin,
        navigation::plugin,
        flying::plugin,
        axis_views::plugin,
        playhead_overlays::plugin,
        probe::plugin,
    ));
}
