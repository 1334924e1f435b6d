//! Any bytes as each file that is known by its name, or is read only for another beside it.

#![no_main]

use std::fs;
use std::path::Path;
use std::sync::LazyLock;

use arcrail::scene::Scene;
use tempfile::TempDir;

/// A folder of fixtures, what is opened in it, and the files that are replaced in turn.
const CASES: [(&str, &str, &[&str]); 8] = [
    ("splats/folder", "", &["meta.json", "quats.webp", "sets.webp", "labels.webp"]),
    ("splats", "points.gltf", &["points.gltf", "points.bin"]),
    ("splats", "bare.splat", &["bare.splat"]),
    ("models", "box.obj", &["box.mtl"]),
    ("models", "box.stl", &["box.stl"]),
    ("colmap_rig_bin", "", &["images.bin", "cameras.bin", "rigs.bin", "points3D.bin"]),
    ("cases/colmap_rig", "", &["cameras.txt", "rigs.txt"]),
    ("cases/nerfstudio", "", &["dataparser_transforms.json"]),
];

static COPIES: LazyLock<TempDir> = LazyLock::new(|| {
    let fixtures = Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/fixtures/formats");
    let copies = TempDir::new().unwrap();
    for (folder, ..) in CASES {
        let copy = copies.path().join(folder);
        fs::create_dir_all(&copy).unwrap();
        for file in
            fs::read_dir(fixtures.join(folder)).unwrap().flatten().filter(|file| file.path().is_file())
        {
            fs::copy(file.path(), copy.join(file.file_name())).unwrap();
        }
    }
    // nerfstudio's transform is read only to place splats.
    fs::copy(fixtures.join("splats/plain.ply"), copies.path().join("cases/nerfstudio/splat.ply")).unwrap();
    copies
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    arcrail_fuzz::use_one_thread();
    for (folder, opened, parts) in CASES {
        let folder = COPIES.path().join(folder);
        for part in parts.iter().map(|part| folder.join(part)) {
            let original = fs::read(&part).unwrap();
            fs::write(&part, bytes).unwrap();
            arcrail_fuzz::check(Scene::open(folder.join(opened)));
            fs::write(&part, original).unwrap();
        }
    }
});
