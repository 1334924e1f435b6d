//! The large view, as it was laid out in this frame.

use bevy::prelude::*;
use bevy_egui::egui::{self, Rect};

use super::lens::Lens;
use crate::viewer::stage::View;

/// The large view in this frame, for the systems in `Place::OverView`.
#[derive(Resource, Default)]
pub(crate) struct MainView(pub Option<ShownView>);

pub(crate) struct ShownView {
    pub view: View,
    pub lens: Lens,
    /// All the room of the views; the ride view fills only what its aspect ratio allows.
    pub room: Rect,
    pub inset: Option<Rect>,
    /// What the pointer did on the view itself. A widget added over it takes the pointer first.
    pub response: egui::Response,
    /// Set this to keep the orbit view still in this frame, because the drag is yours.
    pub is_drag_taken: bool,
}

impl ShownView {
    /// Paints on the view, under all cards and dialogs.
    pub(crate) fn painter(&self) -> egui::Painter {
        self.response.ctx.layer_painter(egui::LayerId::background()).with_clip_rect(self.lens.rect)
    }
}
