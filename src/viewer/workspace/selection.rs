//! What is selected.

use bevy::math::DVec3;
use bevy::prelude::*;

use super::Workspace;
use super::rebuild::Opened;
use crate::scene::description::{Description, ItemId, ItemKind};
use crate::scene::edit::Layout;
use crate::viewer::platform::FrameStep;
use crate::viewer::stage::{Look, Shown};

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<Selection>()
        .add_systems(Update, follow_selection.after(FrameStep::Build).before(FrameStep::Play));
}

#[derive(Resource, Clone, Debug, Default, PartialEq)]
pub(crate) struct Selection {
    pub item: Option<ItemId>,
    /// One of the item's own points.
    pub point: Option<usize>,
    /// One of a camera's keys.
    pub key: Option<usize>,
}

impl Selection {
    pub(crate) fn of(item: ItemId) -> Self {
        Self { item: Some(item), ..default() }
    }

    pub(crate) fn of_point(item: ItemId, point: usize) -> Self {
        Self { point: Some(point), ..Self::of(item) }
    }

    pub(crate) fn of_key(camera: &str, key: usize) -> Self {
        Self { key: Some(key), ..Self::of(ItemKind::Camera.named(camera)) }
    }

    /// A point, or the key at it if that belongs to the camera which is selected now.
    pub(crate) fn at_point(&self, description: &Description, item: ItemId, point: usize) -> Self {
        let key = self.name(ItemKind::Camera).filter(|_| item.kind == ItemKind::Curve).and_then(|name| {
            let camera = description.cameras.get(name).filter(|camera| camera.path == item.name)?;
            Some(Self::of_key(name, camera.keys.iter().position(|key| key.point == point)?))
        });
        key.unwrap_or_else(|| Self::of_point(item, point))
    }

    pub(crate) fn has_part(&self) -> bool {
        self.point.or(self.key).is_some()
    }

    /// The selected item's name, if it is of this kind.
    pub(crate) fn name(&self, kind: ItemKind) -> Option<&str> {
        self.item.as_ref().filter(|item| item.kind == kind).map(|item| item.name.as_str())
    }

    /// The selected point, or the one that the selected key stands at, with its item.
    pub(crate) fn handle(&self, description: &Description) -> Option<(ItemId, usize)> {
        let Some(key) = self.key else { return self.item.clone().zip(self.point) };
        let camera = description.cameras.get(self.name(ItemKind::Camera)?)?;
        let (point, count) =
            (camera.keys.get(key)?.point, description.curves.get(&camera.path)?.point_count());
        Some((ItemKind::Curve.named(&camera.path), if point == count { 0 } else { point }))
    }

    /// Where that point is in the scene.
    pub(crate) fn position(&self, shown: &Shown) -> Option<DVec3> {
        let description = &shown.scene.source.description;
        let (item, index) = self.handle(description)?;
        match description.handles(&item) {
            Some(handles) => {
                handles.positions.get(index).copied().filter(|_| handles.layout != Layout::Profile)
            }
            None => shown.scene.curve(&item.name)?.control_points().get(index).copied(),
        }
    }

    /// Without what an edit or an undo has taken away.
    fn within(&self, description: &Description) -> Self {
        let Some(item) = self.item.as_ref().filter(|item| description.contains(item)) else {
            return default();
        };
        let last_point = || description.handles(item)?.positions.len().checked_sub(1);
        let last_key = || description.cameras.get(&item.name)?.keys.len().checked_sub(1);
        Self {
            item: Some(item.clone()),
            point: self.point.and_then(|point| Some(point.min(last_point()?))),
            key: self.key.and_then(|key| Some(key.min(last_key()?))),
        }
    }
}

/// A new scene starts with nothing selected, and selecting a camera rides it.
fn follow_selection(
    mut opened: MessageReader<Opened>,
    workspace: Res<Workspace>,
    mut selection: ResMut<Selection>,
    mut look: ResMut<Look>,
) {
    if opened.read().count() > 0 {
        *selection = Selection::default();
    }
    if workspace.is_changed() || selection.is_changed() {
        let remaining = selection.within(workspace.document.description());
        selection.set_if_neq(remaining);
    }
    if let Some(camera) = selection.name(ItemKind::Camera).filter(|name| look.camera.as_deref() != Some(name))
    {
        look.camera = Some(camera.to_owned());
    }
}
