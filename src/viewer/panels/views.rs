//! Shows the main view and its inset, and offers the choices of how they look.

use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;
use bevy_egui::egui::containers::menu::{MenuButton, MenuConfig};
use bevy_egui::egui::{self, Align2, Color32, FontId, Rect, Sense, Stroke, StrokeKind, Ui, pos2, vec2};

use crate::viewer::stage::{Look, Overlay, Shading, Shown, View, projection};
use crate::viewer::viewport::lens::Lens;
use crate::viewer::viewport::main_view::{MainView, ShownView};
use crate::viewer::viewport::panes::{Pane, Views};
use crate::viewer::viewport::playhead_overlays;
use crate::viewer::widgets::layout::{PanelOrder, Screen};
use crate::viewer::widgets::theme;
use crate::viewer::workspace::actions::Action;
use crate::viewer::workspace::playhead::{Followed, Playhead};

/// The inset's width as a share of the main view's.
const INSET_SHARE: f32 = 0.27;

/// No graphics driver refuses an image of this side.
const MOST_PIXELS: u32 = 8192;

pub(super) fn plugin(app: &mut App) {
    app.add_systems(EguiPrimaryContextPass, (show_views, follow_pixel_scale).in_set(PanelOrder::View))
        .add_systems(
            EguiPrimaryContextPass,
            label_axes.after(PanelOrder::OverView).before(PanelOrder::Floating),
        );
}

fn show_views(
    mut screen: Screen,
    followed: Followed,
    (mut views, mut main): (ResMut<Views>, ResMut<MainView>),
    cameras: Query<(&Transform, &Projection)>,
    mut actions: MessageWriter<Action>,
) {
    screen.lay_out("views", |ui| {
        let room = ui.available_rect_before_wrap();
        let aspect = followed.flight().map(|flight| flight.aspect() as f32);
        let (view, other) = match views.main {
            View::Orbit => (View::Orbit, View::Ride),
            View::Ride => (View::Ride, View::Orbit),
        };
        let rect = aspect
            .filter(|_| view == View::Ride)
            .map_or(room, |aspect| Rect::from_center_size(room.center(), fit(aspect, room.size())));
        ui.painter().rect_filled(room, 0, Color32::BLACK);
        show_pane(ui, views.pane_mut(view), rect, 0);
        let response = ui.interact(rect, ui.id().with("main"), Sense::CLICK | Sense::DRAG);

        views.pane_mut(other).shown_in = None;
        let inset = aspect.filter(|_| views.shows_inset).map(|aspect| {
            let size = fit(
                if other == View::Ride { aspect } else { 1.5 },
                egui::Vec2::splat(INSET_SHARE * room.width()).min(vec2(f32::MAX, 0.4 * room.height())),
            );
            Align2::RIGHT_BOTTOM.align_size_within_rect(size, room.shrink(12.0))
        });
        if let Some(inset) = inset
            && show_inset(ui.ctx(), views.pane_mut(other), other, inset)
        {
            actions.write(Action::SwapViews);
        }

        main.0 = cameras.get(views.pane_mut(view).camera).ok().map(|(&camera, lens)| {
            let (fov, fixed_depth) = (projection::fov(lens), projection::fixed_depth(lens));
            let lens = Lens { rect, camera, fov, fixed_depth, space: followed.shown.space };
            ShownView { view, lens, room, inset, response, is_drag_taken: false }
        });
    });
}

fn follow_pixel_scale(mut screen: Screen, look: ResMut<Look>) {
    look.map_unchanged(|look| &mut look.pixel_scale).set_if_neq(screen.context().pixels_per_point());
}

/// The largest size with this width over height that fits in `room`.
fn fit(aspect: f32, room: egui::Vec2) -> egui::Vec2 {
    vec2(aspect, 1.0) * room.y.min(room.x / aspect)
}

fn show_pane(ui: &Ui, pane: &mut Pane, rect: Rect, corner_radius: u8) {
    use egui::emath::GuiRounding;
    // Whole pixels keep the picture sharp.
    let rect = rect.round_to_pixels(ui.pixels_per_point());
    let pixels = (rect.size() * ui.pixels_per_point()).round();
    pane.shown_in = Some((
        rect,
        UVec2::new(pixels.x as u32, pixels.y as u32).clamp(UVec2::ONE, UVec2::splat(MOST_PIXELS)),
    ));
    let whole = Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0));
    ui.painter().add(
        egui::epaint::RectShape::filled(rect, corner_radius, Color32::WHITE)
            .with_texture(pane.texture, whole),
    );
}

