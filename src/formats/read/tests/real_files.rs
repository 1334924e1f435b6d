//! One trained scene in every format of splats. It is someone else's, so it lies outside the repository.

use std::sync::Arc;

use glam::{DMat3, DVec2};

use super::*;
use crate::formats::read::splats::tests::splats;

fn shared(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared").join(name)
}

fn playbot(end: &str) -> Arc<Splats> {
    splats(read(&shared(&format!("data/captures/splats/playbot{end}")), &as_scene()))
}

/// The largest differences in centre, in covariance as a share of its trace, in opacity, and in
/// the colour seen along a skew line.
fn differences(found: &Splats, axes: DVec3, expected: &Splats, is_reordered: bool) -> [f64; 4] {
    let (flip, sight) = (DMat3::from_diagonal(axes), DVec3::new(0.36, -0.48, 0.8));
    let mut by_x = Vec::from_iter(0..expected.splats.len());
    by_x.sort_by(|&a, &b| expected.center(a).x.total_cmp(&expected.center(b).x));
    let mut worst = [0.0_f64; 4];
    for index in 0..found.splats.len() {
        let (center, covariance) = (axes * found.center(index), flip * found.covariance(index) * flip);
        let compare = |other: usize| {
            let shape = (covariance - expected.covariance(other))
                .abs()
                .to_cols_array()
                .into_iter()
                .fold(0.0, f64::max);
            [
                (center - expected.center(other)).abs().max_element(),
                shape / covariance.diagonal().element_sum(),
                f64::from(found.splats[index].opacity - expected.splats[other].opacity).abs(),
                (found.color(index, axes * sight) - expected.color(other, sight)).abs().max_element(),
            ]
        };
        let [from, to] =
            [-1e-3, 1e-3].map(|off| by_x.partition_point(|&k| expected.center(k).x < center.x + off));
        let is_near = |&&other: &&usize| expected.center(other).abs_diff_eq(center, 1e-3);
        let near =
            by_x[from..to].iter().filter(|_| is_reordered).filter(is_near).map(|&other| compare(other));
        let own = near
            .min_by(|a, b| a.iter().sum::<f64>().total_cmp(&b.iter().sum()))
            .unwrap_or_else(|| compare(index));
        worst = [0, 1, 2, 3].map(|k| worst[k].max(own[k]));
    }
    worst
}

#[test]
#[ignore = "reads ../shared/data"]
fn every_format_agrees_to_within_its_steps() {
    let (plain, original) = (playbot("-sh1.ply"), playbot(".sog"));
    let (spz, gltf, clipped) = (DVec3::new(1.0, -1.0, -1.0), DVec3::new(-1.0, -1.0, 1.0), f64::INFINITY);
    for (end, axes, expected, limits) in [
        (".sog", DVec3::ONE, &plain, [2e-7, 1e-5, 2e-7, clipped]),
        ("-sog", DVec3::ONE, &original, [0.0; 4]),
        (".compressed.ply", DVec3::ONE, &original, [7e-4, 0.011, 2e-7, 0.05]),
        (".splat", DVec3::ONE, &plain, [0.0, 0.032, 0.004, clipped]),
        ("-v3.spz", spz, &original, [2.1e-4, 0.066, 2e-7, clipped]),
        ("-v4.spz", DVec3::ONE, &playbot("-v3.spz"), [0.0; 4]),
        ("-sh1.glb", gltf, &plain, [0.0, 1e-5, 2e-7, 1e-12]),
    ] {
        let found = playbot(end);
        let worst = differences(&found, axes, expected, end.contains("compressed"));
        assert!(found.splats.len() == 31_000 && (0..4).all(|k| worst[k] <= limits[k]), "{end}: {worst:?}");
    }
}

