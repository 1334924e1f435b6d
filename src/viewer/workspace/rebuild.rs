//! Builds and measures the workspace's scene off the main thread.

use std::sync::Arc;

use bevy::prelude::*;

use super::{Origin, Workspace};
use crate::geometry::camera::clearance::Encounter;
use crate::scene::Scene;
use crate::scene::build::{BuildOptions, Progress};
use crate::scene::description::Description;
use crate::scene::report::Report;
use crate::viewer::platform::FrameStep;
use crate::viewer::platform::worker::Worker;
use crate::viewer::stage::{Look, Shown};

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<Rebuilder>()
        .init_resource::<Measurements>()
        .add_message::<Opened>()
        .add_systems(Update, (start_build, show_build, measure).chain().in_set(FrameStep::Build));
}

/// A newly opened scene has reached the stage; an edit or a reload does not send this.
#[derive(Message, Clone, Copy, Debug)]
pub(crate) struct Opened;

#[derive(Resource, Default)]
pub(crate) struct Rebuilder {
    worker: Worker<Scene>,
    progress: Arc<Progress>,
    /// What the latest job was started on.
    description: Option<Arc<Description>>,
    /// The workspace's opening that the latest job, and the stage, belong to.
    started_opening: u64,
    shown_opening: u64,
}

impl Rebuilder {
    /// How far the running build is, if there is one.
    pub(crate) fn progress(&self) -> Option<&Progress> {
        self.worker.busy_for().map(|_| &*self.progress)
    }
}

/// The report on the scene on the stage. It can lag a moment behind an edit.
#[derive(Resource, Default)]
pub(crate) struct Measurements {
    pub report: Option<Report>,
    worker: Worker<Report>,
    is_outdated: bool,
}

impl Measurements {
    /// Where a camera is in trouble with the backdrop.
    pub(crate) fn encounters(&self, camera: &str) -> &[Encounter] {
        self.report.as_ref().and_then(|report| report.camera(camera)).map_or(&[], |found| &found.encounters)
    }

    pub(crate) fn is_busy(&self) -> bool {
        self.is_outdated || self.worker.busy_for().is_some()
    }
}

fn start_build(workspace: Res<Workspace>, shown: Res<Shown>, mut builder: ResMut<Rebuilder>) {
    let description = &workspace.source.description;
    let is_current = builder.description.as_ref().is_some_and(|built| Arc::ptr_eq(built, description));
    if is_current || !builder.worker.is_available() {
        return;
    }
    builder.progress.cancel();
    builder.progress = Arc::default();
    builder.description = Some(description.clone());
    builder.started_opening = workspace.opening;
    let previous = (builder.shown_opening == workspace.opening).then(|| shown.scene.clone());
    let (source, progress) = (workspace.source.clone(), builder.progress.clone());
    builder.worker.start(move || {
        let mut scene = Scene::build_watched(source, BuildOptions::default(), previous.as_deref(), &progress);
        if let Some(previous) = previous {
            scene.keep_last_good(&previous);
        }
        scene
    });
}

fn show_build(
    mut builder: ResMut<Rebuilder>,
    workspace: Res<Workspace>,
    (mut shown, mut look): (ResMut<Shown>, ResMut<Look>),
    mut measurements: ResMut<Measurements>,
    mut opened: MessageWriter<Opened>,
) {
    let Some(scene) = builder.worker.poll() else { return };
    measurements.is_outdated = true;
    if builder.shown_opening == builder.started_opening {
        *shown = shown.edited(scene);
        return;
    }
    builder.shown_opening = builder.started_opening;
    *shown = Shown::new(scene);
    *look = Look { pixel_scale: look.pixel_scale, ..default() };
    if let Origin::Gallery(example) = workspace.origin {
        example.dress(&mut look);
    }
    measurements.report = None;
    opened.write(Opened);
}

fn measure(shown: Res<Shown>, builder: Res<Rebuilder>, mut measurements: ResMut<Measurements>) {
    // Building comes first: while edits keep arriving, their reports would be thrown away.
    if measurements.is_outdated && builder.progress().is_none() && measurements.worker.is_available() {
        measurements.is_outdated = false;
        let scene = shown.scene.clone();
        measurements.worker.start(move || scene.report_with_remedies());
    } else if let Some(report) = measurements.worker.poll() {
        measurements.report = Some(report);
    }
}
