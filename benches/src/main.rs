//! arcrail and its peers side by side. `scripts/bench` runs it; docs/performance.md has the method.

mod commands;
mod editing;
mod fairness;
mod inputs;
mod offsets;
mod sampling;
mod timing;
mod tubes;

use std::path::PathBuf;
use std::process::ExitCode;

const JOBS: [(&str, fn()); 6] = [
    ("positions", sampling::positions),
    ("frames", sampling::frames),
    ("tube", tubes::run),
    ("offsets", offsets::run),
    ("move", editing::run),
    ("commands", commands::run),
];

/// Each argument is the name of a job, or the data folder for `fairness`. No name runs them all.
fn main() -> ExitCode {
    if std::env::var_os(commands::CHILD).is_some() {
        return commands::as_child();
    }
    if let Ok(contestant) = std::env::var(tubes::CHILD) {
        return tubes::as_child(&contestant);
    }
    let is_job = |argument: &String| argument == "fairness" || JOBS.iter().any(|(name, _)| name == argument);
    let (names, folders): (Vec<_>, Vec<_>) = std::env::args().skip(1).partition(is_job);
    if let Some(unknown) = folders.iter().find(|folder| !PathBuf::from(folder).is_dir()) {
        let jobs = JOBS.map(|(name, _)| name).join(", ");
        eprintln!("{unknown} is neither a folder nor a job; the jobs are {jobs} and fairness");
        return ExitCode::from(2);
    }
    let is_chosen = |job: &str| names.is_empty() || names.iter().any(|name| name == job);
    JOBS.iter().filter(|(name, _)| is_chosen(name)).for_each(|(_, run)| run());
    if is_chosen("fairness") {
        match folders.first() {
            Some(folder) => fairness::run(folder.as_ref()),
            None => println!("\nFairness needs a folder of tracks (.csv) and knots (.xyz) as an argument."),
        }
    }
    ExitCode::SUCCESS
}
