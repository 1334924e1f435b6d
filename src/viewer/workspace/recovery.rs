//! Keeps a copy of unsaved edits, offers one that a crash left, and removes it on quitting.

use std::path::PathBuf;
use std::sync::Arc;

use bevy::prelude::*;

use super::{Notices, Question, Workspace};
use crate::scene::Diagnostic;
use crate::scene::description::Description;
use crate::scene::edit::{Edited, Orphan, Recovery};
use crate::viewer::platform::pacing::Redraws;
use crate::viewer::platform::worker::Worker;

pub(super) fn plugin(app: &mut App) {
    app.add_systems(Startup, offer_orphan)
        .add_systems(PostUpdate, keep_copy.after(bevy_egui::EguiPostUpdateSet::EndPass));
}

fn folder() -> Option<PathBuf> {
    Some(dirs::state_dir().or_else(dirs::data_local_dir)?.join("arcrail").join("recovery"))
}

fn offer_orphan(mut workspace: ResMut<Workspace>) {
    let orphan = folder().and_then(|folder| Orphan::find_in(&folder));
    workspace.question = orphan.map(|orphan| Question::Recover(Box::new(orphan)));
}

#[derive(Default)]
struct Keeper {
    recovery: Option<Recovery>,
    copied: Option<Arc<Description>>,
    writer: Worker<Edited>,
    has_failed: bool,
}

impl Keeper {
    fn start_copy(&mut self, workspace: &Workspace) -> Edited {
        self.copied = Some(workspace.document.description().clone());
        let recovery = match self.recovery.take() {
            Some(recovery) => recovery,
            None => {
                let folder = folder().ok_or_else(|| Diagnostic::error("there is no home folder"))?;
                Recovery::start_in(&folder).map_err(|error| Diagnostic::write_failed(&folder, &error))?
            }
        };
        self.writer.start(recovery.copy(&workspace.document, &workspace.title()));
        self.recovery = Some(recovery);
        Ok(())
    }
}

fn keep_copy(
    workspace: Res<Workspace>,
    (mut redraws, mut notices): (ResMut<Redraws>, ResMut<Notices>),
    mut exit: MessageWriter<AppExit>,
    mut keeper: Local<Keeper>,
) {
    let document = &workspace.document;
    let mut outcome = keeper.writer.poll().unwrap_or(Ok(()));
    let is_copied = keeper.copied.as_ref().is_some_and(|copied| Arc::ptr_eq(copied, document.description()));
    if keeper.writer.busy_for().is_some() {
        redraws.stay_awake();
    } else if workspace.is_quitting || !document.is_dirty() {
        keeper.copied = None;
        keeper.recovery.take().inspect(Recovery::clear);
        exit.write_batch(workspace.is_quitting.then_some(AppExit::Success));
    } else if !is_copied && !document.is_adjusting() {
        outcome = keeper.start_copy(&workspace);
    }
    if let Err(error) = outcome
        && !std::mem::replace(&mut keeper.has_failed, true)
    {
        notices.0.push(Diagnostic::warning(format!("no recovery copy can be kept, so save often ({error})")));
    }
}
