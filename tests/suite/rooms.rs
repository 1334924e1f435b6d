//! No folders of the source import each other in a circle.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use crate::support::in_repository;

/// The names from the crate's root to a module, or to an item.
type Route = Vec<String>;

/// Each file's module, with its code up to its tests and without comments.
fn read_sources(folder: &Path, module: &Route, sources: &mut BTreeMap<Route, String>) {
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_stem().unwrap().to_string_lossy().into_owned();
        let own = [module.clone(), Vec::from_iter((name != "mod").then(|| name.clone()))].concat();
        if name.contains("test") {
            continue;
        } else if path.is_dir() {
            read_sources(&path, &own, sources);
        } else {
            let text = fs::read_to_string(path).unwrap();
            let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap().lines();
            sources.insert(own, code.filter(|line| !line.trim_start().starts_with("//")).collect());
        }
    }
}

/// Every path that follows `start` in `code`, with one pair of braces multiplied out.
fn paths_after(start: &str, code: &str) -> Vec<Route> {
    let is_path = |c: char| c.is_alphanumeric() || c == '_' || c == ':';
    let steps = |path: &str| {
        Route::from_iter(path.trim().split("::").filter(|step| !step.is_empty()).map(Into::into))
    };
    let paths = |rest: &str| {
        let (stem, after) = rest.split_at(rest.find(|c| !is_path(c)).unwrap_or(rest.len()));
        let leaves = after.strip_prefix('{').map_or("", |list| list.split('}').next().unwrap());
        leaves.split(',').map(|leaf| [steps(stem), steps(leaf)].concat()).collect::<Vec<_>>()
    };
    code.split(start).skip(1).flat_map(paths).collect()
}

/// Follows a name that a folder re-exports to where it is.
fn resolved(route: Route, sources: &BTreeMap<Route, String>) -> Route {
    let Some(depth) = (1..route.len()).rev().find(|&depth| sources.contains_key(&route[..depth])) else {
        return route;
    };
    let exports = ["pub use ", "pub(crate) use "].map(|start| paths_after(start, &sources[&route[..depth]]));
    match exports.concat().into_iter().find(|export| export.last() == Some(&route[depth])) {
        Some(export) if export[0] != "crate" => [&route[..depth], &export].concat(),
        _ => route,
    }
}

#[test]
fn no_folders_import_each_other_in_a_circle() {
    let mut sources = BTreeMap::new();
    read_sources(&in_repository("src"), &Route::new(), &mut sources);
    let is_folder = |route: &[String]| in_repository("src").join(route.join("/")).is_dir();
    let mut imports = BTreeSet::new();
    for (module, code) in &sources {
        let beside = |path: Route| [&module[..module.len() - 1], &path].concat();
        let targets = paths_after("crate::", code)
            .into_iter()
            .chain(paths_after("super::", code).into_iter().map(beside));
        for target in targets.map(|target| resolved(target, &sources)) {
            let Some(depth) = module.iter().zip(&target).position(|(own, other)| own != other) else {
                continue;
            };
            if is_folder(&module[..=depth]) && is_folder(&target[..=depth]) {
                imports.insert([module[..=depth].join("/"), target[..=depth].join("/")]);
            }
        }
    }
    assert!(imports.contains(&["geometry/spline", "geometry/curve"].map(String::from)), "{imports:?}");

    // Without a circle, taking away the imports that start or end a chain leaves none.
    loop {
        let all = imports.clone();
        imports.retain(|[from, to]| {
            all.iter().any(|next| next[0] == *to) && all.iter().any(|last| last[1] == *from)
        });
        if imports.len() == all.len() {
            break;
        }
    }
    assert!(imports.is_empty(), "these imports make a circle: {imports:#?}");
}
