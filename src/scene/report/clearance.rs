//! What is said of a camera that comes too near the backdrop, or cannot see past it.

use glam::DVec3;

use crate::geometry::Flight;
use crate::geometry::camera::clearance::{Encounter, EncounterKind};
use crate::number::{Brief, round_to_digits, round_to_step};
use crate::scene::Diagnostic;

/// So many places are named in one message.
const NAMED: usize = 4;

/// The warnings and notes about the `encounters` of a camera that asks for the clearance `wanted`.
pub(super) fn review(flight: &Flight, encounters: &[Encounter], wanted: f64) -> Vec<Diagnostic> {
    let listed = |kind: EncounterKind, name: &dyn Fn(&Encounter) -> String| {
        let mut all: Vec<_> = encounters.iter().filter(|encounter| encounter.kind == kind).collect();
        let more = all.len().saturating_sub(NAMED);
        if kind == EncounterKind::TooNear {
            all.sort_by(|a, b| a.distance.total_cmp(&b.distance));
        }
        all.truncate(NAMED);
        all.sort_by(|a, b| a.time.total_cmp(&b.time));
        let named = all.into_iter().map(name).collect::<Vec<_>>().join(", ");
        (!named.is_empty()).then(|| if more > 0 { format!("{named} and {more} more") } else { named })
    };
    let at =
        |encounter: &Encounter| place(encounter.place, flight.path().bounds().size().max(encounter.distance));
    let near = |encounter: &Encounter| flight.nearest_point(encounter.time);
    let way_out = if flight.is_chase() {
        "change the offset of its `chase`"
    } else {
        "move the path, or give its spline a `clearance` to route it round"
    };

    let through = listed(EncounterKind::Through, &|met| {
        format!("{:.1} s (near point {}, at {})", met.time, near(met), at(met))
    });
    let too_near = listed(EncounterKind::TooNear, &|met| {
        let distance = Brief(round_to_digits(met.distance, 3));
        format!("{:.1} s (near point {}, {distance} from {})", met.time, near(met), at(met))
    });
    let hidden = listed(EncounterKind::TargetHidden, &|met| {
        format!("from {:.1} to {:.1} s (by {})", met.start, met.end, at(met))
    });
    let said = [
        through.map(|times| {
            Diagnostic::warning(format!("it passes through the backdrop at {times}; {way_out}"))
        }),
        too_near.map(|times| {
            let wanted = Brief(wanted);
            let message =
                format!("it is nearer the backdrop than its `clearance` of {wanted} at {times}; {way_out}");
            Diagnostic::warning(message).at_field("clearance")
        }),
        hidden.map(|times| Diagnostic::note(format!("its target is hidden behind the backdrop {times}"))),
    ];
    said.into_iter().flatten().collect()
}

/// A point, to the digits that matter in a shot of this size.
fn place(point: DVec3, size: f64) -> String {
    const STEP: f64 = 1e-3;
    let [x, y, z] = point.to_array().map(|value| round_to_step(value, STEP * size));
    format!("({x}, {y}, {z})")
}
