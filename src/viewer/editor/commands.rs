//! The actions that change items and points.

use bevy::math::DVec3;
use bevy::prelude::*;
use bevy_panorbit_camera::PanOrbitCamera;

use super::{Editor, Tools};
use crate::geometry::planar::Plane;
use crate::number::round_to_step;
use crate::scene::Scene;
use crate::scene::description::{CurveItem, Description, ItemId, ItemKind};
use crate::scene::edit::{CurveKind, Layout, Site};
use crate::viewer::platform::FrameStep;
use crate::viewer::stage::framing::ORBIT_FOV;
use crate::viewer::stage::{Look, Shown};
use crate::viewer::workspace::actions::Action;
use crate::viewer::workspace::rebuild::Opened;
use crate::viewer::workspace::selection::Selection;

pub(super) fn plugin(app: &mut App) {
    app.add_systems(Update, (change_items, add_items, set_tools).chain().in_set(FrameStep::Act));
}

fn change_items(
    mut editor: Editor,
    shown: Res<Shown>,
    mut look: ResMut<Look>,
    mut actions: MessageReader<Action>,
) {
    for action in actions.read() {
        match (action, editor.selection.item.clone()) {
            (Action::Undo, _) => editor.workspace.document.undo(),
            (Action::Redo, _) => editor.workspace.document.redo(),
            (Action::Deselect, _) if editor.selection.has_part() => {
                (editor.selection.point, editor.selection.key) = (None, None)
            }
            (Action::Deselect, _) => *editor.selection = Selection::default(),
            (Action::Delete, Some(item)) => delete(&mut editor, &item),
            (Action::DeleteItem, Some(item)) => drop(editor.edit("delete", |scene| scene.delete(&item))),
            (Action::Duplicate, Some(item)) => {
                if let Some(copy) = editor.edit("duplicate", |scene| scene.duplicate(&item)) {
                    *editor.selection = Selection::of(copy);
                }
            }
            (Action::Hide, Some(item)) => look.toggle_hidden(&item),
            (Action::InsertPoint, Some(_)) => insert_point(&mut editor, &shown.scene),
            (Action::ToggleClosed, Some(item)) => {
                let item = editor.description().path_or_self(&item);
                let closes = !editor.description().handles(&item).is_some_and(|handles| handles.closed);
                editor.edit(if closes { "close" } else { "open" }, |scene| scene.set_closed(&item, closes));
            }
            (Action::FixRoute, Some(item)) => {
                editor.edit("route to points", |scene| {
                    scene.fix_route(&item.name, shown.scene.curve(&item.name))
                });
                editor.selection.point = None;
            }
            (&Action::Convert(kind), Some(item)) => {
                editor.edit("change of kind", |scene| {
                    scene.convert(&item, kind, shown.scene.curve(&item.name))
                });
            }
            _ => {}
        }
    }
}

/// Deletes the smallest thing that is selected.
fn delete(editor: &mut Editor, item: &ItemId) {
    match (editor.selection.key, editor.selection.point) {
        (Some(key), _) => {
            if editor.edit("delete key", |scene| scene.delete_key(&item.name, key)).is_some() {
                editor.selection.key = key.checked_sub(1).or(Some(0));
            }
        }
        (None, Some(point)) => {
            let neighbour = editor.edit("delete point", |scene| scene.delete_point(item, point));
            editor.selection.point = neighbour.or(Some(point));
        }
        (None, None) => drop(editor.edit("delete", |scene| scene.delete(item))),
    }
}

/// Adds a point after the selected one, or else at the end.
fn insert_point(editor: &mut Editor, scene: &Scene) {
    let description = editor.description();
    let selected = editor.selection.handle(description);
    let Some(item) = selected
        .clone()
        .map(|(item, _)| item)
        .or_else(|| Some(description.path_or_self(editor.selection.item.as_ref()?)))
    else {
        return;
    };
    let count = description.handles(&item).map_or(0, |handles| handles.positions.len());
    let index = selected.map_or(count, |(_, point)| point + 1);
    let place = halfway(description, scene, &item, index);
    if let Some(point) = editor.edit("add point", |scene| scene.insert_point(&item, index, place)) {
        *editor.selection = Selection::of_point(item, point);
    }
}

/// The middle of the leg before `index`, on a curve that passes through its points.
fn halfway(description: &Description, scene: &Scene, item: &ItemId, index: usize) -> Option<DVec3> {
    /// The new point is rounded to this share of its leg.
    const STEP: f64 = 1e-3;
    let handles = description
        .handles(item)
        .filter(|handles| item.kind == ItemKind::Curve && handles.layout == Layout::Row)?;
    let curve = scene
        .curve(&item.name)
        .filter(|_| !matches!(description.curves[&item.name], CurveItem::Rounded(_)))?;
    let from = curve.distance_of_point(index.checked_sub(1)?)?;
    let to = curve.distance_of_point(index).or(handles.closed.then(|| curve.length()))?;
    Some(curve.position(from.midpoint(to)).map(|value| round_to_step(value, STEP * (to - from))))
}

fn add_items(
    mut editor: Editor,
    shown: Res<Shown>,
    orbit: Single<&PanOrbitCamera>,
    mut actions: MessageReader<Action>,
) {
    for action in actions.read() {
        let description = editor.description();
        let selected = editor.selection.name(ItemKind::Curve);
        let curve = selected.or(description.curves.keys().next().map(String::as_str));
        let mut site = Site {
            center: shown.space.scene_point(orbit.target_focus),
            size: f64::from(0.8 * orbit.target_radius * (0.5 * ORBIT_FOV).tan()) / shown.space.scale,
            curve: curve.map(str::to_owned),
        };
        let added = match *action {
            Action::AddCurve(kind) => {
                let is_planar =
                    |name: &str| shown.scene.curve(name).is_some_and(|curve| Plane::of(curve).is_ok());
                site.curve
                    .take_if(|name| kind == CurveKind::Offset && selected.is_none() && !is_planar(name));
                editor.edit("add curve", |scene| scene.add_curve(kind, &site))
            }
            Action::AddSurface(kind) => editor.edit("add surface", |scene| scene.add_surface(kind, &site)),
            Action::AddRegion => {
                let source = editor.selection.name(ItemKind::Region).map(str::to_owned);
                site.curve.take_if(|name| !shown.scene.curve(name).is_some_and(|curve| curve.is_closed()));
                editor.edit("add region", |scene| scene.add_region(source, &site))
            }
            Action::AddCamera => editor.edit("add camera", |scene| scene.add_camera(&site)),
            _ => None,
        };
        if let Some(item) = added {
            *editor.selection = Selection::of(item);
        }
    }
}

fn set_tools(
    mut tools: ResMut<Tools>,
    shown: Res<Shown>,
    mut actions: MessageReader<Action>,
    mut opened: MessageReader<Opened>,
) {
    if opened.read().count() > 0 {
        (tools.snap_step, tools.compares) = (shown.grid_spacing() / 10.0, false);
    }
    for action in actions.read() {
        match action {
            Action::ToggleSnap => tools.snaps ^= true,
            Action::ToggleCompare => tools.compares ^= true,
            Action::ToggleInspector => tools.shows_inspector ^= true,
            Action::Rename => tools.shows_inspector = true,
            _ => {}
        }
    }
}
