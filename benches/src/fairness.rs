//! How fair each spline is on real tracks and knots, of which only every few points are kept.

use std::path::{Path, PathBuf};

use arcrail::geometry::{Bezier, Curve, Spline, quintic_spline};
use arcrail::glam::DVec3;
use arcrail::scene::Scene;

/// Folders of a data collection that hold such files. The folder itself is searched too.
const FOLDERS: [&str; 3] = ["", "csv_tracks", "knots"];

/// A file with more points than this is a dense track, and is thinned more.
const DENSE: usize = 500;

/// The system is diagonally dominant, so each sweep at least halves the error.
const SWEEPS: usize = 60;

/// A loop of points with its neighbours at hand.
struct Ring<'a>(&'a [DVec3]);

impl Ring<'_> {
    /// The step from point `index` to the next.
    fn leg(&self, index: usize) -> DVec3 {
        self.0[(index + 1) % self.0.len()] - self.0[index % self.0.len()]
    }

    /// The velocity at each point of the parabola through it and its neighbours, where a leg takes
    /// its length to the `power`; and the weights of the legs before and after it.
    fn parabolas(&self, power: f64) -> Vec<(DVec3, [f64; 2])> {
        let parabola = |index: usize| {
            let legs = [self.leg(index + self.0.len() - 1), self.leg(index)];
            let [before, after] = legs.map(|leg| leg.length().powf(power));
            let weights = [after, before].map(|time| time / (before + after));
            (legs[0] / before * weights[0] + legs[1] / after * weights[1], weights)
        };
        (0..self.0.len()).map(parabola).collect()
    }

    fn hermite(&self, velocities: &[DVec3], power: f64) -> Curve {
        let cubic = |index: usize| {
            let (next, third) = ((index + 1) % self.0.len(), self.leg(index).length().powf(power) / 3.0);
            [self.0[index] + velocities[index] * third, self.0[next] - velocities[next] * third, self.0[next]]
        };
        Bezier::new([self.0[0]].into_iter().chain((0..self.0.len()).flat_map(cubic))).build().unwrap()
    }

    fn centripetal_catmull_rom(&self) -> Curve {
        self.hermite(&self.parabolas(0.5).iter().map(|&(velocity, _)| velocity).collect::<Vec<_>>(), 0.5)
    }

    /// The C2 cubic spline by chord length, which on a loop has no ends to be natural at.
    fn natural_cubic(&self) -> Curve {
        let (count, parabolas) = (self.0.len(), self.parabolas(1.0));
        let mut velocities = vec![DVec3::ZERO; count];
        for (index, &(parabola, [before, after])) in parabolas.iter().enumerate().cycle().take(SWEEPS * count)
        {
            let neighbours =
                velocities[(index + count - 1) % count] * before + velocities[(index + 1) % count] * after;
            velocities[index] = 0.5 * (3.0 * parabola - neighbours);
        }
        self.hermite(&velocities, 1.0)
    }
}

/// The points of a file's first part, if it is a loop.
fn read_loop(file: &Path) -> Option<Vec<DVec3>> {
    let text = format!(r#"Scene(curves: {{"all": File(path: {:?}, simplify: 0)}})"#, file.file_name()?);
    let scene = Scene::parse(&text, file.parent()?).ok()?;
    let mut points = scene.curve("all").filter(|curve| curve.is_closed())?.control_points().to_vec();
    let first = points[0];
    points.pop_if(|last| *last == first);
    Some(points)
}

/// The greatest distance of `points` from `curve`, and the root of its mean square.
fn misses(curve: &Curve, points: &[DVec3]) -> [f64; 2] {
    let polyline: Vec<_> = curve.flatten(1e-7 * curve.bounds().size()).collect();
    let miss = |point: &DVec3| {
        let from_leg = |&[start, end]: &[DVec3; 2]| {
            let share = (point - start).dot(end - start) / start.distance_squared(end);
            point.distance_squared(start.lerp(end, share.clamp(0.0, 1.0)))
        };
        polyline.array_windows().map(from_leg).fold(f64::INFINITY, f64::min)
    };
    let squares: Vec<_> = points.iter().map(miss).collect();
    [squares.iter().copied().fold(0.0, f64::max), squares.iter().sum::<f64>() / squares.len() as f64]
        .map(f64::sqrt)
}

/// L³ ∫ |x‴ across the tangent|² ds, from differences of the curvature vector.
fn energy(curve: &Curve) -> f64 {
    const STEPS: u32 = 200_000;
    let step = curve.length() / f64::from(STEPS);
    let points: Vec<_> = (0..=STEPS).map(|k| curve.point(f64::from(k) * step)).collect();
    let changes = points.array_windows().map(|[from, to]| {
        (to.curvature_vector - from.curvature_vector).reject_from(from.tangent + to.tangent).length_squared()
    });
    curve.length().powi(3) * changes.sum::<f64>() / step
}

pub fn run(data: &Path) {
    let entries = FOLDERS.iter().flat_map(|folder| data.join(folder).read_dir()).flatten().flatten();
    let is_table =
        |file: &PathBuf| file.extension().is_some_and(|extension| extension == "csv" || extension == "xyz");
    let mut files: Vec<_> = entries.map(|entry| entry.path()).filter(is_table).collect();
    files.sort();
    println!(
        "\nFairness\n  {:<28}{:>16}{:>16}{:>16}{:>16}{:>16}",
        "", "peak curvature", "curvature jump", "worst miss", "RMS miss", "E ÷ quintic's"
    );
    for file in files {
        let name = file.file_name().unwrap_or_default().display();
        let Some(points) = read_loop(&file) else {
            println!("  {name} is no loop of points");
            continue;
        };
        for stride in if points.len() > DENSE { [4, 8] } else { [2, 3] } {
            let kept: Vec<_> = points.iter().copied().step_by(stride).collect();
            let left_out: Vec<_> = points.chunks(stride).flat_map(|chunk| &chunk[1..]).copied().collect();
            println!("  {name}, one point in {stride}");
            let (spline, quintic) =
                (Spline::new(kept.clone()).closed(true), quintic_spline(&kept, true).unwrap());
            let unit = energy(&quintic);
            for (method, curve) in [
                ("circle spline", spline.build().unwrap()),
                ("fair spline", spline.fair(true).build().unwrap()),
                ("quintic", quintic),
                ("centripetal Catmull-Rom", Ring(&kept).centripetal_catmull_rom()),
                ("natural cubic", Ring(&kept).natural_cubic()),
            ] {
                let ([worst, mean], peak, jump) =
                    (misses(&curve, &left_out), curve.max_curvature(), curve.max_curvature_jump());
                // Where curvature jumps, the energy is infinite.
                let energy = if jump < 1e-9 * peak { energy(&curve) / unit } else { f64::INFINITY };
                println!("    {method:<26}{peak:>16.4}{jump:>16.1e}{worst:>16.5}{mean:>16.5}{energy:>16.3}");
            }
        }
    }
}
