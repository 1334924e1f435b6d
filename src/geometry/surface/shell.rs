//! A band with a thickness.
//!
//! The band's unit normal, times the thickness, is taken at four places across it, and the cubic through
//! those four vectors leads from one side to the other. They are the motion's extra axes.
//!
//! At a crease the two sides meet in a mitre. The slide along the band that reaches it fades out evenly
//! toward the next one, which leaves a flat side exactly parallel.

use glam::{DVec2, DVec3, DVec4};

use super::SurfaceError;
use super::generator::{Contour, ContourShape, GeneratorPoint, GeneratorVector};
use super::motion::{AT_REST, ExtraAxes, Motion, Placement};
use super::track::{Joint, PieceChain, TrackPlace, slope_stencil};

/// The cubic's parameters at which the normal is taken.
const STATIONS: [f64; 4] = [0.0, 1.0 / 3.0, 2.0 / 3.0, 1.0];

/// The step of the difference that gives the axes' rates, as a share of the piece.
const STEP: f64 = 1e-3;

/// Normals nearer than this leave no crease.
const SAME_NORMAL: f64 = 1e-7;

/// The longest mitre, in thicknesses.
const MITRE_LIMIT: f64 = 50.0;

/// A rim lies in its rail's plane if the band leaves that by at least this sine everywhere.
const STEEP: f64 = 0.25;

/// What the shell is made on.
pub(super) struct Midsurface {
    pub band: Box<dyn Motion>,
    pub track: PieceChain,
    /// Whether the cubic is a line.
    pub is_ruled: bool,
    /// For each rail, the normal of the plane in which its rim should lie.
    pub planes: [Option<DVec3>; 2],
}

#[derive(Debug)]
pub(super) struct Shell {
    band: Box<dyn Motion>,
    lengths: Vec<f64>,
    thickness: f64,
    /// At the rails alone, or at all [`STATIONS`].
    seams: Vec<Seam>,
}

/// A line along the band, at one parameter of its cubic.
#[derive(Debug)]
struct Seam {
    station: f64,
    plane: Option<DVec3>,
    /// For each piece.
    slides: Vec<Slide>,
}

#[derive(Clone, Copy, Debug)]
enum Slide {
    /// What is added to the normal at the start and the end, in the axes of [`Tangents`].
    Between([DVec2; 2]),
    /// The seam stands at a corner, while the band fans out round it. This is its mitre.
    Still(DVec3),
}

/// Unit vectors at a point of the band.
struct Tangents {
    normal: DVec3,
    /// Along the cubic.
    across: DVec3,
}

impl Tangents {
    fn at(placement: &Placement, station: f64) -> Self {
        let point = cubic_point(station, 0.0, 1.0);
        let bent = || (placement.vector(point.bend) * point.inward).normalize_or_zero();
        Self {
            normal: placement.normal(&point),
            across: placement.vector(point.tangent).try_normalize().unwrap_or_else(bent),
        }
    }

    fn along(&self) -> DVec3 {
        self.across.cross(self.normal)
    }

    fn slide_to(&self, mitre: DVec3) -> DVec2 {
        DVec2::new(mitre.dot(self.along()), mitre.dot(self.across))
    }
}

impl Shell {
    pub(super) fn on(
        Midsurface { band, track, is_ruled, planes }: Midsurface,
        thickness: f64,
    ) -> Result<Self, SurfaceError> {
        let stations = if is_ruled { &[0.0, 1.0][..] } else { &STATIONS };
        let seam = |&station: &f64| {
            let plane = match station {
                0.0 => planes[0],
                1.0 => planes[1],
                _ => None,
            };
            Seam::along(&*band, &track, station, plane)
        };
        let seams = stations.iter().map(seam).collect::<Result<_, _>>()?;
        let lengths = (0..track.pieces()).map(|piece| track.piece_length(piece)).collect();
        Ok(Self { band, lengths, thickness, seams })
    }