/// Draws splats as their trainers do, from the reference picture's camera.
fn draw(splats: &Splats, axes: DVec3, [width, height]: [usize; 2]) -> Vec<DVec3> {
    let (eye, size) = (axes * DVec3::new(0.9, -1.1, -2.3), DVec2::new(width as f64, height as f64));
    let ahead = (axes * DVec3::new(0.0, -0.45, 0.0) - eye).normalize();
    let right = (axes * DVec3::Y).cross(ahead).normalize();
    let view = DMat3::from_cols(right, ahead.cross(right), ahead).transpose();
    let focal_length = 0.5 * size.y / 20_f64.to_radians().tan();
    let seen = |index: usize| view * (splats.center(index) - eye);
    let mut order = Vec::from_iter(0..splats.splats.len());
    order.sort_by(|&a, &b| seen(b).z.total_cmp(&seen(a).z));
    let mut picture = vec![DVec3::ZERO; width * height];
    for index in order {
        let (slope, scale) = (seen(index).truncate() / seen(index).z, focal_length / seen(index).z);
        let held = slope.clamp(-0.65 * size / focal_length, 0.65 * size / focal_length);
        let flatten = DMat3::from_cols(DVec3::X, DVec3::Y, -held.extend(0.0)) * view * scale;
        let footprint = glam::DMat2::from_mat3(flatten * splats.covariance(index) * flatten.transpose());
        let footprint = footprint + glam::DMat2::IDENTITY * 0.3;
        let (middle, reach) =
            (focal_length * slope + 0.5 * size, 3.0 * footprint.diagonal().map(f64::sqrt) + 1.0);
        let color = splats.color(index, (splats.center(index) - eye).normalize()).max(DVec3::ZERO);
        let [from, to] = [middle - reach, middle + reach].map(|corner| corner.min(size).as_usizevec2());
        for (x, y) in (from.y..to.y).flat_map(|y| (from.x..to.x).map(move |x| (x, y))) {
            let offset = DVec2::new(x as f64, y as f64) + 0.5 - middle;
            let spread = offset.dot(footprint.inverse() * offset);
            let alpha = (f64::from(splats.splats[index].opacity) * (-0.5 * spread).exp()).min(0.99);
            if spread <= 9.0 && alpha >= 1.0 / 255.0 {
                picture[y * width + x] = picture[y * width + x].lerp(color, alpha);
            }
        }
    }
    picture
}

#[test]
#[ignore = "reads ../shared/data"]
fn every_format_is_precise_enough_to_draw_the_reference_picture() {
    let mut decoder = std::process::Command::new("ffmpeg");
    decoder.arg("-i").arg(shared("reference/playbot.png")).args(["-f", "rawvideo", "-pix_fmt", "rgb24", "-"]);
    let reference = decoder.output().unwrap().stdout;
    assert_eq!(reference.len(), 3 * 640 * 360);
    let (spz, gltf) = (DVec3::new(1.0, -1.0, -1.0), DVec3::new(-1.0, -1.0, 1.0));
    // The picture has harmonics of degree 1. The last five have those of degree 2, or none.
    for (end, axes, least) in [
        ("-sh1.ply", DVec3::ONE, 60.0),
        ("-sh1.glb", gltf, 60.0),
        (".sog", DVec3::ONE, 36.5),
        (".compressed.ply", DVec3::ONE, 36.5),
        ("-v3.spz", spz, 35.5),
        ("-v4.spz", spz, 35.5),
        (".splat", DVec3::ONE, 31.5),
    ] {
        let drawn = draw(&playbot(end), axes, [640, 360]).into_iter().flat_map(|pixel| pixel.to_array());
        let error = |(drawn, &byte): (f64, &u8)| ((drawn.min(1.0) * 255.0).round() - f64::from(byte)).powi(2);
        let squares: f64 = drawn.zip(&reference).map(error).sum();
        let decibels = 10.0 * (255.0 * 255.0 * reference.len() as f64 / squares).log10();
        println!("{end}: {decibels:.1} dB");
        assert!(decibels >= least, "{end}: {decibels}");
    }
}
