//! Placing the section plane: by its handle in the view, or on its card.

use bevy::math::DVec3;
use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;
use bevy_egui::egui::{self, Align2, Color32, CursorIcon, Rect, Sense, Shape, Stroke, Ui, vec2};

use super::gizmo::DragGuide;
use crate::geometry::Bounds;
use crate::geometry::surface::SectionPlane;
use crate::number::{Brief, round_to_step};
use crate::viewer::platform::FrameStep;
use crate::viewer::stage::{Cutaway, Look, Shown, View};
use crate::viewer::viewport::lens::Lens;
use crate::viewer::viewport::main_view::{MainView, ShownView};
use crate::viewer::widgets::layout::PanelOrder;
use crate::viewer::widgets::theme;
use crate::viewer::workspace::actions::{Action, asked};
use crate::viewer::workspace::rebuild::Opened;

/// The frame of the plane is this much larger than the surfaces.
const MARGIN: f64 = 1.15;

/// Half the length of the handle's arrow on screen.
const ARROW: f32 = 22.0;

/// The card stands below the compass.
const CARD_DROP: f32 = 84.0;

pub(super) fn plugin(app: &mut App) {
    app.add_systems(Update, toggle_section.in_set(FrameStep::Act))
        .add_systems(EguiPrimaryContextPass, place_section.in_set(PanelOrder::OverView));
}

fn surface_bounds(shown: &Shown) -> Option<Bounds> {
    shown.scene.surfaces().map(|(_, surface)| surface.bounds()).reduce(Bounds::union)
}

/// Through the middle, across `axis`, with the side towards the eye cut away.
fn halving(bounds: Bounds, axis: usize, lens: &Lens) -> SectionPlane {
    let middle = bounds.center().map(|value| round_to_step(value, 0.01 * bounds.size()));
    SectionPlane::through(middle, DVec3::AXES[axis] * -lens.ahead()[axis].signum())
}

fn toggle_section(
    (main, shown, mut look): (Res<MainView>, Res<Shown>, ResMut<Look>),
    (mut actions, mut opened): (MessageReader<Action>, MessageReader<Opened>),
) {
    let is_asked = asked(&mut actions, Action::ToggleSection);
    if (opened.read().count() > 0 || is_asked) && look.section.is_some() {
        look.section = None;
    } else if let (true, Some(main), Some(bounds)) = (is_asked, &main.0, surface_bounds(&shown)) {
        let plane = halving(bounds, main.lens.ahead().abs().max_position(), &main.lens);
        look.section = Some(Cutaway { plane, has_comb: true });
    }
}

fn place_section(main: Res<MainView>, shown: Res<Shown>, look: ResMut<Look>) {
    let (Some(main), Some(mut section)) = (&main.0, look.section) else { return };
    let is_open = surface_bounds(&shown).is_some_and(|bounds| {
        if main.view == View::Orbit {
            drag_plane(main, bounds, &mut section.plane);
        }
        let room = main.room.with_min_y(main.room.top() + CARD_DROP);
        theme::float(&main.response.ctx, "section", room, Align2::LEFT_TOP, |ui| {
            show_card(ui, &mut section, bounds, &main.lens)
        })
    });
    look.map_unchanged(|look| &mut look.section).set_if_neq(is_open.then_some(section));
}

/// Returns whether the section stays.
fn show_card(ui: &mut Ui, Cutaway { plane, has_comb }: &mut Cutaway, bounds: Bounds, lens: &Lens) -> bool {
    let axis = plane.normal.abs().max_position();
    ui.label(theme::caption("Section"));
    ui.horizontal(|ui| {
        let (mut place, step) = (plane.offset * plane.normal[axis] + 0.0, bounds.size() / 1000.0);
        let mut chosen = axis;
        for (index, name) in theme::AXIS_NAMES.into_iter().enumerate() {
            ui.selectable_value(&mut chosen, index, name);
        }
        let field = egui::DragValue::new(&mut place).speed(step).update_while_editing(false);
        if ui.add(field.custom_formatter(|place, _| Brief(place).to_string())).changed() && place.is_finite()
        {
            plane.offset = place * plane.normal[axis];
        }
        if chosen != axis {
            *plane = halving(bounds, chosen, lens);
        }
    });
    ui.horizontal(|ui| {
        ui.checkbox(has_comb, "Comb");
        if ui.button("Flip").on_hover_text("Cut the other side away").clicked() {
            *plane = SectionPlane { normal: -plane.normal, offset: -plane.offset };
        }
        !ui.button("Close").clicked()
    })
    .inner
}