    /// The loop round its cross-section. Its sides lie so many thicknesses along the band's normal, the
    /// greater first.
    pub(super) fn contour(sides: [f64; 2]) -> Contour {
        /// A rim's share of a grid's sides, beside 1 for each face.
        const RIM: f64 = 0.01;
        Contour::of_shape(
            ShellSection { sides },
            PieceChain::new([1.0, RIM, 1.0, RIM].map(|length| (length, Joint::Crease))),
        )
    }

    /// The Bézier control points of the way through the shell.
    fn axes(&self, place: TrackPlace, placement: &Placement) -> [DVec3; 4] {
        let through = |seam: usize| self.seams[seam].through(place, placement) * self.thickness;
        if self.seams.len() == 2 {
            let (first, last) = (through(0), through(1));
            return [first, first.lerp(last, 1.0 / 3.0), first.lerp(last, 2.0 / 3.0), last];
        }
        let [a, b, c, d] = [0, 1, 2, 3].map(through);
        [a, (18.0 * b - 5.0 * a - 9.0 * c + 2.0 * d) / 6.0, (18.0 * c - 5.0 * d - 9.0 * b + 2.0 * a) / 6.0, d]
    }
}

impl Motion for Shell {
    fn place(&self, place: TrackPlace) -> Placement {
        let placement = self.band.place(place);
        let mut extra = ExtraAxes { axes: self.axes(place, &placement), ..ExtraAxes::default() };
        for (t, weight) in slope_stencil(place.t, STEP) {
            let near = TrackPlace { t, ..place };
            for ((rate, axis), own) in
                extra.rates.iter_mut().zip(self.axes(near, &self.band.place(near))).zip(extra.axes)
            {
                *rate += (axis - own) * (weight / self.lengths[place.piece]);
            }
        }
        Placement { extra: Some(Box::new(extra)), ..placement }
    }
}

impl Seam {
    fn along(
        band: &dyn Motion,
        track: &PieceChain,
        station: f64,
        plane: Option<DVec3>,
    ) -> Result<Self, SurfaceError> {
        const GLANCES: u32 = 64;
        let at = |piece: usize, t: f64| Tangents::at(&band.place(TrackPlace { piece, t }), station);
        let mut glances = (0..GLANCES).map(|k| track.at_share(f64::from(k) / f64::from(GLANCES)));
        let plane = plane.filter(|plane| {
            glances.all(|place| at(place.piece, place.t).normal.cross(*plane).length() > STEEP)
        });
        let is_moving = |&piece: &usize| {
            band.place(TrackPlace { piece, t: 0.5 })
                .velocity(cubic_point(station, 0.0, 1.0).position)
                .length()
                > AT_REST
        };
        let moving: Vec<_> = (0..track.pieces()).filter(is_moving).collect();
        let mut slides = vec![Slide::Between([DVec2::ZERO; 2]); track.pieces()];
        // The slides at the start and the end of each moving piece, where it has a mitre.
        let mut mitres = vec![[None; 2]; moving.len()];
        for (index, &piece) in moving.iter().enumerate() {
            let next = (index + 1) % moving.len();
            let still =
                (piece + 1..).map(|other| other % track.pieces()).take_while(|&other| other != moving[next]);
            if (next == 0 && !track.is_closed())
                || (track.joint_after(piece) == Joint::Smooth && still.clone().count() == 0)
            {
                continue;
            }
            let (before, after) = (at(piece, 1.0), at(moving[next], 0.0));
            if before.normal.distance(after.normal) > SAME_NORMAL {
                let mitre = mitre([before.normal, after.normal], plane).ok_or(SurfaceError::Reversal {
                    distance: track.distance(TrackPlace { piece, t: 1.0 }),
                })?;
                (mitres[index][1], mitres[next][0]) =
                    (Some(before.slide_to(mitre)), Some(after.slide_to(mitre)));
                still.for_each(|other| slides[other] = Slide::Still(mitre));
            }
        }
        let indices: Vec<_> = (0..moving.len()).collect();
        for leg in indices.split_inclusive(|&index| mitres[index][1].is_some()) {
            let (first, last) = (leg[0], leg[leg.len() - 1]);
            let [from, to] = [mitres[first][0], mitres[last][1]].map(Option::unwrap_or_default);
            let distance = |index: usize, t: f64| track.distance(TrackPlace { piece: moving[index], t });
            let (start, end) = (distance(first, 0.0), distance(last, 1.0));
            for &index in leg {
                let share =
                    |t: f64| if end > start { (distance(index, t) - start) / (end - start) } else { t };
                slides[moving[index]] = Slide::Between([0.0, 1.0].map(|t| from.lerp(to, share(t))));
            }
        }
        Ok(Self { station, plane, slides })
    }

