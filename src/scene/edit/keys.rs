//! Making and retiming a camera's keys.

use glam::{DQuat, DVec3};

use super::items::missing;
use super::{Constraint, Edited, Layout};
use crate::geometry::curve::points::{distance_to_leg, is_in_range};
use crate::geometry::{FrameMode, Key, Pace, Shot, Spline};
use crate::number::{round_to_digits, round_to_step};
use crate::scene::Diagnostic;
use crate::scene::description::{CameraItem, CurveItem, Description, ItemId, ItemKind};

/// Seconds that a shot gains for a new key when it has none to spare.
const SECONDS_PER_KEY: f64 = 2.0;

/// Seconds over which a new shot starts, stops and changes course.
const NEW_SMOOTH: f64 = 1.5;

/// What a view shows, to be recorded as a key.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Viewpoint {
    pub position: DVec3,
    /// Camera to world.
    pub rotation: DQuat,
    pub fov: f64,
    /// The point that the view is about. Only its depth counts, so that the key shows this very view.
    pub target: Option<DVec3>,
}

impl Viewpoint {
    /// The point in the middle of the picture at the target's depth, if that is ahead.
    fn middle(self) -> Option<DVec3> {
        /// The share of the depth to which it is rounded: far below what a picture can show.
        const STEP: f64 = 2e-6;
        let ahead = self.rotation.normalize() * DVec3::NEG_Z;
        let depth = Some((self.target? - self.position).dot(ahead)).filter(|&depth| depth > 0.0)?;
        Some((self.position + ahead * depth).map(|value| round_to_step(value, STEP * depth)))
            .filter(|&point| is_in_range(point))
    }
}

impl Key {
    pub(crate) fn set_rotation(&mut self, rotation: Option<DQuat>) {
        /// Far below what a picture can show, and short enough to read.
        const STEP: f64 = 1e-6;
        self.rotation = rotation.map(|rotation| {
            DQuat::from_array(rotation.normalize().to_array().map(|part| round_to_step(part, STEP)))
        });
    }
}

impl CameraItem {
    fn record(&mut self, index: usize, view: Viewpoint) {
        const FOV_STEP: f64 = 0.01;
        let fov = self.field_height.is_none().then(|| round_to_step(view.fov, FOV_STEP));
        let key = &mut self.keys[index];
        key.set_rotation(Some(view.rotation));
        (key.target, key.fov) = (view.middle(), fov);
        // The rotation holds any roll that the view had.
        key.roll = key.roll.map(|_| 0.0);
    }

    /// The index of the key at `point`, which is added in its turn if there is none.
    pub(crate) fn key_at(&mut self, point: usize) -> usize {
        self.keys.iter().position(|key| key.point == point).unwrap_or_else(|| {
            let index = self.keys.iter().rposition(|key| (1..point).contains(&key.point)).map_or_else(
                || self.keys.iter().take_while(|key| key.point < point).count(),
                |earlier| earlier + 1,
            );
            self.keys.insert(index, Key::at(point));
            index
        })
    }

    /// Changes the duration from `old` seconds. Times that fitted into it keep their share.
    pub(crate) fn stretch(&mut self, old: f64, seconds: f64) {
        const DIGITS: i32 = 9;
        if self.keys.iter().all(|key| key.time.is_none_or(|time| time <= old)) {
            for time in self.keys.iter_mut().filter_map(|key| key.time.as_mut()) {
                *time = round_to_digits(*time * seconds / old, DIGITS).min(seconds);
            }
        }
        (self.seconds, self.speed) = (Some(seconds), None);
    }

    /// Gives a key a time, as near to `time` as its neighbours and the shot's `seconds` allow.
    pub(crate) fn retime(&mut self, index: usize, time: f64, seconds: f64) {
        /// The share of a shot that stays between two keys, so that the camera has time to move.
        const GAP: f64 = 0.01;
        /// Times are rounded to about this share of the shot.
        const STEP: f64 = 0.002;
        let Some(&Key { point, hold, .. }) = self.keys.get(index) else { return };
        let mut order: Vec<_> = self.keys.iter().zip(0..).collect();
        order.sort_by_key(|(key, _)| key.point);
        let rank = order.iter().position(|&(_, at)| at == index).unwrap_or_default();
        let after = |time: f64, key: &Key| key.time.unwrap_or(time) + key.hold;
        let before = |time: f64, key: &Key| key.time.unwrap_or(time - key.hold);
        let gap = GAP * seconds;
        let earliest =
            order[..rank].iter().map(|&(key, _)| key).fold(0.0, after) + if point > 0 { gap } else { 0.0 };
        let latest = order[rank + 1..].iter().rev().map(|&(key, _)| key).fold(seconds, before) - hold - gap;
        if earliest <= latest {
            self.keys[index].time = Some(round_to_step(time.clamp(earliest, latest), STEP * seconds));
            // Or else the shot would end with its last timed key.
            self.seconds = self.speed.is_none().then_some(seconds);
        }
    }
}

impl Description {
    /// Whether a view can become a key of this camera: its path must be free to pass anywhere,
    /// and neither `look_at` nor a chase may aim it.
    pub(crate) fn takes_views(&self, camera: &str) -> bool {
        let camera =
            self.cameras.get(camera).filter(|camera| camera.look_at.is_none() && camera.chase.is_none());
        let path = camera.and_then(|camera| self.handles(&ItemKind::Curve.named(&camera.path)));
        path.is_some_and(|path| path.layout == Layout::Row && path.constraint == Constraint::Free)
    }

