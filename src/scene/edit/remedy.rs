//! Edits that mend a camera in one step.

use super::Edited;
use super::items::missing;
use crate::geometry::{Chase, Curve, FrameMode, Pace};
use crate::number::Brief;
use crate::scene::Diagnostic;
use crate::scene::description::{CameraItem, CurveItem, Description, ItemKind};

/// A change to a camera or to its path.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Remedy {
    /// Sets `smooth` to these seconds.
    Smooth(f64),
    PaceByView,
    Level,
    Chase(Chase),
    /// Comes to rest at these points.
    StopAt(Vec<usize>),
    /// Stretches the shot from one duration to another.
    Lengthen {
        from: f64,
        to: f64,
    },
    /// Routes the path this far from the backdrop.
    KeepClear(f64),
}

impl Remedy {
    /// The chase that suits the path which its subject travels.
    pub(crate) fn chase_along(path: &Curve) -> Self {
        Self::Chase(Chase::suiting(path))
    }

    /// For a button, and for the step of undo.
    pub(crate) fn label(&self) -> String {
        match self {
            Self::Smooth(seconds) => format!("Smooth over {} s", Brief(*seconds)),
            Self::PaceByView => "Pace by view".into(),
            Self::Level => "Keep level".into(),
            Self::Chase(_) => "Chase".into(),
            Self::StopAt(points) if points.len() == 1 => "Stop at the corner".into(),
            Self::StopAt(_) => "Stop at the corners".into(),
            Self::Lengthen { to, .. } => format!("Lengthen to {} s", Brief(*to)),
            Self::KeepClear(_) => "Keep clear".into(),
        }
    }
}

impl CameraItem {
    /// Makes it follow a subject on its path, without whatever aimed it before.
    pub(crate) fn start_chase(&mut self, chase: Chase) {
        (self.look_at, self.chase) = (None, Some(chase));
        self.keys.iter_mut().for_each(|key| (key.rotation, key.target) = (None, None));
    }

    pub(crate) fn stop_at(&mut self, points: &[usize]) {
        for &point in points {
            let key = self.key_at(point);
            self.keys[key].ease = 1.0;
        }
    }
}

impl Description {
    pub(crate) fn apply_remedy(&mut self, camera: &str, remedy: &Remedy) -> Edited {
        let camera = self.cameras.get_mut(camera).ok_or_else(|| missing(&ItemKind::Camera.named(camera)))?;
        match *remedy {
            Remedy::Smooth(seconds) => camera.smooth = Some(seconds),
            Remedy::PaceByView => camera.pace = Pace::View,
            Remedy::Level => camera.frame = FrameMode::Level,
            Remedy::Chase(chase) => camera.start_chase(chase),
            Remedy::StopAt(ref points) => camera.stop_at(points),
            Remedy::Lengthen { from, to } => camera.stretch(from, to),
            Remedy::KeepClear(distance) => match self.curves.get_mut(&camera.path) {
                Some(CurveItem::Spline(spline)) => spline.clearance = Some(distance),
                Some(CurveItem::File(file)) => file.clearance = Some(distance),
                _ => return Err(Diagnostic::error("only a spline can keep clear; convert the path to one")),
            },
        }
        Ok(())
    }
}
