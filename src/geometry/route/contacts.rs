//! Springs between beads that planes push back, but never pull.
//!
//! A stiff band rests on few places. So contacts are taken up sparingly, only the deepest of each
//! stretch, and are let go as soon as they pull.

use glam::DVec3;

use super::springs::{Springs, square};

/// Far more than it takes, unless the contacts go round in a cycle.
const MAX_SOLVES: usize = 40;

/// A normal whose square is shorter than this gives no direction in which to move.
const NO_NORMAL: f64 = 1e-9;

/// An obstacle as a plane that one place of a link should stay in front of.
pub(super) struct Contact {
    pub link: usize,
    /// Of the link's two beads.
    pub weights: [f64; 2],
    /// Shorter than 1 where the link cannot move straight away.
    pub normal: DVec3,
    /// How much further in front it is than it should be.
    pub spare: f64,
}

impl Contact {
    fn spare_after(&self, moves: &[DVec3]) -> f64 {
        self.spare
            + self.normal.dot(moves[self.link] * self.weights[0] + moves[self.link + 1] * self.weights[1])
    }
}

/// The moves of least energy that take no place more than `touch` behind its plane.
pub(super) fn solve_against(own: &Springs, contacts: &[Contact], firmness: f64, touch: f64) -> Vec<DVec3> {
    let contacts: Vec<_> =
        contacts.iter().filter(|contact| contact.normal.length_squared() > NO_NORMAL).collect();
    let mut pressing = deepest(contacts.iter().map(|&contact| (contact, contact.spare)), touch);
    let mut moves = Vec::new();
    for _ in 0..MAX_SOLVES {
        let mut springs = own.clone();
        for Contact { link, weights, normal, spare } in &pressing {
            let stretch = normal * (spare / normal.length_squared());
            springs.add(*link, weights, stretch, square(*normal) * firmness);
        }
        moves = springs.solve();
        let count = pressing.len();
        pressing.retain(|contact| contact.spare_after(&moves) <= 0.0);
        if pressing.len() == count {
            let is_free = |contact: &&&Contact| !pressing.iter().any(|&other| std::ptr::eq(other, **contact));
            let spares =
                contacts.iter().filter(is_free).map(|&contact| (contact, contact.spare_after(&moves)));
            let more = deepest(spares, -touch);
            if more.is_empty() {
                break;
            }
            pressing.extend(more);
        }
    }
    moves
}

/// Of contacts in the order of their links, those with the least to spare in each unbroken stretch
/// that has less than `limit`.
fn deepest<'a>(spares: impl Iterator<Item = (&'a Contact, f64)>, limit: f64) -> Vec<&'a Contact> {
    let short: Vec<_> = spares.filter(|&(_, spare)| spare < limit).collect();
    let stretches = short.chunk_by(|a, b| b.0.link <= a.0.link + 1);
    stretches.filter_map(|stretch| Some(stretch.iter().min_by(|a, b| a.1.total_cmp(&b.1))?.0)).collect()
}
