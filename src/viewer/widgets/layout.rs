//! Shares the window among the panels. Each takes its room from what those before it left.

use bevy::camera::visibility::RenderLayers;
use bevy::core_pipeline::tonemapping::Tonemapping;
use bevy::ecs::system::SystemParam;
use bevy::prelude::*;
use bevy_egui::{
    EguiContext, EguiGlobalSettings, EguiPlugin, EguiPrimaryContextPass, PrimaryEguiContext, egui,
};

use super::theme;

/// Seconds. A press and its release can fall in two frames, and on a heavy scene those are far apart.
const LONGEST_CLICK: f64 = 5.0;

pub(crate) fn plugin(app: &mut App) {
    use PanelOrder::{Bottom, Floating, Left, OverView, Right, Top, View};
    app.add_plugins(EguiPlugin::default())
        .init_resource::<Room>()
        .configure_sets(EguiPrimaryContextPass, (Top, Left, Right, Bottom, View, OverView, Floating).chain())
        .add_systems(EguiPrimaryContextPass, begin_layout.before(Top));
    app.world_mut().resource_mut::<EguiGlobalSettings>().auto_create_primary_context = false;
    app.world_mut().spawn((Camera2d, PrimaryEguiContext, RenderLayers::none(), Msaa::Off, Tonemapping::None));
}

/// The order in which panels are laid out.
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum PanelOrder {
    Top,
    Left,
    Right,
    Bottom,
    /// The views, in all the room that is left.
    View,
    /// Handles and labels on the main view.
    OverView,
    /// Dialogs.
    Floating,
}

/// The part of the window that no panel has taken yet.
#[derive(Resource)]
struct Room(egui::Rect);

impl Default for Room {
    fn default() -> Self {
        Self(egui::Rect::ZERO)
    }
}

/// The window, for a system that shows a panel.
#[derive(SystemParam)]
pub(crate) struct Screen<'w, 's> {
    context: Single<'w, 's, &'static mut EguiContext, With<PrimaryEguiContext>>,
    room: ResMut<'w, Room>,
}

impl Screen<'_, '_> {
    pub(crate) fn context(&mut self) -> egui::Context {
        self.context.get_mut().clone()
    }

    /// A `Ui` over the room that is left. Panels shown inside it take from that room.
    pub(crate) fn lay_out<R>(&mut self, name: &str, show: impl FnOnce(&mut egui::Ui) -> R) -> R {
        let builder = egui::UiBuilder::new().layer_id(egui::LayerId::background()).max_rect(self.room.0);
        let mut ui = egui::Ui::new(self.context(), egui::Id::new(name), builder);
        let result = show(&mut ui);
        self.room.0 = ui.available_rect_before_wrap();
        result
    }
}

fn begin_layout(mut screen: Screen, mut is_themed: Local<bool>) {
    let context = screen.context();
    if !std::mem::replace(&mut *is_themed, true) {
        theme::apply(&context);
        context.options_mut(|options| options.input_options.max_click_duration = LONGEST_CLICK);
    }
    screen.room.0 = context.viewport_rect();
}
