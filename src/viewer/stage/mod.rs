//! The stage: lights, shading, overlays and backdrops round the entities that `ArcrailPlugin` keeps.
//! The window and offscreen rendering show the same one.
//!
//! Set [`Shown`] and [`Look`], and point a [`view_camera`] at it. What is drawn follows, off the
//! main thread, and only for the items that changed.

mod backdrop;
mod comb;
pub(crate) mod curves;
mod drawable;
mod drawn;
pub(crate) mod framing;
mod globe;
mod guide_rails;
mod items;
mod look;
mod materials;
mod models;
pub(crate) mod palette;
pub(crate) mod projection;
mod regions;
mod section;
mod shown;
mod sky;
mod space;
mod splats;
pub(crate) mod surfaces;
mod view;

use bevy::light::cluster::GlobalClusterSettings;
use bevy::prelude::*;

use crate::plugin::ArcrailPlugin;
pub(crate) use backdrop::Backdrops;
pub(crate) use drawn::{Drawn, ON_TOP};
pub(crate) use look::{Cutaway, Look, Overlay, Shading};
pub(crate) use shown::{Shown, whole_bounds};
pub(crate) use space::{STAGE_SIZE, StageSpace};
pub(crate) use splats::Unhurried;
pub(crate) use view::{View, view_camera};

pub(crate) fn plugin(app: &mut App) {
    app.init_resource::<Shown>().init_resource::<Look>().init_resource::<Backdrops>();
    app.add_plugins(ArcrailPlugin).add_plugins((
        materials::plugin,
        sky::plugin,
        items::plugin,
        drawn::plugin,
        models::plugin,
        splats::plugin,
    ));
    // The stage has no point lights to sort, and a software driver is slow to find that out.
    app.add_systems(Startup, |mut clusters: ResMut<GlobalClusterSettings>| clusters.gpu_clustering = None);
}

/// The systems in `Update` that make the stage follow [`Shown`] and [`Look`].
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct StageSystems;