/// Draws the plane's frame, with a handle at its upper right corner.
fn drag_plane(main: &ShownView, bounds: Bounds, plane: &mut SectionPlane) {
    let (lens, painter, axis) = (&main.lens, main.painter(), plane.normal.abs().max_position());
    let (center, half) = (plane.nearest(bounds.center()), 0.5 * MARGIN * (bounds.max - bounds.min));
    let [along, across] = [1, 2].map(|step| DVec3::AXES[(axis + step) % 3] * half);
    let corners =
        [along + across, along - across, -along - across, across - along].map(|reach| center + reach);
    let seen: Vec<_> = corners.iter().filter_map(|&corner| Some((corner, lens.project(corner)?))).collect();
    if seen.len() == corners.len() {
        let edge = Stroke::new(1.0_f32, theme::ACCENT.gamma_multiply(0.45));
        painter.add(Shape::closed_line(seen.iter().map(|&(_, at)| at).collect(), edge));
    }
    let room = main.lens.rect.shrink(ARROW);
    let in_view = seen.into_iter().filter(|(_, at)| room.contains(*at));
    let upper_right = in_view.min_by_key(|(_, at)| (at.y - at.x) as i32).map(|(corner, _)| corner);
    // A drag keeps its corner, or the handle would jump from under the pointer.
    let (id, context) = (egui::Id::new("section handle"), &main.response.ctx);
    let held = context
        .data(|data| data.get_temp::<DVec3>(id))
        .filter(|_| context.input(|input| input.pointer.any_down()));
    let grip = plane.nearest(held.or(upper_right).unwrap_or(center));
    context.data_mut(|data| data.insert_temp(id, grip));
    let reach = plane.normal * f64::from(ARROW) * lens.length_per_point(grip);
    let Some((at, tip)) = lens.project(grip).zip(lens.project(grip + reach)) else { return };

    let rect = Rect::from_center_size(at, egui::Vec2::splat(ARROW));
    let area = egui::Area::new(id).fixed_pos(rect.min).constrain(false).fade_in(false);
    let handle =
        area.show(context, |ui| ui.allocate_rect(rect, Sense::DRAG)).inner.on_hover_cursor(CursorIcon::Grab);
    let color = if handle.hovered() || handle.dragged() { Color32::WHITE } else { theme::ACCENT };
    // Seen face on, the plane goes away as the pointer goes up.
    let is_face_on = tip.distance(at) < 0.25 * ARROW;
    let way = if is_face_on { vec2(0.0, 1.0) } else { (tip - at).normalized() };
    for side in [way, -way] {
        let (neck, wing) = (at + side * (ARROW - 9.0), side.rot90() * 4.5);
        painter.line_segment([at, neck], Stroke::new(2.0_f32, color));
        painter.add(Shape::convex_polygon(
            vec![at + side * ARROW, neck - wing, neck + wing],
            color,
            Stroke::NONE,
        ));
    }
    painter.circle(at, 6.0, color, Stroke::new(1.5_f32, theme::SUNKEN));

    let Some(pointer) = handle.interact_pointer_pos().filter(|_| handle.dragged()) else { return };
    let resolution = lens.length_per_point(grip);
    let offset = if is_face_on {
        let towards_eye = -plane.normal.dot(lens.ahead()).signum();
        Some(plane.offset + towards_eye * f64::from(handle.drag_delta().y) * resolution)
    } else {
        DragGuide::Line(plane.normal).place(grip, lens, pointer).map(|place| place.dot(plane.normal))
    };
    let (middle, limit) = (bounds.center().dot(plane.normal), half[axis]);
    if let Some(offset) = offset {
        plane.offset = round_to_step(offset.clamp(middle - limit, middle + limit), 0.3 * resolution);
    }
}
