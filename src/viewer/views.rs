//! The orbit and the ride view. Each camera draws to an image, which a panel then shows.

use bevy::camera::RenderTarget;
use bevy::math::DVec3;
use bevy::prelude::*;
use bevy::render::render_resource::{Extent3d, TextureFormat};
use bevy_egui::{EguiTextureHandle, EguiUserTextures, egui};

use super::Step;
use super::actions::{Action, asked};
use super::playhead::{Followed, Playhead, PlayheadMoves};
use super::rebuild::Opened;
use super::stage::{StageSpace, View, view_camera};

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<Views>().add_systems(
        Update,
        (choose_main_view, ride, fit_images).chain().in_set(Step::Play).after(PlayheadMoves),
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

/// Converts between a view's place on screen and the scene.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Lens {
    pub rect: egui::Rect,
    pub camera: Transform,
    /// The vertical field of view, in radians.
    pub fov: f32,
    pub space: StageSpace,
}

impl Lens {
    /// Points on screen for each unit across at unit depth.
    fn focal_length(&self) -> f32 {
        0.5 * self.rect.height() / (0.5 * self.fov).tan()
    }

    fn seen(&self, point: DVec3) -> Vec3 {
        self.camera.rotation.inverse() * (self.space.point(point) - self.camera.translation)
    }

    /// Where a point of the scene appears, unless it is behind the camera.
    pub(crate) fn project(&self, point: DVec3) -> Option<egui::Pos2> {
        let seen = self.seen(point);
        (seen.z < 0.0)
            .then(|| self.rect.center() + egui::vec2(seen.x, -seen.y) * (self.focal_length() / -seen.z))
    }

    /// The scene's length that one point on screen covers at `point`.
    pub(crate) fn length_per_point(&self, point: DVec3) -> f64 {
        f64::from(self.seen(point).z.abs() / self.focal_length()) / self.space.scale
    }

    pub(crate) fn eye(&self) -> DVec3 {
        self.space.scene_point(self.camera.translation)
    }

    /// The unit direction from the eye through a place on screen.
    pub(crate) fn sight(&self, place: egui::Pos2) -> DVec3 {
        let offset = (place - self.rect.center()) / self.focal_length();
        self.space.scene_direction(self.camera.rotation * Vec3::new(offset.x, -offset.y, -1.0)).normalize()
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

fn ride(
    views: Res<Views>,
    followed: Followed,
    playhead: Res<Playhead>,
    mut cameras: Query<(&mut Transform, &mut Projection)>,
) {
    if let (Some(flight), Ok((mut transform, mut projection))) =
        (followed.flight(), cameras.get_mut(views.ride.camera))
    {
        let mut aimed = *transform;
        followed.shown.aim(&flight.pose(playhead.time), &mut aimed, &mut projection);
        transform.set_if_neq(aimed);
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
