//! Any bytes as a point, pose, track, cloud, splat or model file, up to the scene that it stands for.

#![no_main]

use std::sync::LazyLock;

use arcrail::scene::Scene;
use tempfile::TempDir;

static FOLDER: LazyLock<TempDir> = LazyLock::new(|| TempDir::new().unwrap());

/// The names that change how a file is read, and one that does not.
const NAMES: [&str; 4] = ["a.txt", "a.csv", "a.xyz", "points3D.txt"];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    arcrail_fuzz::use_one_thread();
    let path = FOLDER.path().join(NAMES[bytes.len() % NAMES.len()]);
    std::fs::write(&path, bytes).unwrap();
    arcrail_fuzz::check(Scene::open(&path));
    std::fs::remove_file(&path).unwrap();
});
