//! Which of some loops are outlines, and which are their holes.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::arrangement::SNAP;
use super::islands::bounds_of;
use super::winding::{ASKEW, Rays};
use super::{Island, RegionError};
use crate::geometry::planar::{Cubics, Piece, Plane};
use crate::geometry::segment::Segment;
use crate::geometry::{Bounds, Curve};

/// The islands that `loops` bound, which do not cross.
pub(super) fn nest(loops: Vec<Curve>, plane: &Plane) -> Result<Vec<Island>, RegionError> {
    let Some(bounds) = bounds_of(&loops) else { return Ok(Vec::new()) };
    let areas: Vec<_> = loops.iter().map(|curve| signed_area(curve, plane)).collect();
    let chains: Vec<_> = loops.iter().map(|curve| fitted(curve, plane, bounds)).collect();
    let owners: Vec<_> =
        chains.iter().enumerate().flat_map(|(owner, chain)| chain.iter().map(move |_| owner)).collect();
    let pieces = chains.concat();
    let mut rays = Rays::through(&pieces);

    // A loop's parent is the smallest that goes round it, so the larger ones are settled first.
    let mut by_size: Vec<_> = (0..loops.len()).collect();
    by_size.sort_by_key(|&index| Reverse(areas[index].abs().to_bits()));
    let mut outline_of: Vec<Option<usize>> = vec![None; loops.len()];
    for index in by_size {
        let longest = chains[index].iter().max_by(|a, b| a.rough_length().total_cmp(&b.rough_length()));
        let Some(probe) = longest.map(|piece| piece.position(ASKEW)) else { continue };
        let mut windings = BTreeMap::new();
        let is_larger = |piece: usize| areas[owners[piece]].abs() > areas[index].abs();
        rays.cast(probe, is_larger, |piece, count| *windings.entry(owners[piece]).or_insert(0) += count)?;
        let around = windings.into_iter().filter(|&(_, winding)| winding != 0).map(|(other, _)| other);
        let parent = around.min_by_key(|&other| areas[other].abs().to_bits());
        outline_of[index] = parent.filter(|&parent| outline_of[parent].is_none());
    }

    let turned = |index: usize, is_anticlockwise: bool| {
        if (areas[index] > 0.0) == is_anticlockwise {
            Ok(loops[index].clone())
        } else {
            loops[index].reversed()
        }
    };
    let mut islands = BTreeMap::new();
    for index in (0..loops.len()).filter(|&index| outline_of[index].is_none()) {
        islands.insert(index, Island { outline: turned(index, true)?, holes: Vec::new() });
    }
    for (index, outline) in outline_of.iter().enumerate() {
        if let Some(island) = outline.and_then(|outline| islands.get_mut(&outline)) {
            island.holes.push(turned(index, false)?);
        }
    }
    Ok(islands.into_values().collect())
}

/// A loop as pieces that follow it as closely as loops within `bounds` are told apart.
pub(super) fn fitted(curve: &Curve, plane: &Plane, bounds: Bounds) -> Vec<Piece> {
    curve.flat_pieces(plane, (10.0 * SNAP * bounds.size()).max(64.0 * bounds.resolution()), Cubics::Keep)
}

/// The area inside a loop in `plane`, which is negative if it runs clockwise.
pub(crate) fn signed_area(curve: &Curve, plane: &Plane) -> f64 {
    /// Gauss's rule of five nodes, on -1 to 1. It is exact for lines and cubics.
    const RULE: [(f64, f64); 5] = [
        (-0.906_179_845_938_664, 0.236_926_885_056_189_1),
        (-0.538_469_310_105_683_1, 0.478_628_670_499_366_5),
        (0.0, 0.568_888_888_888_888_9),
        (0.538_469_310_105_683_1, 0.478_628_670_499_366_5),
        (0.906_179_845_938_664, 0.236_926_885_056_189_1),
    ];
    /// With so many, it gives a whole circle to twelve digits.
    const PANELS: u32 = 8;
    let (center, normal) = (curve.position(0.0), plane.normal());
    let swept = |segment: &Segment| {
        let panels = if matches!(segment, Segment::Line { .. } | Segment::Cubic(_)) { 1 } else { PANELS };
        let term = |panel: u32, (node, weight): (f64, f64)| {
            let [position, velocity] = segment.jet((f64::from(panel) + 0.5 + 0.5 * node) / f64::from(panels));
            weight * (position - center).cross(velocity).dot(normal)
        };
        (0..panels).flat_map(|panel| RULE.map(|node| term(panel, node))).sum::<f64>() / f64::from(4 * panels)
    };
    curve.segments().iter().map(swept).sum()
}
