//! What is selected.

use bevy::prelude::*;

use super::Step;
use super::rebuild::Opened;
use super::stage::{Look, Shown};
use crate::scene::description::{ItemId, ItemKind};

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<Selection>().add_systems(Update, follow_selection.in_set(Step::Play));
}

#[derive(Resource, Clone, Debug, Default, PartialEq)]
pub(crate) struct Selection {
    pub item: Option<ItemId>,
    /// A control point of the selected curve.
    pub point: Option<usize>,
}

impl Selection {
    pub(crate) fn of(item: ItemId) -> Self {
        Self { item: Some(item), point: None }
    }

    /// The selected item's name, if it is of this kind.
    pub(crate) fn name(&self, kind: ItemKind) -> Option<&str> {
        self.item.as_ref().filter(|item| item.kind == kind).map(|item| item.name.as_str())
    }

    /// The position of the selected control point.
    pub(crate) fn position(&self, shown: &Shown) -> Option<bevy::math::DVec3> {
        shown.scene.curve(self.name(ItemKind::Curve)?)?.control_points().get(self.point?).copied()
    }
}

/// A new scene starts with nothing selected, and selecting a camera rides it.
fn follow_selection(
    mut opened: MessageReader<Opened>,
    mut selection: ResMut<Selection>,
    mut look: ResMut<Look>,
) {
    if opened.read().count() > 0 {
        *selection = Selection::default();
    }
    if let Some(camera) = selection.name(ItemKind::Camera).filter(|name| look.camera.as_deref() != Some(name))
    {
        look.camera = Some(camera.to_owned());
    }
}
