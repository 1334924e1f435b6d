//! The folders that COLMAP, nerfstudio and splat trainers leave: which of their files is what.

use std::cmp::Reverse;
use std::path::{Path, PathBuf};

use super::contents::SceneryFile;
use super::dataparser::{Dataparser, PoseSpace};
use super::error::{Notice, ReadError, Result};
use super::files::Files;
use super::options::{Purpose, Request};
use super::splats::sog;

/// Where a COLMAP project may have its models, beside its own folder.
const SPARSE: [&str; 2] = ["sparse", "colmap/sparse"];

/// The file to read for `path`, which is that path unless it is a folder.
pub(super) fn main_file(files: &Files, path: &Path, purpose: Purpose) -> Result<PathBuf> {
    if files.is_file(path) || !files.may_be_folder(path) {
        return Ok(path.to_owned());
    }
    let packed = || first(files, path, [sog::META]);
    let model = || {
        let cloud = || {
            let own = colmap_model(files, path, "points3D");
            own.or_else(|| first(files, path, ["input.ply", "sparse_pc.ply"]))
        };
        trained_splat(files, path).or_else(cloud)
    };
    let found = match purpose {
        Purpose::Backdrop => model().or_else(packed).or_else(|| poses(files, path)),
        Purpose::Path | Purpose::Scene => poses(files, path).or_else(packed).or_else(model),
    };
    // In memory there may be no such folder either, and opening it says so.
    found.or_else(|| files.is_in_memory().then(|| path.to_owned())).ok_or_else(|| {
        let cause = "it is a folder, but of no COLMAP, nerfstudio or splat capture";
        ReadError::new(cause, "name a file in it")
    })
}

/// The file of poses of the capture that a cloud or a splat file lies in, if it has the same axes.
pub(crate) fn photos_near(files: &Files, model: &Path) -> Option<PathBuf> {
    let folder = model.parent()?;
    match model.file_name()?.to_str()? {
        "points3D.bin" | "points3D.txt" | "points3D.ply" => {
            first(files, folder, ["images.bin", "images.txt"])
        }
        "input.ply" => first(files, folder, ["cameras.json"]),
        "sparse_pc.ply" => first(files, folder, ["transforms.json"]),
        "point_cloud.ply" => {
            let output = folder.parent().filter(|parent| parent.ends_with("point_cloud"))?.parent()?;
            first(files, output, ["cameras.json"])
        }
        _ => None,
    }
}

fn first<const N: usize>(files: &Files, folder: &Path, names: [&str; N]) -> Option<PathBuf> {
    names.map(|name| folder.join(name)).into_iter().find(|path| files.is_file(path))
}

fn poses(files: &Files, folder: &Path) -> Option<PathBuf> {
    first(files, folder, ["images.bin", "images.txt", "cameras.json", "transforms.json"])
        .or_else(|| colmap_model(files, folder, "images"))
        .or_else(|| first(files, folder, ["transforms_train.json"]))
}

/// The file called `stem` of a project's largest model. Binary wins over text.
fn colmap_model(files: &Files, project: &Path, stem: &str) -> Option<PathBuf> {
    let file =
        |model: &Path, stem: &str| first(files, model, [&format!("{stem}.bin"), &format!("{stem}.txt")]);
    let numbered = |parent: &Path| {
        let mut models: Vec<_> = numbered(files, parent, "").into_iter().rev().collect();
        // Files in memory cannot be listed.
        models.push(parent.join("0"));
        models
            .into_iter()
            .min_by_key(|model| Reverse(file(model, "images").and_then(|path| files.size(&path))))
    };
    let parents = [project.to_owned()].into_iter().chain(SPARSE.map(|name| project.join(name)));
    parents.into_iter().find_map(|parent| file(&parent, stem).or_else(|| file(&numbered(&parent)?, stem)))
}

/// What is in `folder` and is called `prefix` and a number, the greatest number first.
fn numbered(files: &Files, folder: &Path, prefix: &str) -> Vec<PathBuf> {
    let number = |path: &Path| path.file_name()?.to_str()?.strip_prefix(prefix)?.parse::<u64>().ok();
    let mut found: Vec<_> = files.list(folder).into_iter().filter(|path| number(path).is_some()).collect();
    found.sort_by_key(|path| Reverse(number(path)));
    found
}

/// The splats of a trainer's output folder that were trained the longest.
fn trained_splat(files: &Files, output: &Path) -> Option<PathBuf> {
    let iterations = numbered(files, &output.join("point_cloud"), "iteration_");
    iterations.iter().find_map(|iteration| first(files, iteration, ["point_cloud.ply"]))
}

/// What a trainer's `cameras.json` saw, best first.
pub(super) fn trainer_scenery(request: Request) -> Vec<SceneryFile> {
    let (files, folder) = (request.files, request.folder());
    let found = [trained_splat(files, folder), first(files, folder, ["input.ply"])];
    found.into_iter().flatten().map(SceneryFile::at).collect()
}

/// What a COLMAP model saw, best first: splats, a dense cloud, its own `points`.
pub(super) fn colmap_scenery(request: Request, points: Option<PathBuf>) -> Vec<SceneryFile> {
    let (files, model) = (request.files, request.folder());
    // Another model of the project has other coordinates, and the later steps start from the first.
    let sparse = if model.ends_with("0") { model.parent() } else { Some(model) };
    let project = sparse.filter(|sparse| sparse.ends_with("sparse")).and_then(Path::parent);
    let splat = project.and_then(|project| trained_splat(files, project));
    let dense = project
        .and_then(|project| first(files, project, ["fused.ply", "dense/fused.ply", "dense/0/fused.ply"]));
    [splat, dense, points].into_iter().flatten().map(SceneryFile::at).collect()
}

/// The splats that nerfstudio has exported into this folder, placed in the `space` of its poses.
pub(super) fn nerfstudio_splat(
    request: Request,
    space: PoseSpace,
    notices: &mut Vec<Notice>,
) -> Option<SceneryFile> {
    let (files, folder) = (request.files, request.folder());
    let mut places =
        [folder.to_owned(), folder.join("exports")].into_iter().chain(files.list(&folder.join("exports")));
    let path = places.find_map(|place| first(files, &place, ["splat.ply"]))?;
    if space == PoseSpace::Trained {
        return Some(SceneryFile::at(path));
    }
    let dataparser = request.options.dataparser.clone().unwrap_or_else(|| folder.join(Dataparser::FILE));
    let placement =
        Dataparser::read(files, &dataparser).map(|dataparser| dataparser.to_training(space).inverse());
    let unplaced = |error: ReadError| {
        notices.push(Notice::warning(format!(
            "{} is in nerfstudio's training space, and is not shown without {} ({}); give that with `--dataparser`",
            path.display(),
            dataparser.display(),
            error.cause
        )));
    };
    let placement = placement.map_err(unplaced).ok()?;
    Some(SceneryFile { path, placement })
}
