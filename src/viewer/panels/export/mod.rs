//! Exporting from the window: files of every format, video and frames.

mod choices;
mod dialog;
mod running;

pub(super) fn plugin(app: &mut bevy::app::App) {
    app.add_plugins((dialog::plugin, running::plugin));
}
