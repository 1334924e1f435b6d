//! Flying the orbit view as in a game editor: W, A, S, D, Q and E while the right button is held.

use std::f32::consts::{FRAC_PI_2, PI};

use bevy::math::bounding::BoundingSphere;
use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;
use bevy_egui::egui::PointerButton;
use bevy_panorbit_camera::PanOrbitCamera;

use super::lens::SightLine;
use super::main_view::MainView;
use super::navigation::{self, OrbitSteering};
use super::probe::Probe;
use crate::viewer::platform::pacing::Redraws;
use crate::viewer::stage::framing::{ORBIT_FOV, Vantage};
use crate::viewer::stage::{STAGE_SIZE, Shown, View};
use crate::viewer::widgets::layout::PanelOrder;
use crate::viewer::workspace::rebuild::Opened;

/// By their place on the keyboard, whatever its layout. Q and E go along the world's up.
const KEYS: [(KeyCode, Vec3); 6] = [
    (KeyCode::KeyW, Vec3::NEG_Z),
    (KeyCode::KeyS, Vec3::Z),
    (KeyCode::KeyA, Vec3::NEG_X),
    (KeyCode::KeyD, Vec3::X),
    (KeyCode::KeyQ, Vec3::NEG_Y),
    (KeyCode::KeyE, Vec3::Y),
];

/// At first the view crosses the backdrop, or else the scene, in this many seconds.
const CROSSING_SECONDS: f32 = 7.0;

/// The least and the greatest speed, in stage units a second.
const SPEEDS: [f32; 2] = [1e-4, 1e2];

/// Outside the backdrop the speed grows by this much for each of its radii, to get there soon.
const APPROACH: f32 = 2.0;

/// The factor on the speed while Shift is held.
const HURRY: f32 = 3.0;

/// Radians for each point that the pointer moves: one sweep across the view looks behind.
const LOOK_RATE: f32 = PI / 800.0;

/// The logarithm of the change of speed for each point scrolled.
const SPEED_RATE: f32 = 0.005;

/// A slow frame moves the view no further than this many seconds would, or it would jump through walls.
const LONGEST_STEP: f32 = 0.25;

/// The orbit view's long lens shows too little of a room, so flying into one widens it to this many degrees.
const ROOM_FOV: f32 = 55.0;

/// Radians a second at which it widens.
const WIDENING: f32 = 1.0;

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<Flying>()
        .add_systems(EguiPrimaryContextPass, fly.after(PanelOrder::OverView).before(OrbitSteering));
}

#[derive(Resource)]
pub(crate) struct Flying {
    /// From the first key until the button is released. Until that key, the drag pans.
    pub is_on: bool,
    /// Stage units a second.
    pub speed: f32,
    is_widening: bool,
}

impl Default for Flying {
    fn default() -> Self {
        Self { is_on: false, speed: STAGE_SIZE as f32 / CROSSING_SECONDS, is_widening: false }
    }
}

/// The ball round the largest backdrop, or else round the scene, on the stage.
fn destination(shown: &Shown) -> BoundingSphere {
    let boxes = shown.scene.backdrop().map(|backdrop| backdrop.bounds).filter(|bounds| bounds.size() > 0.0);
    match boxes.max_by(|a, b| a.size().total_cmp(&b.size())) {
        Some(bounds) => BoundingSphere::new(
            shown.space.point(bounds.center()),
            (0.5 * bounds.size() * shown.space.scale) as f32,
        ),
        None => BoundingSphere::new(Vec3::ZERO, 0.5 * STAGE_SIZE as f32),
    }
}

fn fly(
    (mut main, mut flying, mut redraws): (ResMut<MainView>, ResMut<Flying>, ResMut<Redraws>),
    camera: Single<(&mut PanOrbitCamera, &mut Projection)>,
    (keys, clock): (Res<ButtonInput<KeyCode>>, Res<Time<Real>>),
    (shown, probe): (Res<Shown>, Res<Probe>),
    mut opened: MessageReader<Opened>,
) {
    if opened.read().count() > 0 {
        *flying = Flying { speed: 2.0 * destination(&shown).radius() / CROSSING_SECONDS, ..default() };
    }
    let Some(main) = main.0.as_mut().filter(|main| main.view == View::Orbit) else {
        flying.is_on = false;
        return;
    };
    let (view, (mut orbit, mut projection)) = (&main.response, camera.into_inner());
    let (is_down, scroll, is_hurried) = view.ctx.input(|input| {
        let scroll = input.smooth_scroll_delta;
        (input.pointer.button_down(PointerButton::Secondary), scroll.x + scroll.y, input.modifiers.shift)
    });
    let is_held = is_down && view.is_pointer_button_down_on();
    let pressed = || KEYS.into_iter().filter(|&(key, _)| keys.pressed(key) || keys.just_pressed(key));
    let was_on = flying.is_on;
    flying.is_on = is_held && (was_on || pressed().next().is_some());
    main.is_drag_taken |= flying.is_on || was_on;

    let mut vantage = navigation::target(&orbit);
    let eye = vantage.transform().translation;
    if !flying.is_on {
        // The view turns about what it has come to look at.
        let direction = shown.space.scene_direction(*vantage.transform().forward());
        let ahead = SightLine { eye: shown.space.scene_point(eye), direction };
        if let Some(seen) = was_on.then(|| probe.pick(&shown, ahead)).flatten() {
            vantage.radius = shown.space.point(seen).distance(eye);
            navigation::move_to(&mut orbit, vantage.seen_from(eye), true);
        }
        return;
    }
    redraws.stay_awake();
    // The first frame after a pause has the whole pause as its duration.
    let elapsed = if was_on { clock.delta_secs().min(LONGEST_STEP) } else { 0.0 };
    flying.speed = (flying.speed * (scroll * SPEED_RATE).exp()).clamp(SPEEDS[0], SPEEDS[1]);
    let ball = destination(&shown);
    let radii_away = (eye.distance(ball.center.into()) / ball.radius() - 1.0).max(0.0);
    if let Projection::Perspective(lens) = &mut *projection {
        flying.is_widening = (flying.is_widening || lens.fov == ORBIT_FOV && radii_away == 0.0)
            && lens.fov < ROOM_FOV.to_radians();
        if flying.is_widening {
            lens.fov = (lens.fov + WIDENING * elapsed).min(ROOM_FOV.to_radians());
        }
    }
    let turn = view.drag_delta() * LOOK_RATE;
    let Vantage { yaw, pitch, .. } = &mut vantage;
    (*yaw, *pitch) = (*yaw - turn.x, (*pitch + turn.y).clamp(-FRAC_PI_2, FRAC_PI_2));
    let wish: Vec3 = pressed().map(|(_, direction)| direction).sum();
    let way = (vantage.transform().rotation * wish.with_y(0.0) + Vec3::Y * wish.y).normalize_or_zero();
    let step =
        way * flying.speed * (1.0 + APPROACH * radii_away) * elapsed * if is_hurried { HURRY } else { 1.0 };
    navigation::move_to(&mut orbit, vantage.seen_from(eye + step), true);
}
