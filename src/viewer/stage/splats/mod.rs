//! Gaussian splats, drawn as their trainers draw them.
//!
//! Each file is [`upload`]ed once, and each view is [`sorting`] them for itself. Between the opaque
//! and the transparent meshes, a [`pass`] blends them into a layer of floats and lays that over the view.

mod layer;
mod pass;
mod pipelines;
mod sorting;
mod upload;

pub(crate) use sorting::Unhurried;

pub(super) fn plugin(app: &mut bevy::app::App) {
    app.add_plugins((upload::plugin, sorting::plugin, pass::plugin));
}
