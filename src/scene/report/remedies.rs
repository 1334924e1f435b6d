//! What would mend a camera. Each remedy is tried, and offered only if it helps.

use std::sync::Arc;

use super::{CameraReport, Report};
use crate::geometry::camera::Steering;
use crate::geometry::camera::clearance::EncounterKind;
use crate::geometry::camera::review::Review;
use crate::geometry::{Flight, Pace};
use crate::number::{median, round_to_digits};
use crate::scene::Scene;
use crate::scene::description::Description;
use crate::scene::edit::Remedy;
use crate::scene::source::Source;

/// A remedy helps if it leaves no more than this share of what was wrong.
const HELPS: f64 = 0.5;

/// Seconds of `smooth` to try, in turn.
const SMOOTHS: [f64; 4] = [1.0, 2.0, 4.0, 8.0];

/// Factors by which to try to lengthen a shot.
const STRETCHES: [f64; 2] = [2.0, 4.0];

/// The share of its points' usual distance from the backdrop that a path is asked to keep: in a
/// room, 40 cm for a camera at eye height.
const USUAL_CLEARANCE: f64 = 0.25;

/// The shares of that to try, down to what gets through a narrow door.
const NARROWINGS: [f64; 3] = [1.0, 0.5, 0.2];

/// The share of the nearest point's distance that leaves the path room to bend there.
const OF_NEAREST_POINT: f64 = 0.9;

impl Scene {
    /// The report with each camera's `remedies`. Finding them builds a faulty camera several times.
    pub(crate) fn report_with_remedies(&self) -> Report {
        let mut report = self.report();
        for (camera, found) in &mut report.cameras {
            let Some(flight) = self.camera(camera) else { continue };
            let trial = RemedyTrial { scene: self, camera, flight, found };
            found.remedies = trial.keep_clear().into_iter().chain(trial.for_motion()).collect();
        }
        report
    }
}

struct RemedyTrial<'a> {
    scene: &'a Scene,
    camera: &'a str,
    flight: &'a Flight,
    found: &'a CameraReport,
}

