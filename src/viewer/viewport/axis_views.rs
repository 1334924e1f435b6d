//! Orthographic views along an axis. One lasts until the view is turned or flown.

use std::f32::consts::{PI, TAU};

use bevy::prelude::*;
use bevy_panorbit_camera::PanOrbitCamera;

use super::flying::Flying;
use super::navigation;
use super::panes::Views;
use crate::viewer::platform::FrameStep;
use crate::viewer::stage::framing::Vantage;
use crate::viewer::stage::{View, projection};
use crate::viewer::workspace::actions::{Action, Side};
use crate::viewer::workspace::rebuild::Opened;

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<AxisView>().add_systems(Update, keep_axis_view.in_set(FrameStep::Play));
}

/// The side from which the orbit view looks, while it is orthographic.
#[derive(Resource, Default)]
pub(crate) struct AxisView(pub Option<Side>);

fn is_from(side: Side, vantage: Vantage) -> bool {
    vantage.transform().back().distance(side.direction()) < 1e-4
}

fn keep_axis_view(
    camera: Single<(&mut PanOrbitCamera, &mut Projection)>,
    (mut axis_view, mut views, flying): (ResMut<AxisView>, ResMut<Views>, Res<Flying>),
    (mut actions, mut opened): (MessageReader<Action>, MessageReader<Opened>),
) {
    let (mut orbit, mut lens) = camera.into_inner();
    let (fov, mut vantage) = (projection::fov(&lens), navigation::target(&orbit));
    let is_disturbed = opened.read().count() > 0 || flying.is_on || projection::fixed_depth(&lens).is_none();
    let mut side = axis_view.0.filter(|&side| !is_disturbed && is_from(side, vantage));
    for action in actions.read() {
        if let &Action::LookFrom(asked) = action {
            side = Some(if side == Some(asked) { asked.opposite() } else { asked });
            views.main = View::Orbit;
        }
    }
    if std::mem::replace(&mut axis_view.0, side) == side {
        return;
    }
    if let Some(back) = side.map(Side::direction) {
        // The same yaw as it has, give or take whole turns.
        vantage.yaw += (back.x.atan2(back.z) - vantage.yaw + PI).rem_euclid(TAU) - PI;
        vantage.pitch = back.y.asin();
        navigation::move_to(&mut orbit, vantage, true);
    }
    *lens = if side.is_some() {
        projection::orthographic(fov, vantage.radius)
    } else {
        projection::perspective(fov)
    };
    orbit.force_update = true;
}
