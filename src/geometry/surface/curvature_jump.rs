//! How far a surface is from curvature continuity.
//!
//! Along each border between two patches, both sides' shape operators are taken from the exact
//! surface. The greatest eigenvalue of their difference is the greatest jump of normal curvature
//! in any direction. A border need not show in the mesh: a cell can span several pieces.

use glam::{DMat3, DVec3};
use rayon::prelude::*;

use super::Surface;
use super::face::Faces;
use super::inspect::Bending;
use super::track::{Joint, PieceChain, TrackPlace};

/// Of a track's smooth joints, and of a lattice's rings, at most so many are measured, evenly spread.
const MAX_PLACES: usize = 20_000;

/// About the most points that are measured along the borders of one direction.
const MAX_POINTS: usize = 1_000_000;

/// However many borders there are, each is measured at so many points.
const LEAST_POINTS: usize = 8;

impl Surface {
    /// The greatest jump of normal curvature across a patch border. As for
    /// [`Self::max_normal_jump`], deliberate creases do not count.
    pub(crate) fn max_curvature_jump(&self) -> f64 {
        self.jump_across_rails().max(self.jump_along_rails())
    }

    /// At the joints of the track.
    fn jump_across_rails(&self) -> f64 {
        let (sheet, columns) = (&self.0.sheet, &self.0.lattice.columns);
        let borders = borders(&sheet.track);
        let stride = stride(columns.len(), borders.len());
        let jump = |&[before, after]: &[TrackPlace; 2]| {
            let turn = sheet.lap_turn.filter(|_| after.piece <= before.piece).unwrap_or(DMat3::IDENTITY);
            let sides = [Bending::at(sheet, before), Bending::at(sheet, after).turned(turn)];
            let jumps = columns.iter().step_by(stride).map(|column| {
                let contour = &sheet.contours[column.contour];
                difference(sides.each_ref().map(|side| side.shape(&column.point, contour, column.mark.place)))
            });
            jumps.fold(0.0, f64::max)
        };
        borders.par_iter().map(jump).reduce(|| 0.0, f64::max)
    }

    /// At the joints of the generator, and at its ends where it runs out into flat faces.
    fn jump_along_rails(&self) -> f64 {
        let (sheet, lattice) = (&self.0.sheet, &self.0.lattice);
        let mut pairs = Vec::new();
        for contour in &sheet.contours {
            let side = |place: TrackPlace| Some((contour.point(place), contour, place));
            pairs.extend(borders(&contour.track).into_iter().map(|places| places.map(side)));
        }
        if let Faces::Ends { is_open, is_rounded: true, .. } = sheet.faces
            && !self.0.faces.is_empty()
        {
            let rims = [lattice.columns.last(), lattice.columns.first().filter(|_| !is_open)];
            let sides = rims.into_iter().flatten().map(|rim| (rim.point, &sheet.contours[0], rim.mark.place));
            pairs.extend(sides.map(|side| [Some(side), None]));
        }
        if pairs.is_empty() {
            return 0.0;
        }
        let stride = stride(lattice.rings.len(), pairs.len()).max(lattice.rings.len().div_ceil(MAX_PLACES));
        let jumps = lattice.rings.par_iter().step_by(stride).filter(|ring| !ring.is_tip).map(|ring| {
            let bending = Bending::at(sheet, ring.mark.place);
            let shape = |side: Option<_>| {
                side.map_or(Some(DMat3::ZERO), |(point, contour, place)| {
                    bending.shape(&point, contour, place)
                })
            };
            pairs.iter().map(|pair| difference(pair.map(shape))).fold(0.0, f64::max)
        });
        jumps.reduce(|| 0.0, f64::max)
    }
}

/// The two sides of each joint that is no crease.
fn borders(track: &PieceChain) -> Vec<[TrackPlace; 2]> {
    let stride = track.pieces().div_ceil(MAX_PLACES);
    let is_measured = |&piece: &usize| match track.joint_after(piece) {
        Joint::Smooth => piece % stride == 0,
        joint => joint == Joint::Border,
    };
    let sides = |piece: usize| {
        let lap = track.lap_of(piece);
        let next = if piece + 1 < lap.end { piece + 1 } else { lap.start };
        [TrackPlace { piece, t: 1.0 }, TrackPlace { piece: next, t: 0.0 }]
    };
    (0..track.pieces()).filter(is_measured).map(sides).collect()
}

/// The step through the `points` along each of so many `borders`.
fn stride(points: usize, borders: usize) -> usize {
    points.div_ceil((MAX_POINTS / borders.max(1)).max(LEAST_POINTS))
}

/// The greatest difference between the normal curvatures of two shape operators on one tangent
/// plane; 0 where the surface is singular, and has none.
fn difference(shapes: [Option<DMat3>; 2]) -> f64 {
    let [Some(first), Some(second)] = shapes else { return 0.0 };
    let DMat3 { x_axis, y_axis, z_axis } = first - second;
    let mean = 0.5 * (x_axis.x + y_axis.y + z_axis.z);
    let squares: f64 = [x_axis, y_axis, z_axis].map(DVec3::length_squared).iter().sum();
    Some(mean.abs() + (0.5 * squares - mean * mean).max(0.0).sqrt())
        .filter(|jump| jump.is_finite())
        .unwrap_or(0.0)
}
