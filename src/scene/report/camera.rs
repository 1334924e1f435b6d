//! Measurements of a camera, and warnings of what would look wrong in its picture.

use serde::Serialize;

use super::{Figure, clearance};
use crate::geometry::Flight;
use crate::geometry::camera::Steering;
use crate::geometry::camera::clearance::{Encounter, EncounterKind};
use crate::geometry::camera::review::{Episode, Review};
use crate::number::Brief;
use crate::scene::edit::Remedy;
use crate::scene::{Diagnostic, Scene};

/// Measurements of a camera. Rates of turn are in degrees a second.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct CameraReport {
    /// The duration.
    pub seconds: f64,
    /// The number of keys.
    pub keys: usize,
    /// In scene units a second.
    pub max_speed: f64,
    /// In scene units a second squared.
    pub max_acceleration: f64,
    /// Of the direction of view.
    pub max_turn_rate: f64,
    /// About the direction of view.
    pub max_roll_rate: f64,
    /// The least distance from the backdrop, if there is one.
    pub min_clearance: Option<f64>,
    /// Its whips and jolts.
    #[serde(skip)]
    pub(crate) review: Review,
    /// Where it passes through the backdrop, is too near it, or cannot see its target.
    #[serde(skip)]
    pub(crate) encounters: Vec<Encounter>,
    /// What would help, best first. Only [`Scene::report_with_remedies`] looks for them.
    #[serde(skip)]
    pub(crate) remedies: Vec<Remedy>,
}

impl CameraReport {
    /// The measurements of a scene's camera, and what there is to say about them.
    pub(super) fn of(scene: &Scene, name: &str, flight: &Flight) -> (Self, Vec<Diagnostic>) {
        let peak = flight.peak_motion();
        let camera = &scene.source.description.cameras[name];
        let wanted = camera.clearance.unwrap_or(0.0);
        let mut clearance = scene.obstacles().map(|obstacles| flight.clearance(obstacles, wanted));
        // The orbit with which a model opens is about all of it, and not about its middle.
        let is_stand_in =
            scene.source.text.is_none() && camera.look_at.is_some() && flight.path().is_closed();
        if let Some(clearance) = clearance.as_mut().filter(|_| is_stand_in) {
            clearance.encounters.retain(|encounter| encounter.kind != EncounterKind::TargetHidden);
        }
        let report = Self {
            seconds: flight.seconds(),
            keys: flight.key_times().len(),
            max_speed: peak.speed,
            max_acceleration: peak.acceleration,
            max_turn_rate: peak.turn_rate,
            max_roll_rate: peak.roll_rate,
            min_clearance: clearance.as_ref().map(|clearance| clearance.least),
            review: flight.review(scene.bounds().map_or(0.0, |bounds| bounds.size())),
            encounters: clearance.map(|clearance| clearance.encounters).unwrap_or_default(),
            remedies: Vec::new(),
        };
        let said = [clearance::review(flight, &report.encounters, wanted), review(flight, &report.review)];
        (report, said.concat())
    }

    pub(crate) fn figures(&self) -> Vec<Figure> {
        let rate = |label, degrees: f64| Figure::text(label, format_args!("{degrees:.1}°/s"));
        let mut figures = vec![
            Figure::number("seconds", self.seconds),
            Figure::text("keys", self.keys),
            Figure::number("peak speed", self.max_speed),
            Figure::number("peak acceleration", self.max_acceleration),
            rate("peak turn rate", self.max_turn_rate),
            rate("peak roll rate", self.max_roll_rate),
        ];
        figures.extend(self.min_clearance.map(|least| Figure::number("least clearance", least)));
        figures
    }
}

/// The warnings and notes about a camera's motion.
fn review(flight: &Flight, review: &Review) -> Vec<Diagnostic> {
    let (whip_remedy, spin_remedy) = match flight.steering() {
        Steering::Path(_) => (
            "steady the aim with `smooth`, slow down in bends with `pace: View`, widen the bend, lengthen the shot, or aim with `look_at` or `chase`",
            "set `max_roll_rate` to 90 or less, or give the `roll` keys more time",
        ),
        Steering::Target => (
            "slow down there with `pace: View`, keep the path further from the target, or lengthen the shot",
            "set `max_roll_rate` to 90 or less, or give the `roll` keys more time",
        ),
        Steering::Keys => (
            "share the time out with `pace: View`, put more `time` between the `rotation` keys there, or steady a recording with `--smooth`",
            "share the time out with `pace: View`, or put more `time` between the keys there",
        ),
        Steering::Chase => (
            "chase from further `behind`, or lengthen the shot",
            "chase from further `behind`, or give the `roll` keys more time",
        ),
    };
    let mut said = Vec::new();
    if let Some(Worst { times, peak }) = Worst::of(flight, &review.whips) {
        said.push(Diagnostic::warning(format!(
            "the view whips round, by up to {peak:.0}°/s, at {times}; {whip_remedy}"
        )));
    }
    if let Some(Worst { times, peak }) = Worst::of(flight, &review.spins) {
        said.push(Diagnostic::warning(format!(
            "the view whips into a roll, of up to {peak:.0}°/s, at {times}; {spin_remedy}"
        )));
    }
    if let Some(Worst { times, peak }) = Worst::of(flight, &review.jolts) {
        said.push(Diagnostic::warning(format!(
            "it jolts at {times}, where its velocity changes by up to {} within a tenth of a second; \
             spread changes of speed with `smooth`, round the corner, or stop at it with a key's `ease: 1`",
            Brief(peak)
        )));
    }
    if review.is_overturned() {
        let message = format!(
            "the Frenet frame puts it on its side or upside down for {:.0}% of the shot; `frame: Level` keeps the horizon level",
            100.0 * review.overturned
        );
        said.push(Diagnostic::note(message).at_field("frame"));
    }
    said
}

/// The worst of some episodes, for a sentence.
struct Worst {
    times: String,
    peak: f64,
}

impl Worst {
    fn of(flight: &Flight, episodes: &[Episode]) -> Option<Self> {
        const NAMED: usize = 4;
        let mut worst = episodes.to_vec();
        worst.sort_by(|a, b| b.peak.total_cmp(&a.peak));
        let peak = worst.first()?.peak;
        worst.truncate(NAMED);
        worst.sort_by(|a, b| a.time.total_cmp(&b.time));
        let named = |episode: &Episode| {
            format!("{:.1} s (near point {})", episode.time, flight.nearest_point(episode.time))
        };
        let mut times = worst.iter().map(named).collect::<Vec<_>>().join(", ");
        if episodes.len() > NAMED {
            times += &format!(" and {} more", episodes.len() - NAMED);
        }
        Some(Self { times, peak })
    }
}
