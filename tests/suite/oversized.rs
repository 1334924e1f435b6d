//! Input past a limit is refused by name, before it is parsed or built.

use std::fs::File;

use crate::support::Sandbox;

#[test]
fn a_huge_file_is_refused_by_its_size() {
    let sandbox = Sandbox::new();
    for (name, limit) in [("a.csv", "512 MiB"), ("a.ron", "256 MiB")] {
        File::create(sandbox.path(name)).unwrap().set_len((512 << 20) + 1).unwrap();
        sandbox.run(&format!("check {name}")).ends_with(1, &[name, limit]);
    }
}

#[test]
fn a_huge_model_or_capture_is_refused_before_it_is_read() {
    let sandbox = Sandbox::new();
    let files: [(&str, &[u8], u64, &str); 5] = [
        ("a.glb", b"glTF", (1 << 30) + 1, "1024 MiB"),
        ("a.splat", b"", (1 << 30) + 32, "1024 MiB"),
        ("a.spz", b"NGSP\x04\0\0\0\xFF\xFF\xFF\xFF", 64, "25000000 splats"),
        ("images.bin", &1_200_001_u64.to_le_bytes(), 1 << 27, "1200000 images"),
        ("points3D.bin", &25_000_001_u64.to_le_bytes(), 1 << 31, "25000000 points"),
    ];
    for (name, head, size, limit) in files {
        sandbox.write(name, head);
        File::options().write(true).open(sandbox.path(name)).unwrap().set_len(size).unwrap();
        sandbox.run(&format!("check {name}")).ends_with(1, &[name, limit]);
    }
}

#[test]
fn too_much_of_anything_names_its_limit() {
    let files = [
        ("a.csv", "1,2\n".repeat(8_000_001), "4000000 points"),
        ("a.csv", "1,".repeat(40_000), "65536 bytes"),
        (
            "a.csv",
            (0..10_001)
                .map(|id| format!("{id},0,0\n{id},1,1\n"))
                .fold("id,x,y\n".to_owned(), |text, rows| text + &rows),
            "10000 separate paths",
        ),
        ("a.json", format!(r#"{{"features": [{}"#, "{},".repeat(1_200_000)), "1200000 objects"),
        ("a.gpx", format!("<gpx>{}", "<a>".repeat(100)), "limit of 64"),
        ("a.ron", format!("Scene({}", "(".repeat(4_100_000)), "points, keys and items"),
        ("a.ron", format!("Scene(backdrop: [{}])", r#""a","#.repeat(200_001)), "names and paths"),
        ("a.ron", format!("Scene(backdrop: [{}])", r#""a","#.repeat(65)), "64 backdrops"),
        ("a.ron", format!(r#"Scene(curves: {{"{}": 1}})"#, "a".repeat(257)), "256 bytes"),
    ];
    let sandbox = Sandbox::new();
    for (name, text, limit) in files {
        sandbox.write(name, text);
        sandbox.run(&format!("check {name}")).ends_with(1, &[name, limit]);
    }
}

#[test]
fn a_message_stays_short_whatever_it_quotes() {
    let outcome = Sandbox::with_scene(&format!("{}: 1", "a".repeat(100_000))).run("check scene.ron");
    assert!(outcome.ends_with(1, &["unknown field", "choose from"]).stderr.len() < 2000);
}
