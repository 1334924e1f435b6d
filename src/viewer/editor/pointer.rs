//! What the pointer does in the orbit view: selecting, dragging points and adding them.

use bevy::math::DVec3;
use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;
use bevy_egui::egui::{self, CursorIcon, Pos2};

use super::gizmo::{DragGuide, Gizmo, Grip, tidy};
use super::picking::{AllHandles, CROWD, curve_at, in_front, is_hidden_by};
use super::{Editor, Tools, marks};
use crate::geometry::Curve;
use crate::number::round_to_step;
use crate::scene::description::{ItemId, ItemKind};
use crate::scene::edit::Constraint;
use crate::viewer::stage::{Look, Shown, View, palette};
use crate::viewer::viewport::lens::Lens;
use crate::viewer::viewport::main_view::MainView;
use crate::viewer::viewport::probe::Probe;
use crate::viewer::widgets::layout::PanelOrder;
use crate::viewer::widgets::theme;
use crate::viewer::workspace::selection::Selection;

/// A press that travels less than this far only selects.
const SLOP: f32 = 3.0;

/// Degrees of latitude and longitude to which a point on a sphere snaps.
const SPHERE_SNAP: f64 = 5.0;

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<Pointer>().add_systems(
        EguiPrimaryContextPass,
        (use_pointer, paint).chain().in_set(PanelOrder::OverView).in_set(PointerSystems),
    );
}

#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct PointerSystems;

#[derive(Resource, Default)]
pub(super) struct Pointer {
    handles: AllHandles,
    hovered: Option<Hold>,
    /// What `hovered` was found for. Searching a long path in every frame would be wasteful.
    searched: Option<(Option<Pos2>, Transform, Selection)>,
    drag: Option<Drag>,
}

impl Pointer {
    pub(super) fn is_on_handle(&self) -> bool {
        self.hovered.is_some()
    }

    /// The drawn point of a curve that is within reach of `at`.
    pub(super) fn point_at(&self, at: Pos2, lens: &Lens, look: &Look) -> Option<DVec3> {
        let (item, index) = self.handles.point_at(at, lens, look, &[])?;
        self.handles.of(&item)?.positions.get(index).copied()
    }

    pub(super) fn is_dragging(&self) -> bool {
        self.drag.as_ref().is_some_and(|drag| drag.has_left)
    }
}

/// A point, and the part of its gizmo by which it is taken.
#[derive(Clone, Debug, PartialEq)]
struct Hold {
    item: ItemId,
    index: usize,
    grip: Grip,
}

struct Drag {
    hold: Hold,
    track: DragGuide,
    start: DVec3,
    pressed_at: Pos2,
    has_left: bool,
    is_cancelled: bool,
}

fn use_pointer(
    mut main: ResMut<MainView>,
    mut pointer: ResMut<Pointer>,
    mut editor: Editor,
    (shown, look, tools, probe): (Res<Shown>, Res<Look>, Res<Tools>, Res<Probe>),
) {
    let Some(main) = main.0.as_mut().filter(|main| main.view == View::Orbit && tools.picked.is_none()) else {
        (pointer.hovered, pointer.drag) = (None, None);
        return;
    };
    let (lens, view) = (main.lens, main.response.clone());
    let (mouse, modifiers) = view.ctx.input(|input| (input.pointer.clone(), input.modifiers));
    let is_edited = pointer.handles.follow(editor.workspace.document.description());

    if pointer.drag.is_none() {
        let is_free = view.hovered() && (!mouse.any_down() || mouse.primary_pressed());
        let search = Some((mouse.latest_pos().filter(|_| is_free), lens.camera, editor.selection.clone()));
        if is_edited || pointer.searched != search {
            let at = search.as_ref().and_then(|(at, ..)| *at);
            pointer.hovered = at.and_then(|at| hold_at(at, &pointer.handles, &lens, &look, &editor));
            pointer.searched = search;
        }
        if let (true, Some(hold), Some(at)) =
            (mouse.primary_pressed(), pointer.hovered.clone(), mouse.latest_pos())
        {
            pointer.drag = take_hold(hold, at, &pointer.handles, &lens, &mut editor);
        }
    }

    let snap = (tools.snaps != modifiers.command).then_some(tools.snap_step);
    if let Some(drag) = &mut pointer.drag {
        main.is_drag_taken = true;
        if view.ctx.input(|input| input.key_pressed(egui::Key::Escape)) {
            editor.workspace.document.cancel();
            drag.is_cancelled = true;
        }
        if let Some(at) = mouse.latest_pos().filter(|_| !drag.is_cancelled) {
            drag.follow(at, &lens, snap, &mut editor);
        }
        pointer.drag.take_if(|_| !mouse.primary_down());
    } else if let Some(at) = view.interact_pointer_pos().filter(|_| view.clicked()) {
        // A curve that a surface hides, as a tube does its rail, gives way to it until it is selected.
        let is_in_sight = |(item, place): &(ItemId, DVec3)| {
            let is_hidden =
                probe.hit.as_ref().is_some_and(|hit| is_hidden_by(hit.point.position, *place, &lens));
            !is_hidden || editor.selection.item.as_ref() == Some(item)
        };
        let curve = curve_at(at, &lens, &shown, &look).filter(is_in_sight);
        let snap = tools.snaps.then_some(tools.snap_step);
        match curve {
            Some((item, place))
                if item.kind == ItemKind::Curve && (modifiers.command || view.double_clicked()) =>
            {
                main.is_drag_taken = true;
                insert_on(item, place, &lens, &shown, &mut editor)
            }
            _ if view.double_clicked() && !modifiers.command => {}
            _ if modifiers.command => extend_to(at, &pointer.handles, &lens, snap, &mut editor),
            Some((item, _)) => *editor.selection = Selection::of(item),
            None => {
                *editor.selection =
                    Selection { item: probe.hit.as_ref().map(|hit| hit.item.clone()), ..default() }
            }
        }
    }
    if pointer.hovered.is_some() {
        view.ctx.set_cursor_icon(if pointer.drag.is_some() {
            CursorIcon::Grabbing
        } else {
            CursorIcon::Grab
        });
    }
}

