//! Samples of one curve or one camera, as CSV.

use super::{Export, ExportError, Sampling};
use crate::formats::samples_csv;
use crate::geometry::curve::Location;
use crate::geometry::{Curve, Flight};
use crate::limits::MAX_SAMPLES;
use crate::scene::Diagnostic;
use crate::scene::build::DEFAULT_TOLERANCE;

type Locations<'a> = Box<dyn Iterator<Item = Location> + 'a>;

enum CsvItem<'a> {
    Curve(&'a Curve),
    Camera(&'a Flight),
}

impl Export<'_> {
    /// Without `--only`, a frame rate asks for the camera, and anything else for the curve.
    pub(super) fn samples(&mut self) -> Result<(), ExportError> {
        let (scene, options) = (self.scene, self.options);
        let curves = scene.curves().map(|(name, curve)| (name, CsvItem::Curve(curve)));
        let cameras = scene.cameras().map(|(name, flight)| (name, CsvItem::Camera(flight)));
        let (name, item) = match (&options.only, options.fps) {
            (None, None) => self.chosen_one("curve", curves)?,
            (None, Some(_)) => self.chosen_one("camera", cameras)?,
            (Some(_), None) => self.chosen_one("curve or camera", curves.chain(cameras))?,
            (Some(_), Some(_)) => self.chosen_one("curve or camera", cameras.chain(curves))?,
        };
        match item {
            CsvItem::Curve(curve) => {
                if let (None, None, Some((camera, _))) =
                    (&options.only, options.sampling, scene.cameras().next())
                {
                    self.said.push(Diagnostic::note(format!(
                        "this is the curve \"{name}\"; `--only {camera}` gives the camera's poses"
                    )));
                }
                let locations = self.locations(curve)?;
                let samples = locations.map(|at| (curve.distance_at(at), curve.point_at(at)));
                self.write(|out| samples_csv::write_curve(out, samples))
            }
            CsvItem::Camera(_) if options.sampling.is_some() => Err(Diagnostic::error(
                "a camera is sampled in time; use `--fps`, or name a curve with `--only`",
            )
            .into()),
            CsvItem::Camera(flight) => {
                let footage = self.footage_of(flight)?;
                self.write(|out| samples_csv::write_camera(out, footage.samples()))
            }
        }
    }

    /// Where the options sample `curve`. The limit is checked now, and the work is done on demand.
    pub(super) fn locations<'c>(&self, curve: &'c Curve) -> Result<Locations<'c>, Diagnostic> {
        let segments = curve.segments().len();
        let (expected, locations): (_, Locations<'c>) = match self.options.sampling {
            Some(Sampling::Count(count)) => {
                let last = count.saturating_sub(1).max(1) as f64;
                (count, Box::new((0..count).map(move |k| curve.locate(curve.length() * (k as f64 / last)))))
            }
            Some(Sampling::PerSegment(steps)) => {
                let on =
                    move |segment| (0..steps).map(move |k| Location { segment, u: k as f64 / steps as f64 });
                (steps.saturating_mul(segments), Box::new((0..segments).flat_map(on).chain([curve.end()])))
            }
            None => {
                let tolerance = self.options.tolerance.unwrap_or(DEFAULT_TOLERANCE * curve.bounds().size());
                (curve.flat_count(tolerance)?, Box::new(curve.flat_locations(tolerance)))
            }
        };
        if expected > MAX_SAMPLES {
            let message = format!(
                "that makes more than the limit of {MAX_SAMPLES} samples; ask for fewer, or raise the tolerance"
            );
            return Err(Diagnostic::error(message));
        }
        Ok(locations)
    }
}
