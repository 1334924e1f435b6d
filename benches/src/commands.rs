//! Time and memory of each command at 100,000 and 1,000,000 points.

use std::fs;
use std::path::Path;
use std::process::{Command, ExitCode, Stdio};

use arcrail::glam::DVec3;

use crate::inputs::{flat_path, path};
use crate::timing::verdict;

/// With this variable set, the benchmark is the `arcrail` command, and reports what it used.
pub const CHILD: &str = "ARCRAIL_BENCH_CHILD";

const COUNTS: [usize; 2] = [100_000, 1_000_000];

const CHECK: &str = "check path.ron";

/// `--simplify 0` keeps every point, which is the most work for all that follows.
const COMMANDS: [&str; 15] = [
    "check path.csv",
    "check path.csv --simplify 0",
    "import path.csv -o out.ron --simplify 0",
    CHECK,
    "export path.ron -o out.csv",
    "export path.ron -o out.chan",
    "export path.ron -o out.glb",
    "check tube.ron",
    "export tube.ron -o out.stl",
    "export tube.ron -o out.obj",
    "export tube.ron -o out.ply",
    "export tube.ron -o out.glb",
    "export flat.ron -o out.svg",
    "export flat.ron -o out.dxf",
    "export flat.ron -o out.ngc",
];

pub fn as_child() -> ExitCode {
    let status = arcrail::cli::main();
    // Only Linux tells; elsewhere the figures are NaN.
    let facts = |name: &str| fs::read_to_string(format!("/proc/self/{name}")).unwrap_or_default();
    let number = |word: Option<&str>| word.and_then(|word| word.parse().ok()).unwrap_or(f64::NAN);
    let (times, memory) = (facts("stat"), facts("status"));
    let hundredths: f64 = [13, 14].map(|field| number(times.split(' ').nth(field))).iter().sum();
    let kibibytes = number(memory.split_whitespace().skip_while(|&word| word != "VmHWM:").nth(1));
    eprintln!("{} {}", hundredths / 100.0, kibibytes * 1024.0 / 1e6);
    status
}

fn write_inputs(folder: &Path, count: usize) {
    let rows = |points: &[DVec3], [open, close]: [&str; 2]| -> String {
        points.iter().map(|DVec3 { x, y, z }| format!("{open}{x:.6},{y:.6},{z:.6}{close}\n")).collect()
    };
    let scene = |points: &[DVec3], rest: &str| {
        format!("Scene(curves: {{\"path\": Spline(points: [\n{}])}}, {rest})", rows(points, ["(", "),"]))
    };
    let points = path(count);
    for (name, text) in [
        ("path.csv", format!("x,y,z\n{}", rows(&points, ["", ""]))),
        ("path.ron", scene(&points, r#"cameras: {"camera": Camera(path: "path", speed: 100)}"#)),
        (
            "tube.ron",
            scene(&points, r#"surfaces: {"tube": Sweep(rail: "path", profile: Rectangle(0.1, 0.1))}"#),
        ),
        ("flat.ron", scene(&flat_path(count), "")),
    ] {
        fs::write(folder.join(name), text).unwrap();
    }
}

/// Seconds of processor time and megabytes, or the command's complaint.
fn measure(folder: &Path, command: &str) -> Result<[f64; 2], String> {
    let mut child = Command::new(std::env::current_exe().unwrap());
    child.args(command.split(' ')).env(CHILD, "1").current_dir(folder).stdout(Stdio::null());
    let output = child.output().unwrap();
    let said = String::from_utf8_lossy(&output.stderr);
    if !output.status.success() {
        return Err(said.lines().find(|line| line.starts_with("error")).unwrap_or("it failed").to_owned());
    }
    Ok([1, 0].map(|from_end| said.split_whitespace().nth_back(from_end).unwrap().parse().unwrap()))
}

pub fn run() {
    let folders = COUNTS.map(|count| {
        let folder = tempfile::tempdir().unwrap();
        write_inputs(folder.path(), count);
        folder
    });
    println!(
        "\nCommands at 100,000 and 1,000,000 points\n  {:<42}{:^22}{:^22}",
        "", "processor seconds", "MB"
    );
    let (mut is_linear, mut is_small, mut is_quick) = (true, true, false);
    for command in COMMANDS {
        match folders.each_ref().map(|folder| measure(folder.path(), command)) {
            [Ok([t0, m0]), Ok([t1, m1])] => {
                println!(
                    "  {command:<42}{t0:>7.2}{t1:>7.2}{:>6.1}× {m0:>7.0}{m1:>7.0}{:>6.1}×",
                    t1 / t0,
                    m1 / m0
                );
                is_linear &= t1 <= 12.0 * t0 && m1 <= 12.0 * m0;
                is_small &= m1 < 1000.0;
                is_quick |= command == CHECK && t1 <= 7.0;
            }
            [Err(error), _] | [_, Err(error)] => {
                println!("  {command:<42}{error}");
                is_linear = false;
            }
        }
    }
    verdict("at most 12× the time and memory", is_linear);
    verdict("under 1 GB", is_small);
    verdict(&format!("`{CHECK}` in 7 processor seconds"), is_quick);
}