/// The selected item, and the path of a selected camera.
fn active_items(editor: &Editor) -> Vec<ItemId> {
    let selected = editor.selection.item.iter();
    let mut items: Vec<_> =
        selected.flat_map(|item| [editor.description().path_or_self(item), item.clone()]).collect();
    items.dedup();
    items
}

fn gizmo(handles: &AllHandles, lens: &Lens, look: &Look, editor: &Editor) -> Option<(Gizmo, ItemId, usize)> {
    let (item, index) =
        editor.selection.handle(editor.description()).filter(|(item, _)| !look.hidden.contains(item))?;
    let handles = handles.of(&item)?;
    let point = handles.positions.get(index).filter(|&&point| in_front(lens, point).is_some())?;
    Some((Gizmo::at(*point, handles.constraint, lens)?, item, index))
}

/// The selected point comes first, then any other point, then the arrows that may lie over it.
fn hold_at(at: Pos2, handles: &AllHandles, lens: &Lens, look: &Look, editor: &Editor) -> Option<Hold> {
    let active = active_items(editor);
    let on_gizmo = gizmo(handles, lens, look, editor)
        .and_then(|(gizmo, item, index)| Some(Hold { item, index, grip: gizmo.grip_at(at)? }));
    let is_crowd =
        |hold: &Hold| handles.of(&hold.item).is_some_and(|handles| handles.positions.len() > CROWD);
    if on_gizmo.as_ref().is_some_and(|hold| hold.grip == Grip::Center || is_crowd(hold)) {
        return on_gizmo;
    }
    handles
        .point_at(at, lens, look, &active)
        .map(|(item, index)| Hold { item, index, grip: Grip::Center })
        .or(on_gizmo)
}

fn take_hold(
    hold: Hold,
    pressed_at: Pos2,
    handles: &AllHandles,
    lens: &Lens,
    editor: &mut Editor,
) -> Option<Drag> {
    let handles = handles.of(&hold.item)?;
    let start = *handles.positions.get(hold.index)?;
    if editor.selection.handle(editor.description()) != Some((hold.item.clone(), hold.index)) {
        *editor.selection = editor.selection.at_point(editor.description(), hold.item.clone(), hold.index);
    }
    let track = DragGuide::of(hold.grip, handles, start, lens);
    Some(Drag { hold, track, start, pressed_at, has_left: false, is_cancelled: false })
}

impl Drag {
    fn follow(&mut self, at: Pos2, lens: &Lens, snap: Option<f64>, editor: &mut Editor) {
        self.has_left |= at.distance(self.pressed_at) > SLOP;
        let place = |at| self.track.place(self.start, lens, at);
        let Some((from, to)) = place(self.pressed_at).zip(place(at)).filter(|_| self.has_left) else {
            return;
        };
        let (moved, pole) = (self.start + (to - from), editor.description().up.vector());
        let target = match self.track {
            DragGuide::Sphere(sphere) => {
                let tidy = |angle: f64| {
                    snap.map_or(round_to_step(angle, 0.01), |_| (angle / SPHERE_SNAP).round() * SPHERE_SNAP)
                };
                let [latitude, longitude] = sphere.lat_lon(to, pole).map(tidy);
                sphere.at_lat_lon(latitude, longitude, pole)
            }
            _ => tidy(moved, self.start, lens.length_per_point(self.start), snap),
        };
        editor.adjust("move point", |scene| scene.move_point(&self.hold.item, self.hold.index, target));
    }
}