impl RemedyTrial<'_> {
    /// The flight after a remedy, if it builds.
    fn after(&self, remedy: &Remedy) -> Option<Flight> {
        let mut description = Description::clone(&self.scene.source.description);
        description.apply_remedy(self.camera, remedy).ok()?;
        let source = Source { description: Arc::new(description), ..self.scene.source.clone() };
        Scene::build(source, self.scene.options, Some(self.scene)).camera(self.camera).cloned()
    }

    fn for_motion(&self) -> Vec<Remedy> {
        let (shot, review, seconds) =
            (&self.scene.source.description.cameras[self.camera], &self.found.review, self.flight.seconds());
        let level = review.is_overturned().then_some(Remedy::Level);
        if review.severity() == 0.0 {
            return Vec::from_iter(level);
        }
        let looks_ahead = matches!(self.flight.steering(), Steering::Path(_));
        let corners = self.flight.points_near(&review.jolts);
        let is_more = |&smooth: &f64| smooth > shot.smooth.unwrap_or(0.0) && smooth <= 0.5 * seconds;
        let lengthened =
            |factor: f64| Remedy::Lengthen { from: seconds, to: round_to_digits(factor * seconds, 2) };
        let kinds: [Vec<Remedy>; 5] = [
            SMOOTHS.into_iter().filter(is_more).map(Remedy::Smooth).collect(),
            Vec::from_iter((shot.pace != Pace::View).then_some(Remedy::PaceByView)),
            Vec::from_iter((!corners.is_empty()).then_some(Remedy::StopAt(corners))),
            Vec::from_iter(looks_ahead.then(|| Remedy::chase_along(self.flight.path()))),
            // A jolt is judged against the shot's own speed, so slowing down only hides it.
            STRETCHES.into_iter().filter(|_| review.jolts.is_empty()).map(lengthened).collect(),
        ];
        kinds.into_iter().filter_map(|tries| self.best(tries, review)).chain(level).collect()
    }

    /// The first of `tries` that leaves nothing wrong, or else the one that helps most.
    fn best(&self, tries: Vec<Remedy>, before: &Review) -> Option<Remedy> {
        let size = self.scene.bounds().map_or(0.0, |bounds| bounds.size());
        let (mut best, mut least) = (None, HELPS * before.severity());
        for remedy in tries {
            let left = self.after(&remedy).map_or(f64::INFINITY, |flight| flight.review(size).severity());
            if left < least {
                (best, least) = (Some(remedy), left);
            }
            if least == 0.0 {
                break;
            }
        }
        best
    }

    fn keep_clear(&self) -> Option<Remedy> {
        let has = |kind: EncounterKind| self.found.encounters.iter().any(|encounter| encounter.kind == kind);
        // A chase's path is its subject's.
        if self.flight.is_chase() || !(has(EncounterKind::Through) || has(EncounterKind::TooNear)) {
            return None;
        }
        let obstacles = self.scene.obstacles()?;
        let room: Vec<_> =
            self.flight.path().control_points().iter().map(|&point| obstacles.distance(point)).collect();
        let most = OF_NEAREST_POINT * room.iter().copied().reduce(f64::min)?;
        let wanted =
            self.scene.source.description.cameras[self.camera].clearance.filter(|&wanted| wanted > 0.0);
        let usual = wanted.unwrap_or(USUAL_CLEARANCE * median(room)?).min(most);
        // Less than the camera asks for is still better than going through.
        let lesser = NARROWINGS.map(|share| round_to_digits(share * usual, 2));
        let lesser = lesser
            .into_iter()
            .filter(|&less| has(EncounterKind::Through) && wanted.is_none_or(|wanted| less < wanted));
        wanted.into_iter().chain(lesser).map(Remedy::KeepClear).find(|remedy| self.after(remedy).is_some())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::Severity;

    /// The labels of what is offered, after checking that the first leaves no warning.
    fn offered(spline: &str, camera: &str, backdrop: &str) -> Vec<String> {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("wall.obj"), "v 0 -9 -1\nv 0 -9 1\nv 0 9 1\nv 0 9 -1\nf 1 2 3 4\n")
            .unwrap();
        let text = format!(
            r#"Scene(curves: {{"a": Spline({spline})}}, cameras: {{"c": Camera(path: "a", {camera})}}, backdrop: [{backdrop}])"#
        );
        let scene = Scene::parse(&text, folder.path()).unwrap();
        let remedies = scene.report_with_remedies().cameras["c"].remedies.clone();
        if let Some(first) = remedies.first() {
            let mut source = scene.source.clone();
            Arc::make_mut(&mut source.description).apply_remedy("c", first).unwrap();
            let mended = Scene::build_whole(source, scene.options).unwrap().report();
            assert!(
                mended.diagnostics.iter().all(|said| said.severity() == Severity::Note),
                "{:?}",
                mended.warnings
            );
        }
        remedies.iter().map(Remedy::label).collect()
    }

    #[test]
    fn only_what_helps_is_offered() {
        assert_eq!(offered("points: [(0, 0), (1, 0)]", "", ""), [""; 0]);
        assert_eq!(
            offered("points: [(-5, 0, 0.02), (5, 0, 0.02)]", "look_at: Point((0, 0, 0))", ""),
            ["Pace by view", "Lengthen to 40 s"]
        );
        assert_eq!(offered("points: [(0, 0, 0), (5, 2, 0), (10, 0, 0)]", "", ""), ["Keep level"]);
        let corner = offered("points: [(0, 0, 0), (5, 0, 0), (5, 0, 5)], sharp: [1]", "", "");
        assert_eq!(corner[0], "Stop at the corner");
        let lurch = offered(
            "points: [(0, 0), (1, 0), (9, 0), (10, 0)]",
            "keys: [Key(point: 1, time: 9), Key(point: 2, time: 9.2), Key(point: 3, time: 18)]",
            "",
        );
        assert!(!lurch.contains(&"Pace by view".to_owned()), "{lurch:?}");
    }

    #[test]
    fn a_tight_bend_is_smoothed_or_chased() {
        let hairpin =
            "points: [(0, 0, 0), (5, 0, 0), (5.1, 0, 0.1), (5, 0, 0.2), (0, 0, 0.2)], corridor: 0.05";
        let labels = offered(hairpin, "frame: Level, keys: [Key(point: 2, ease: 0.7)]", "");
        assert!(labels[0].starts_with("Smooth over") && labels.contains(&"Chase".to_owned()), "{labels:?}");
    }

    #[test]
    fn a_path_through_a_wall_is_routed_round_it() {
        for camera in ["frame: Level", "frame: Level, clearance: 0.8"] {
            assert_eq!(offered("points: [(-5, 0, 0), (5, 0, 0)]", camera, r#""wall.obj""#), ["Keep clear"]);
        }
    }
}