/// Returns whether it was clicked.
fn show_inset(context: &egui::Context, pane: &mut Pane, view: View, rect: Rect) -> bool {
    let area = egui::Area::new(egui::Id::new("inset")).fixed_pos(rect.min).constrain(false).fade_in(false);
    let shown = area.show(context, |ui| {
        let response = ui.allocate_rect(rect, Sense::CLICK).on_hover_cursor(egui::CursorIcon::PointingHand);
        show_pane(ui, pane, rect, 6);
        let edge =
            if response.hovered() { theme::ACCENT } else { theme::LINE.lerp_to_gamma(theme::FAINT, 0.4) };
        ui.painter().rect_stroke(rect, 6, Stroke::new(1.0_f32, edge), StrokeKind::Inside);
        let label = ui.painter().layout_no_wrap(format!("{view:?}"), FontId::proportional(11.5), theme::TEXT);
        let tag = Rect::from_min_size(rect.min + vec2(11.0, 8.0), label.size());
        ui.painter().rect_filled(tag.expand2(vec2(5.0, 2.0)), 4, theme::SUNKEN.gamma_multiply(0.95));
        ui.painter().galley(tag.min, label, theme::TEXT);
        response.on_hover_text(Action::SwapViews.tooltip(context)).clicked()
    });
    shown.inner
}

fn label_axes(main: Res<MainView>, Followed { shown, look, .. }: Followed, playhead: Res<Playhead>) {
    let (Some(main @ ShownView { view: View::Orbit, lens, .. }), Some(flight)) =
        (&main.0, playhead_overlays::drawn_flight(&shown, &look))
    else {
        return;
    };
    let Some(root) = lens.project(flight.pose(playhead.time).position) else { return };
    let onlooker =
        playhead_overlays::Onlooker { eye: lens.camera.translation, fixed_depth: lens.fixed_depth };
    for axis in playhead_overlays::axes(&shown, flight, playhead.time, onlooker) {
        if let Some(tip) = lens.project(axis.tip) {
            let at = tip + (tip - root).normalized() * 10.0;
            main.painter().circle_filled(at, 8.0, theme::SUNKEN.gamma_multiply(0.8));
            main.painter().text(
                at,
                Align2::CENTER_CENTER,
                axis.letter,
                FontId::monospace(11.0),
                theme::color(axis.color),
            );
        }
    }
}

/// The controls at the right of the menu bar, from right to left.
pub(super) fn choose_view(ui: &mut Ui, shown: &Shown, look: &mut Look, views: &mut Views) {
    let stays_open = MenuConfig::new().close_behavior(egui::PopupCloseBehavior::CloseOnClickOutside);
    MenuButton::new("Overlays ⏷").config(stays_open).ui(ui, |ui| {
        for (title, overlays) in Overlay::GROUPS {
            ui.label(theme::caption(title));
            for &overlay in overlays {
                let [label, tooltip] = overlay.text();
                if ui.checkbox(&mut look.shows(overlay), label).on_hover_text(tooltip).changed()
                    && !look.overlays.remove(&overlay)
                {
                    look.overlays.insert(overlay);
                }
            }
        }
    });
    ui.add_enabled_ui(shown.scene.surfaces().next().is_some(), |ui| {
        ui.menu_button("Shading ⏷", |ui| {
            for shading in Shading::ALL {
                ui.selectable_value(&mut look.shading, shading, shading.label());
            }
        });
    });
    ui.separator();
    ui.add_enabled_ui(shown.ridden(look).is_some(), |ui| {
        ui.spacing_mut().button_padding.x = 10.0;
        let hint = Action::SwapViews.tooltip(ui.ctx());
        ui.selectable_value(&mut views.main, View::Ride, "Ride").on_hover_text(&hint);
        ui.selectable_value(&mut views.main, View::Orbit, "Orbit").on_hover_text(&hint);
    });
}
