//! Keeping a shot's duration suited to it while its keys change.

use super::Edited;
use crate::geometry::Pace;
use crate::scene::description::{CurveItem, Description};

/// However little a shot shows, it takes this many seconds, and this many for each leg.
const LEAST_SECONDS: f64 = 4.0;
const LEAST_LEG_SECONDS: f64 = 2.0;

impl Description {
    /// Makes an edit, and changes the camera's duration in step with how much its picture changes.
    /// That is only for a shot that is paced by view, and has no times or speed of its own.
    pub(super) fn keeping_pace<T>(
        &mut self,
        camera: &str,
        edit: impl FnOnce(&mut Self) -> Edited<T>,
    ) -> Edited<T> {
        let before = self.suited_seconds(camera);
        let outcome = edit(self)?;
        if let (Some(before), Some(after)) = (before, self.suited_seconds(camera)) {
            let camera = &mut self.cameras[camera];
            let held: f64 = camera.keys.iter().map(|key| key.hold).sum();
            let seconds = camera.seconds.map_or(after, |seconds| (seconds * after / before).round());
            if camera.seconds.is_none() || (after != before && seconds > held) {
                camera.seconds = Some(seconds);
            }
        }
        Ok(outcome)
    }

    fn suited_seconds(&self, camera: &str) -> Option<f64> {
        let camera = self.cameras.get(camera).filter(|camera| {
            camera.pace == Pace::View
                && camera.speed.is_none()
                && camera.keys.iter().all(|key| key.time.is_none())
        })?;
        let CurveItem::Spline(spline) = self.curves.get(&camera.path)? else { return None };
        let path = spline.clone().clearance(None).build().ok()?;
        let easy = camera.settings.clone().world_up(self.up.vector()).easy_seconds(&path).ok()?;
        let legs = spline.points.len() - usize::from(!path.is_closed());
        Some(easy.max(LEAST_LEG_SECONDS * legs as f64).max(LEAST_SECONDS).round())
    }
}
