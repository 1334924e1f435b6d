//! The orbit and the ride view. Each camera draws to an image, which a panel then shows.

use bevy::camera::RenderTarget;
use bevy::prelude::*;
use bevy::render::render_resource::{Extent3d, TextureFormat};
use bevy_egui::{EguiTextureHandle, EguiUserTextures, egui};

use crate::plugin::Playback;
use crate::viewer::platform::FrameStep;
use crate::viewer::stage::{View, view_camera};
use crate::viewer::workspace::actions::{Action, asked};
use crate::viewer::workspace::playhead::{Followed, Playhead, PlayheadMoves};
use crate::viewer::workspace::rebuild::Opened;

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<Views>().add_systems(
        Update,
        (choose_main_view, ride, fit_images).chain().in_set(FrameStep::Play).after(PlayheadMoves),
    );
}

#[derive(Resource)]
pub(crate) struct Views {
    /// The large view; the other is the inset.
    pub main: View,
    pub shows_inset: bool,
    pub orbit: Pane,
    pub ride: Pane,
}

/// One view on screen.
pub(crate) struct Pane {
    pub camera: Entity,
    pub texture: egui::TextureId,
    image: Handle<Image>,
    /// Where it was last shown, and in how many pixels; none while it is not shown.
    pub shown_in: Option<(egui::Rect, UVec2)>,
}

impl FromWorld for Views {
    fn from_world(world: &mut World) -> Self {
        let mut pane = |view| {
            let image =
                world.add_asset(Image::new_target_texture(16, 16, TextureFormat::Rgba8UnormSrgb, None));
            let texture =
                world.resource_mut::<EguiUserTextures>().add_image(EguiTextureHandle::Strong(image.clone()));
            let camera = world.spawn((view_camera(view), RenderTarget::Image(image.clone().into()))).id();
            Pane { camera, texture, image, shown_in: None }
        };
        Self { main: View::Orbit, shows_inset: true, orbit: pane(View::Orbit), ride: pane(View::Ride) }
    }
}

impl Views {
    pub(crate) fn pane_mut(&mut self, view: View) -> &mut Pane {
        match view {
            View::Orbit => &mut self.orbit,
            View::Ride => &mut self.ride,
        }
    }
}

fn choose_main_view(
    mut views: ResMut<Views>,
    followed: Followed,
    mut actions: MessageReader<Action>,
    mut opened: MessageReader<Opened>,
) {
    if asked(&mut actions, Action::SwapViews) {
        views.main = if views.main == View::Orbit { View::Ride } else { View::Orbit };
    }
    if opened.read().count() > 0 || followed.flight().is_none() {
        views.main = View::Orbit;
    }
}

fn ride(views: Res<Views>, playhead: Res<Playhead>, mut cameras: Query<&mut Playback>) {
    if let Ok(mut playback) = cameras.get_mut(views.ride.camera) {
        playback.set_if_neq(Playback::paused_at(playhead.time));
    }
}

fn fit_images(views: Res<Views>, mut images: ResMut<Assets<Image>>, mut cameras: Query<&mut Camera>) {
    for pane in [&views.orbit, &views.ride] {
        if let Ok(mut camera) = cameras.get_mut(pane.camera) {
            camera.is_active = pane.shown_in.is_some();
        }
        let Some((_, pixels)) = pane.shown_in else { continue };
        if images.get(&pane.image).is_some_and(|image| image.size() != pixels)
            && let Some(mut image) = images.get_mut(&pane.image)
        {
            image.resize(Extent3d { width: pixels.x, height: pixels.y, depth_or_array_layers: 1 });
        }
    }
}
