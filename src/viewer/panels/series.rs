//! The numbers behind the plots.

use bevy::color::Srgba;
use egui_plot::PlotPoint;

use crate::geometry::{Curve, Flight, Obstacles};
use crate::viewer::stage::palette;

/// About as many points as a plot has pixels.
const BUCKETS: usize = 400;

/// Each bucket keeps its lowest and highest of this many samples, so that a narrow peak shows.
const SAMPLES_PER_BUCKET: usize = 10;

pub(super) struct Series {
    pub title: &'static str,
    pub unit: &'static str,
    pub color: Srgba,
    pub points: Vec<PlotPoint>,
    /// The range of the values, with zero in it.
    pub low: f64,
    pub high: f64,
    value: Box<dyn Fn(f64) -> f64 + Send + Sync>,
}

impl Series {
    /// Curvature and torsion over arc length.
    pub(super) fn of_shape(curve: &Curve) -> Vec<Self> {
        let (bent, twisted) = (curve.clone(), curve.clone());
        let noise = 0.1 / curve.length();
        vec![
            Self::new(["Curvature", "/unit"], palette::curve(0), curve.length(), noise, move |at| {
                bent.point(at).curvature()
            }),
            Self::new(["Torsion", "rad/unit"], palette::curve(1), curve.length(), noise, move |at| {
                twisted.point(at).torsion
            }),
        ]
    }

    /// Speed, acceleration, rates of turn and roll, the horizon's tilt and any clearance, over time.
    pub(super) fn of_motion(flight: &Flight, obstacles: Option<&Obstacles>) -> Vec<Self> {
        let seconds = flight.seconds();
        let noise = 1e-3 * flight.path().length() / seconds;
        let series = |texts, color: usize, noise: f64, value: fn(&Flight, f64) -> f64| {
            let flight = flight.clone();
            Self::new(texts, palette::curve(color), seconds, noise, move |time| value(&flight, time))
        };
        let clearance = obstacles.cloned().map(|obstacles| {
            let flight = flight.clone();
            Self::new(["Clearance", ""], palette::curve(0), seconds, noise, move |time| {
                flight.clearance_at(&obstacles, time)
            })
        });
        let motion = [
            series(["Speed", "/s"], 3, noise, |flight, time| flight.motion(time).speed),
            series(["Acceleration", "/s²"], 2, noise / seconds, |flight, time| {
                flight.motion(time).acceleration
            }),
            series(["Turn rate", "°/s"], 1, 1.0, |flight, time| flight.motion(time).turn_rate),
            series(["Roll rate", "°/s"], 4, 1.0, |flight, time| flight.motion(time).roll_rate),
            series(["Horizon's tilt", "°"], 5, 1.0, Flight::tilt),
        ];
        motion.into_iter().chain(clearance).collect()
    }

    /// Values below `noise` are not blown up to fill the plot.
    fn new(
        [title, unit]: [&'static str; 2],
        color: Srgba,
        end: f64,
        noise: f64,
        value: impl Fn(f64) -> f64 + Send + Sync + 'static,
    ) -> Self {
        let last = (BUCKETS * SAMPLES_PER_BUCKET - 1) as f64;
        let samples: Vec<_> = (0..=last as usize)
            .map(|k| end * k as f64 / last)
            .map(|at| PlotPoint::new(at, value(at)))
            .collect();
        let mut points = Vec::with_capacity(2 * BUCKETS);
        for bucket in samples.chunks(SAMPLES_PER_BUCKET) {
            let by_value = |a: &&PlotPoint, b: &&PlotPoint| a.y.total_cmp(&b.y);
            let mut extremes = [bucket.iter().min_by(by_value), bucket.iter().max_by(by_value)]
                .map(|point| *point.unwrap_or(&bucket[0]));
            extremes.sort_by(|a, b| a.x.total_cmp(&b.x));
            points.extend(extremes);
        }
        // A spike at an almost-inflection would flatten all the rest, so it may leave the plot.
        let mut sizes: Vec<_> = samples.iter().map(|point| point.y.abs()).collect();
        sizes.sort_by(f64::total_cmp);
        let usual = sizes[sizes.len() * 98 / 100];
        let cap = if usual > noise { 4.0 * usual } else { f64::INFINITY };
        let floor = if noise > 0.0 && noise.is_finite() { noise } else { 1.0 };
        let (low, high) =
            points.iter().fold((0.0, floor), |(low, high), point| (point.y.min(low), point.y.max(high)));
        let tidy = move |at| Some(value(at)).filter(|value| value.abs() > 1e-3 * noise).unwrap_or(0.0);
        Self { title, unit, color, points, low: low.max(-cap), high: high.min(cap), value: Box::new(tidy) }
    }

    pub(super) fn value(&self, at: f64) -> f64 {
        (self.value)(at)
    }
}