/// Adds a point where a curve was clicked.
fn insert_on(item: ItemId, place: DVec3, lens: &Lens, shown: &Shown, editor: &mut Editor) {
    let Some(curve) = shown.scene.curve(&item.name) else { return };
    let (index, resolution) = (points_before(curve, place), lens.length_per_point(place));
    let place = curve.control_points().first().map(|&start| tidy(place, start, resolution, None));
    if let Some(point) = editor.edit("add point", |scene| scene.insert_point(&item, index, place)) {
        *editor.selection = Selection::of_point(item, point);
    }
}

/// How many control points the curve has passed where it comes nearest to `place`.
fn points_before(curve: &Curve, place: DVec3) -> usize {
    let nearest = curve.locate(curve.nearest(place));
    curve.anchors().partition_point(|&anchor| anchor <= nearest)
}

/// Adds a point at the pointer after the selected one, or else at the end. From the first point
/// of an open curve, the curve grows backwards.
fn extend_to(at: Pos2, handles: &AllHandles, lens: &Lens, snap: Option<f64>, editor: &mut Editor) {
    let Some(item) = active_items(editor).into_iter().next() else { return };
    let Some((handles, last)) =
        handles.of(&item).and_then(|handles| Some((handles, handles.positions.len().checked_sub(1)?)))
    else {
        return;
    };
    let from = editor.selection.handle(editor.description()).map_or(last, |(_, index)| index.min(last));
    let start = handles.positions[from];
    let Some(place) = DragGuide::of(Grip::Center, handles, start, lens).place(start, lens, at) else {
        return;
    };
    let is_on_sphere = matches!(handles.constraint, Constraint::Sphere(_));
    let place = tidy(place, start, lens.length_per_point(place), snap.filter(|_| !is_on_sphere));
    let index = if from == 0 && !handles.closed { 0 } else { from + 1 };
    if let Some(point) = editor.edit("add point", |scene| scene.insert_point(&item, index, Some(place))) {
        *editor.selection = Selection::of_point(item, point);
    }
}

fn paint(
    main: Res<MainView>,
    mut pointer: ResMut<Pointer>,
    editor: Editor,
    (shown, look): (Res<Shown>, Res<Look>),
) {
    let Some(main) = main.0.as_ref().filter(|main| main.view == View::Orbit) else { return };
    if pointer.handles.follow(editor.workspace.document.description()) {
        pointer.searched = None;
    }
    let (painter, lens, scene) = (main.painter(), &main.lens, &shown.scene);
    for item in active_items(&editor).iter().filter(|item| !look.hidden.contains(item)) {
        let handles = pointer.handles.of(item);
        let is_on_backdrop = item.kind == ItemKind::Curve && scene.backdrop().next().is_some();
        if let Some(curve) =
            scene.curve(&item.name).filter(|curve| is_on_backdrop && curve.control_points().len() <= CROWD)
        {
            let index = scene.source.description.curves.get_index_of(&item.name).unwrap_or(0);
            marks::path(&painter, lens, curve, theme::color(palette::curve(index)));
        }
        handles.inspect(|handles| marks::points(&painter, lens, handles));
        let bounds = match item.kind {
            ItemKind::Curve => {
                scene.curve(&item.name).filter(|_| handles.is_none()).map(|curve| curve.bounds())
            }
            ItemKind::Region => scene.region(&item.name).and_then(|region| region.bounds()),
            ItemKind::Surface => scene.surface(&item.name).map(|surface| surface.bounds()),
            ItemKind::Camera => {
                if let Some((camera, flight)) =
                    scene.source.description.cameras.get(&item.name).zip(scene.camera(&item.name))
                {
                    marks::keys(&painter, lens, camera, flight.path().control_points());
                }
                None
            }
        };
        bounds.inspect(|&bounds| marks::brackets(&painter, lens, bounds));
    }

    let position = |hold: &Hold| pointer.handles.of(&hold.item)?.positions.get(hold.index).copied();
    let gizmo = gizmo(&pointer.handles, lens, &look, &editor);
    let is_on_gizmo = |hold: &&Hold| {
        gizmo.as_ref().is_some_and(|(_, item, index)| (item, *index) == (&hold.item, hold.index))
    };
    if let Some(at) = pointer
        .hovered
        .as_ref()
        .filter(|hold| !is_on_gizmo(hold))
        .and_then(|hold| lens.project(position(hold)?))
    {
        marks::halo(&painter, at);
    }
    if let Some((gizmo, ..)) = &gizmo {
        gizmo.paint(&painter, pointer.hovered.as_ref().filter(is_on_gizmo).map(|hold| hold.grip));
    }
    if let Some(point) =
        pointer.drag.as_ref().filter(|drag| drag.has_left).and_then(|drag| position(&drag.hold))
        && let Some(at) = lens.project(point)
    {
        let [x, y, z] =
            point.to_array().map(|value| round_to_step(value, 0.1 * lens.length_per_point(point)));
        marks::tag(&painter, at, format!("{x}, {y}, {z}"));
    }
}
