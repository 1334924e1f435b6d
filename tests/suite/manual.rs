//! The manual's scenes build, its links lead somewhere, and its Rust is compiled.

use std::fs;
use std::path::PathBuf;

use arcrail::scene::Scene;

use crate::support::in_repository;

struct Page {
    path: PathBuf,
    text: String,
}

fn pages() -> Vec<Page> {
    let docs = fs::read_dir(in_repository("docs")).unwrap().map(|entry| entry.unwrap().path());
    let paths = docs.filter(|path| path.extension().is_some_and(|extension| extension == "md"));
    let read = |path| Page { text: fs::read_to_string(&path).unwrap(), path };
    paths.chain([in_repository("README.md")]).map(read).collect()
}

/// The name by which a link refers to a heading.
fn anchor(heading: &str) -> String {
    let kept =
        heading.trim_start_matches('#').trim().chars().filter(|&c| c.is_alphanumeric() || " -_".contains(c));
    kept.collect::<String>().to_lowercase().replace(' ', "-")
}

#[test]
fn every_scene_builds() {
    let mut count = 0;
    for Page { path, text } in pages() {
        for block in text.split("```ron\n").skip(1) {
            let (scene, _) = block.split_once("```").unwrap();
            if let Err(error) = Scene::parse(scene, in_repository("tests/fixtures/formats")) {
                panic!("{}: {error}", path.display());
            }
            count += 1;
        }
    }
    assert!(count >= 5, "only {count} scenes were found");
}

#[test]
fn every_link_and_picture_exists() {
    for Page { path, text } in pages() {
        let targets = text.split("](").skip(1).filter_map(|rest| Some(rest.split_once(')')?.0));
        for target in targets.filter(|target| !target.contains("://")) {
            let (file, heading) = target.split_once('#').unwrap_or((target, ""));
            let linked = if file.is_empty() { path.clone() } else { path.with_file_name(file) };
            assert!(linked.exists(), "{}: {target} does not exist", path.display());
            let has_heading =
                |page: String| page.lines().any(|line| line.starts_with('#') && anchor(line) == heading);
            assert!(
                heading.is_empty() || has_heading(fs::read_to_string(linked).unwrap()),
                "{}: {target} has no heading",
                path.display()
            );
        }
    }
}

#[test]
fn every_page_with_rust_is_a_doctest() {
    let library = fs::read_to_string(in_repository("src/lib.rs")).unwrap();
    for Page { path, .. } in pages().iter().filter(|page| page.text.contains("```rust")) {
        let name = path.file_name().unwrap().to_string_lossy();
        assert!(library.contains(&format!("/{name}\")]")), "add {name} to `mod manual` in src/lib.rs");
    }
}
