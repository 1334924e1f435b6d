//! arcrail and its peers side by side. `scripts/bench` runs it; docs/performance.md has the method.

mod clearance;
mod commands;
mod editing;
mod fair;
mod fairness;
mod inputs;
mod offsets;
mod sampling;
mod splats;
mod timing;
mod tubes;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

const JOBS: [(&str, fn()); 9] = [
    ("positions", sampling::positions),
    ("frames", sampling::frames),
    ("tube", tubes::run),
    ("offsets", offsets::run),
    ("move", editing::run),
    ("fair", fair::run),
    ("index", clearance::index),
    ("commands", commands::run),
    ("splats", splats::run),
];

/// A job that reads the data folder.
type DataJob = fn(&Path);

const DATA_JOBS: [(&str, DataJob); 2] = [("tour", clearance::tour), ("fairness", fairness::run)];

/// The data folder, unless another is given.
const SHARED_DATA: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../shared/data");

/// Each argument is the name of a job, or the data folder. No name runs them all.
fn main() -> ExitCode {
    if std::env::var_os(commands::CHILD).is_some() {
        return commands::as_child();
    }
    if let Ok(contestant) = std::env::var(tubes::CHILD) {
        return tubes::as_child(&contestant);
    }
    let jobs = [&JOBS.map(|(name, _)| name)[..], &DATA_JOBS.map(|(name, _)| name)].concat();
    let is_job = |argument: &String| jobs.contains(&argument.as_str());
    let (names, folders): (Vec<_>, Vec<_>) = std::env::args().skip(1).partition(is_job);
    if let Some(unknown) = folders.iter().find(|folder| !PathBuf::from(folder).is_dir()) {
        eprintln!("{unknown} is neither a folder nor a job; the jobs are {}", jobs.join(", "));
        return ExitCode::from(2);
    }
    let is_chosen = |job: &str| names.is_empty() || names.iter().any(|name| name == job);
    JOBS.iter().filter(|(name, _)| is_chosen(name)).for_each(|(_, run)| run());
    let data = Path::new(folders.first().map_or(SHARED_DATA, String::as_str));
    for (name, run) in DATA_JOBS.iter().filter(|(name, _)| is_chosen(name)) {
        if data.is_dir() {
            run(data);
        } else {
            println!("\nThe job {name} is skipped: it needs a data folder as an argument.");
        }
    }
    ExitCode::SUCCESS
}