    /// The way from the band to the surface that lies one unit along its normal.
    fn through(&self, TrackPlace { piece, t }: TrackPlace, placement: &Placement) -> DVec3 {
        let slide = match self.slides[piece] {
            Slide::Still(mitre) => return mitre,
            Slide::Between([from, to]) => from.lerp(to, t),
        };
        let tangents = Tangents::at(placement, self.station);
        let way = tangents.normal + tangents.along() * slide.x + tangents.across * slide.y;
        into_plane(way, tangents.across, self.plane)
    }
}

/// The way to where the two planes meet that lie one unit along these `normals`.
fn mitre([before, after]: [DVec3; 2], plane: Option<DVec3>) -> Option<DVec3> {
    let shortest = (before + after) / (1.0 + before.dot(after));
    Some(into_plane(shortest, before.cross(after).normalize_or_zero(), plane))
        .filter(|mitre| mitre.length() <= MITRE_LIMIT)
}

/// `way`, moved along the unit `direction` until it lies in the plane with this normal.
fn into_plane(way: DVec3, direction: DVec3, plane: Option<DVec3>) -> DVec3 {
    let reached = plane.filter(|plane| direction.dot(*plane).abs() > MITRE_LIMIT.recip());
    reached.map_or(way, |plane| way - direction * (way.dot(plane) / direction.dot(plane)))
}

/// One face of the shell, a rim, the other face backward, and the other rim.
#[derive(Debug)]
struct ShellSection {
    sides: [f64; 2],
}

impl ContourShape for ShellSection {
    fn point(&self, TrackPlace { piece, t }: TrackPlace) -> GeneratorPoint {
        let [upper, lower] = self.sides;
        let rim = |station: f64, from: f64, to: f64| GeneratorPoint {
            position: cubic_point(station, from + (to - from) * t, 1.0).position,
            tangent: GeneratorVector {
                base: DVec3::ZERO,
                extra: cubic_point(station, to - from, 1.0).position.extra,
            },
            bend: GeneratorVector::default(),
            inward: (0.5 - t).signum(),
        };
        match piece {
            0 => cubic_point(t, upper, 1.0),
            1 => rim(1.0, upper, lower),
            2 => cubic_point(1.0 - t, lower, -1.0),
            _ => rim(0.0, lower, upper),
        }
    }
}

/// The cubic's Bernstein weights at `v`, so many thicknesses to one `side`, for travel in a `sense` of ±1.
fn cubic_point(v: f64, side: f64, sense: f64) -> GeneratorPoint {
    let w = 1.0 - v;
    let [position, tangent, bend] = [
        DVec4::new(w * w * w, 3.0 * w * w * v, 3.0 * w * v * v, v * v * v),
        3.0 * sense * DVec4::new(-w * w, w * (w - 2.0 * v), v * (2.0 * w - v), v * v),
        6.0 * DVec4::new(w, v - 2.0 * w, w - 2.0 * v, v),
    ]
    .map(|weights| GeneratorVector {
        base: DVec3::new(weights.y, weights.z, weights.w),
        extra: weights * side,
    });
    GeneratorPoint { position, tangent, bend, inward: (0.5 - v).signum() * sense }
}
