//! The photographs of a reconstruction, which are a path only if they were taken along one.

use glam::DVec3;

use super::contents::Track;
use super::error::{ReadError, Result};
use crate::number::median;

/// Fewer views than this cannot be told from the corners of a sparse path.
const LEAST_TO_JUDGE: usize = 10;

/// Views are scattered if a typical step is this share of the distance between two picked at
/// random. Shuffled views give about 1, and ten views round a ring 0.44.
const SCATTERED: f64 = 0.6;

/// Puts views in the order of their file names, in which `frame_2` comes before `frame_10`.
pub(super) fn sort_by_name<View>(views: &mut [View], name: impl Fn(&View) -> &str) {
    /// Digits in the longest `u64`.
    const WIDTH: usize = 20;
    views.sort_by_cached_key(|view| {
        let mut key = Vec::new();
        for run in name(view).as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()) {
            if run[0].is_ascii_digit() {
                let digits = &run[run.iter().take_while(|&&digit| digit == b'0').count()..];
                key.extend([b'0', digits.len().min(WIDTH) as u8]);
                key.extend(digits);
            } else {
                key.extend(run);
            }
        }
        key
    });
}

pub(super) fn refuse_scattered(track: &Track) -> Result<()> {
    let count = track.points.len();
    if count < LEAST_TO_JUDGE {
        return Ok(());
    }
    let center = track.points.iter().sum::<DVec3>() / count as f64;
    let radius = median(track.points.iter().map(|point| point.distance(center))).unwrap_or_default();
    let step = median(track.points.windows(2).map(|pair| pair[0].distance(pair[1]))).unwrap_or_default();
    if step > SCATTERED * std::f64::consts::SQRT_2 * radius {
        return Err(ReadError::new(
            format!(
                "its {count} views are scattered and no path: in the order of their names, each is far from the last"
            ),
            "`--simplify 0` (`simplify: 0` in a scene) flies through them all the same",
        ));
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_in_names_sort_by_value() {
        let mut names = ["r_10.png", "r_002.png", "a_11.png", "r_1.png", "r_0.png"];
        sort_by_name(&mut names, |name| name);
        assert_eq!(names, ["a_11.png", "r_0.png", "r_1.png", "r_002.png", "r_10.png"]);
    }

    #[test]
    fn a_ring_is_a_path_until_it_is_shuffled() {
        let ring = |stride: usize| {
            let at = |k: usize| glam::DVec2::from_angle((k * stride) as f64 * std::f64::consts::TAU / 11.0);
            Track { points: (0..11).map(|k| at(k).extend(0.0)).collect(), ..Track::default() }
        };
        assert!(refuse_scattered(&ring(1)).is_ok());
        assert!(refuse_scattered(&ring(4)).unwrap_err().cause.contains("scattered"));
    }
}
