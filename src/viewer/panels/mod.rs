//! The window's panels and dialogs.

mod compass;
mod export;
mod items;
mod menu;
mod notices;
mod open;
mod plots;
mod prompts;
mod readout;
mod series;
mod shortcuts;
mod timeline;
mod views;

use bevy::prelude::*;

pub(super) fn plugin(app: &mut App) {
    app.add_plugins((
        menu::plugin,
        items::plugin,
        timeline::plugin,
        plots::plugin,
        views::plugin,
        readout::plugin,
        compass::plugin,
    ))
    .add_plugins((notices::plugin, open::plugin, export::plugin, prompts::plugin, shortcuts::plugin));
}
