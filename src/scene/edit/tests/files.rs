use std::fs;
use std::path::Path;

use glam::DVec3;

use super::{curve, text_of};
use crate::scene::Scene;
use crate::scene::edit::{Document, Orphan, Recovery};
use crate::scene::import::ImportOptions;
use crate::scene::source::Source;

const SCENE: &str =
    "// Höhe\nScene(curves: {\"a\": Spline(points: [\n  (0, 0),\n  (1, 1), // top\n  (2, 0),\n])})";

fn open_file(path: &Path) -> Document {
    Document::new(Source::open(path, &ImportOptions::default()).unwrap())
}

fn append(document: &mut Document) {
    document.edit("add", |scene| scene.insert_point(&curve("a"), 3, Some(DVec3::X * 5.0))).unwrap();
}

#[test]
fn encodings_and_line_ends_survive() {
    let encoders: [fn(&str) -> Vec<u8>; 6] = [
        |text| text.into(),
        |text| format!("\u{FEFF}{}", text.replace('\n', "\r\n")).into(),
        |text| text.replace('\n', "\r").into(),
        |text| format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        |text| text.chars().map(|c| c as u8).collect(),
    ];
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("scene.ron");
    for encode in encoders {
        fs::write(&path, encode(SCENE)).unwrap();
        let mut document = open_file(&path);
        append(&mut document);
        document.save_as(&path).unwrap();
        assert_eq!(fs::read(&path).unwrap(), encode(&SCENE.replace("\n]", "\n  (5, 0),\n]")));
        assert!(!document.is_dirty() && !document.is_changed_on_disk());
    }
}

#[test]
fn undo_after_a_save_brings_a_comment_back() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("scene.ron");
    fs::write(&path, SCENE).unwrap();
    let mut document = open_file(&path);
    document.edit("delete", |scene| scene.delete_point(&curve("a"), 1)).unwrap();
    document.save_as(&path).unwrap();
    assert!(!fs::read_to_string(&path).unwrap().contains("top"));
    document.undo();
    assert!(document.is_dirty());
    document.save_as(&path).unwrap();
    assert_eq!(fs::read_to_string(&path).unwrap(), SCENE);

    fs::write(&path, SCENE.replace("top", "peak")).unwrap();
    assert!(document.is_changed_on_disk());
}

#[test]
fn paths_resolve_after_save_as_and_after_undo() {
    let folder = tempfile::tempdir().unwrap();
    let [table, scene, moved] =
        ["lap.csv", "scene.ron", "deep/moved.ron"].map(|name| folder.path().join(name));
    fs::create_dir(moved.parent().unwrap()).unwrap();
    fs::write(&table, "x,y\n0,0\n3,4\n").unwrap();
    fs::write(&scene, "Scene(curves: {\"a\": File(path: \"lap.csv\" /* ours */)})").unwrap();
    let mut document = open_file(&scene);
    document.rename(&curve("a"), "b").unwrap();
    document.save_as(&moved).unwrap();
    assert_eq!(Scene::open(&moved).unwrap().curve("b").unwrap().length(), 5.0);
    document.undo();
    document.save_as(&moved).unwrap();
    assert_eq!(
        fs::read_to_string(&moved).unwrap(),
        "Scene(curves: {\"a\": File(path: \"../lap.csv\" /* ours */)})"
    );
    assert!(document.save_as(&table).unwrap_err().message().contains("made from this file"));
}

#[test]
fn an_imported_file_is_never_overwritten() {
    let folder = tempfile::tempdir().unwrap();
    let [table, scene] = ["lap.csv", "lap.ron"].map(|name| folder.path().join(name));
    fs::write(&table, "x,y\n0,0\n3,4\n").unwrap();
    let mut document = open_file(&table);
    assert!(document.is_fresh_import() && document.path().is_none());
    document.save_as(&scene).unwrap();
    assert!(document.save_as(&folder.path().join("./lap.csv")).is_err());
    assert_eq!(fs::read_to_string(&table).unwrap(), "x,y\n0,0\n3,4\n");
    assert_eq!((document.path(), open_file(&scene).description()), (Some(&*scene), document.description()));
}

#[test]
fn a_failed_save_leaves_the_edits_unsaved() {
    let folder = tempfile::tempdir().unwrap();
    let mut document = super::open(SCENE);
    append(&mut document);
    assert!(document.save_as(&folder.path().join("absent/scene.ron")).is_err());
    assert!(document.is_dirty() && document.path().is_none());
}

#[test]
fn a_copy_is_offered_only_once_its_window_is_gone() {
    let folder = tempfile::tempdir().unwrap();
    let [path, copies] = ["scene.ron", "copies"].map(|name| folder.path().join(name));
    fs::write(&path, SCENE).unwrap();
    let mut document = open_file(&path);
    append(&mut document);
    let recovery = Recovery::start_in(&copies).unwrap();
    recovery.copy(&document, "scene.ron")().unwrap();
    assert!(Orphan::find_in(&copies).is_none());

    drop(recovery);
    let orphan = Orphan::find_in(&copies).unwrap();
    let mut restored = orphan.restore().unwrap();
    assert!(restored.is_dirty() && !restored.is_changed_on_disk());
    assert_eq!(restored.path(), Some(&*path));
    restored.save_as(&path).unwrap();
    assert_eq!(fs::read_to_string(&path).unwrap(), text_of(&document));
    assert!(orphan.restore().unwrap().is_changed_on_disk());
    orphan.discard();
    assert_eq!(fs::read_dir(&copies).unwrap().count(), 0);
}
