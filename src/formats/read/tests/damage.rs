//! Whatever is done to a file, reading it gives an error or a sound result.

use super::*;
use crate::geometry::curve::points::is_in_range;

/// What is opened, and the file among those that it needs which is damaged.
const SAMPLES: [(&str, &str); 32] = [
    ("plate.dxf", ""),
    ("splats/plain.ply", ""),
    ("splats/compressed.ply", ""),
    ("splats/bare.splat", ""),
    ("splats/v2.spz", ""),
    ("splats/v3.spz", ""),
    ("splats/v4.spz", ""),
    ("splats/zipped.sog", ""),
    ("splats/folder", "meta.json"),
    ("splats/folder", "sets.webp"),
    ("splats/folder", "labels.webp"),
    ("splats/folder", "quats.webp"),
    ("splats/points.gltf", ""),
    ("splats/points.gltf", "points.bin"),
    ("models/box.obj", ""),
    ("models/box.obj", "box.mtl"),
    ("models/box.stl", ""),
    ("models/box-text.stl", ""),
    ("models/box.ply", ""),
    ("models/box-text.ply", ""),
    ("models/box-draco.glb", ""),
    ("models/box-quantized.glb", ""),
    ("colmap_rig_bin", "images.bin"),
    ("colmap_rig_bin", "cameras.bin"),
    ("colmap_rig_bin", "rigs.bin"),
    ("colmap_rig_bin/points3D.bin", ""),
    ("cases/colmap_rig", "rigs.txt"),
    ("cases/colmap_OPENCV_FISHEYE", "cameras.txt"),
    ("cases/zoom.gltf", ""),
    ("cameras.json", ""),
    ("motive.csv", ""),
    ("litchi.csv", ""),
];

fn is_sound(contents: &Contents) -> bool {
    match contents {
        Contents::Paths(recording) => recording.tracks().all(|track| {
            track.points.iter().all(|&point| is_in_range(point))
                && track.rotations.iter().flatten().all(|rotation| rotation.is_normalized())
                && track.fovs.iter().flatten().all(|&fov| fov > 0.0 && fov < 180.0)
        }),
        Contents::Cloud(cloud) => cloud.positions.iter().all(|&position| is_in_range(position)),
        Contents::Photos(photos) => photos.photos.iter().all(|photo| photo.pose.rotation.is_normalized()),
        Contents::Splats(splats) => {
            splats.harmonics.len() == splats.splats.len() * splats.stride()
                && (0..splats.splats.len()).all(|index| {
                    (0.0..=1.0).contains(&splats.splats[index].opacity)
                        && (splats.covariance(index) * splats.center(index) + splats.color(index, DVec3::X))
                            .is_finite()
                })
        }
        Contents::Model(model) => {
            let mesh = model.shaded();
            model.bounds.size().is_finite()
                && mesh.positions.iter().chain(&mesh.normals).flatten().all(|x| x.is_finite())
        }
    }
}

/// Cuts the bytes off, or changes one or a few, as `seed` says.
fn damaged(mut bytes: Vec<u8>, seed: u64) -> Vec<u8> {
    let mut state = seed;
    let mut below = |end: usize| {
        state = (state + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15).rotate_left(31) >> 1;
        (state % end as u64) as usize
    };
    for _ in 0..=below(3) {
        let at = below(bytes.len());
        match seed % 4 {
            0 => return bytes[..at].to_vec(),
            1 => bytes[at] ^= 1 << below(8),
            2 => bytes[at] = [0, 0x7F, 0x80, 0xFF][below(4)],
            _ => {
                let digit = (at..bytes.len()).find(|&at| bytes[at].is_ascii_digit()).unwrap_or(at);
                bytes[digit] = b"0123456789-e"[below(12)];
            }
        }
    }
    bytes
}

#[test]
fn a_cut_or_corrupt_file_is_refused_or_read_soundly() {
    const SEEDS: u64 = 120;
    for (name, part) in SAMPLES {
        let victim = if part.is_empty() { name } else { part };
        let mut noticed = 0;
        let whole = format!("{:?}", opened(name));
        for seed in 0..SEEDS {
            let purpose = if name.contains("zoom") { Purpose::Backdrop } else { Purpose::Scene };
            let options = ReadOptions { purpose, ..ReadOptions::default() };
            let change =
                |path: &Path, bytes| if path.ends_with(victim) { damaged(bytes, seed) } else { bytes };
            let outcome = read_in_memory(&fixture(name), &options, change);
            match &outcome {
                Ok(contents) => assert!(is_sound(contents), "{victim}, seed {seed}"),
                Err(error) => assert!(error.path.is_some() && !error.remedy.is_empty(), "{victim}: {error}"),
            }
            noticed += u64::from(outcome.is_err() || format!("{:?}", outcome.unwrap()) != whole);
        }
        assert!(noticed > SEEDS / 4, "the damage hardly reaches the reader of {victim}");
    }
}

#[test]
fn a_binary_file_that_is_cut_off_is_never_taken_as_whole() {
    let names = ["plain.ply", "compressed.ply", "v2.spz", "v3.spz", "v4.spz", "zipped.sog"]
        .map(|name| format!("splats/{name}"));
    let others = [
        "models/box.stl",
        "models/box.ply",
        "models/box-draco.glb",
        "colmap_rig_bin/images.bin",
        "colmap_rig_bin/points3D.bin",
    ];
    for name in names.iter().map(String::as_str).chain(others) {
        let bytes = std::fs::read(fixture(name)).unwrap();
        for length in (0..bytes.len()).rev().step_by(7) {
            assert!(read_as(name, &bytes[..length], &as_scene()).is_err(), "{name} at {length}");
        }
    }
}