    /// Adds a camera that shows `view`, on a path of its own. Until it has a second key, the path
    /// is one point twice.
    pub(crate) fn start_shot(&mut self, view: Viewpoint) -> Edited<ItemId> {
        let (path, item) =
            (self.vacancy(ItemKind::Curve, "path")?, self.vacancy(ItemKind::Camera, "camera")?);
        let spot = Spline::new([view.position; 2]).fair(true);
        let shot = Shot::default().frame(FrameMode::Level).pace(Pace::View).smooth(NEW_SMOOTH).ease(1.0);
        let mut camera = CameraItem::new(&path.name, shot.keys([Key::at(0)]));
        camera.record(0, view);
        self.curves.insert(path.name, CurveItem::Spline(spot));
        self.cameras.insert(item.name.clone(), camera);
        Ok(item)
    }

    /// Adds a point to the camera's path and a key there, and returns the key's index. The point
    /// follows `after`, or else goes at the end of an open path or into the nearest leg of a loop.
    pub(crate) fn add_key(&mut self, camera: &str, view: Viewpoint, after: Option<usize>) -> Edited<usize> {
        self.keeping_pace(camera, |scene| scene.insert_key(camera, view, after))
    }

    fn insert_key(&mut self, camera: &str, view: Viewpoint, after: Option<usize>) -> Edited<usize> {
        let path = self.path_for_views(camera)?;
        let handles = self.handles(&path).ok_or_else(|| missing(&path))?;
        let (points, count) = (&handles.positions, handles.positions.len());
        let is_spot = count == 2
            && points[0] == points[1]
            && self.cameras[camera].keys.iter().all(|key| key.point == 0);
        let point = if is_spot {
            self.move_point(&path, 1, view.position)?;
            1
        } else {
            let miss = |leg: &usize| distance_to_leg(view.position, points[*leg], points[(leg + 1) % count]);
            let nearest = || (0..count).filter(|_| handles.closed).min_by(|a, b| miss(a).total_cmp(&miss(b)));
            self.insert_point(
                &path,
                after.or_else(nearest).map_or(count, |leg| leg + 1),
                Some(view.position),
            )?
        };
        let camera = &mut self.cameras[camera];
        let index = camera.key_at(point);
        camera.record(index, view);
        let busy_until =
            camera.keys[..index].iter().fold(0.0, |time, key| key.time.unwrap_or(time) + key.hold);
        if let Some(seconds) = camera.seconds.as_mut().filter(|_| point == count && busy_until > 0.0) {
            *seconds = seconds.max(busy_until + SECONDS_PER_KEY);
        }
        Ok(index)
    }

    /// Moves a key's point to the view, and records the view there.
    pub(crate) fn set_key(&mut self, camera: &str, index: usize, view: Viewpoint) -> Edited {
        let path = self.path_for_views(camera)?;
        let count = self.curves[&path.name].point_count().max(1);
        let point = self.cameras[camera].keys.get(index).ok_or_else(no_key)?.point % count;
        self.keeping_pace(camera, |scene| {
            scene.cameras[camera].record(index, view);
            scene.move_point(&path, point, view.position)
        })
    }

    /// Removes a key. One that holds a view takes its point along, unless another key is there.
    pub(crate) fn delete_key(&mut self, camera: &str, index: usize) -> Edited {
        self.keeping_pace(camera, |scene| scene.remove_key(camera, index))
    }

    fn remove_key(&mut self, camera: &str, index: usize) -> Edited {
        let keys =
            self.cameras.get_mut(camera).map(|camera| &mut camera.keys).filter(|keys| index < keys.len());
        let Key { point, rotation, target, .. } = keys.ok_or_else(no_key)?.remove(index);
        let Some(path) = self.path_for_views(camera).ok().filter(|_| rotation.is_some() || target.is_some())
        else {
            return Ok(());
        };
        let mut keys =
            self.cameras.values().filter(|camera| camera.path == path.name).flat_map(|camera| &camera.keys);
        let handles = self.handles(&path).ok_or_else(|| missing(&path))?;
        match handles.positions[..] {
            _ if keys.any(|key| key.point == point) || point >= handles.positions.len() => Ok(()),
            [first, second] if !handles.closed => {
                // The shot is back to one spot, which is a point twice.
                self.insert_point(&path, 2, Some(if point == 0 { second } else { first }))?;
                self.delete_point(&path, point).map(drop)
            }
            [_, _, _] if handles.closed => Ok(()),
            _ => self.delete_point(&path, point).map(drop),
        }
    }

    /// A camera's path, and otherwise the item itself.
    pub(crate) fn path_or_self(&self, item: &ItemId) -> ItemId {
        let camera = self.cameras.get(&item.name).filter(|_| item.kind == ItemKind::Camera);
        camera.map_or_else(|| item.clone(), |camera| ItemKind::Curve.named(&camera.path))
    }

    fn path_for_views(&self, camera: &str) -> Edited<ItemId> {
        if !self.takes_views(camera) {
            let message = "this camera has a `look_at`, a `chase` or a fixed path, so it cannot take a view; start a new shot";
            return Err(Diagnostic::error(message));
        }
        Ok(ItemKind::Curve.named(&self.cameras[camera].path))
    }
}

fn no_key() -> Diagnostic {
    Diagnostic::error("there is no such key; select one on the timeline")
}
