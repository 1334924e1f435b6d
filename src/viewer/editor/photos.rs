//! The photographs of a capture, as small frusta. A click on one takes the view there.

use bevy::math::DVec3;
use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;
use bevy_egui::egui::{Color32, CursorIcon, Pos2, Shape, Stroke};

use super::gizmo::REACH;
use super::pointer::{Pointer, PointerSystems};
use super::shots::Viewfinder;
use super::{Tools, marks};
use crate::formats::read::Photo;
use crate::geometry::{CameraPose, Shot};
use crate::viewer::stage::{STAGE_SIZE, View};
use crate::viewer::viewport::lens::Lens;
use crate::viewer::viewport::main_view::MainView;
use crate::viewer::widgets::layout::PanelOrder;
use crate::viewer::widgets::theme;

/// The length of a frustum's edges, as a share of the scene.
const SIZE: f64 = 0.03;

/// One that would be more points long than this is at the eye, and only in the way.
const LARGEST: f64 = 120.0;

/// More would hide the scene, so every so many are shown.
const MOST_SHOWN: usize = 600;

pub(super) fn plugin(app: &mut App) {
    app.add_systems(EguiPrimaryContextPass, show_photos.in_set(PanelOrder::OverView).after(PointerSystems));
}

/// Where a frustum appears.
struct PhotoOutline {
    apex: Pos2,
    corners: [Pos2; 4],
}

impl PhotoOutline {
    fn of(photo: &Photo, lens: &Lens) -> Option<Self> {
        let (pose, size) = (pose_of(photo), SIZE * STAGE_SIZE / lens.space.scale);
        let apex =
            lens.project(pose.position).filter(|_| size < LARGEST * lens.length_per_point(pose.position))?;
        let half = (0.5 * pose.fov).to_radians().tan();
        let corner = |[x, y]: [f64; 2]| {
            let edge = DVec3::new(x * half * photo.aspect.unwrap_or(Shot::DEFAULT_ASPECT), y * half, -1.0);
            lens.project(pose.position + pose.rotation * edge.normalize() * size)
        };
        let [a, b, c, d] = [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]].map(corner);
        Some(Self { apex, corners: [a?, b?, c?, d?] })
    }

    fn distance(&self, pointer: Pos2) -> f32 {
        let middle = self.apex.lerp(self.corners[0].lerp(self.corners[2], 0.5), 0.6);
        middle.distance(pointer).min(self.apex.distance(pointer))
    }

    fn shapes(&self, color: Color32) -> impl Iterator<Item = Shape> {
        let stroke = Stroke::new(1.0_f32, color);
        let edges = self.corners.map(|corner| Shape::line_segment([self.apex, corner], stroke));
        edges.into_iter().chain([Shape::closed_line(self.corners.to_vec(), stroke)])
    }
}

fn pose_of(photo: &Photo) -> CameraPose {
    let fov = photo.fov.unwrap_or(Shot::DEFAULT_FOV);
    CameraPose { position: photo.pose.position, rotation: photo.pose.rotation, fov }
}

fn show_photos(
    main: Res<MainView>,
    (tools, pointer): (Res<Tools>, Res<Pointer>),
    mut finder: Viewfinder,
    mut photos: Local<Vec<Photo>>,
) {
    if finder.shown.is_changed() {
        let count = finder.shown.scene.photos().count();
        *photos = finder.shown.scene.photos().step_by(count.div_ceil(MOST_SHOWN).max(1)).collect();
    }
    let Some(main) = main.0.as_ref().filter(|main| main.view == View::Orbit && tools.shows_photos) else {
        return;
    };
    let (painter, view) = (main.painter(), &main.response);
    let seen: Vec<_> =
        photos.iter().filter_map(|photo| Some((photo, PhotoOutline::of(photo, &main.lens)?))).collect();
    painter.extend(seen.iter().flat_map(|(_, frustum)| frustum.shapes(theme::TEXT.gamma_multiply(0.6))));

    let is_free = !view.dragged() && !pointer.is_on_handle() && tools.picked.is_none();
    let Some(at) = view.hover_pos().filter(|_| is_free) else { return };
    let near = seen.iter().filter(|(_, frustum)| frustum.distance(at) < REACH);
    if let Some((photo, frustum)) = near.min_by(|a, b| a.1.distance(at).total_cmp(&b.1.distance(at))) {
        painter.extend(frustum.shapes(theme::ACCENT));
        marks::tag(&painter, frustum.apex, photo.name.clone());
        view.ctx.set_cursor_icon(CursorIcon::PointingHand);
        if view.clicked() {
            finder.step_into(&pose_of(photo));
        }
    }
}
