//! Timing contestants in turn, and printing the result.

use std::time::{Duration, Instant};

/// A race goes on for at least so many rounds and this long, but starts no round after `LONGEST`.
const ROUNDS: usize = 3;
const DURATION: Duration = Duration::from_secs(2);
const LONGEST: Duration = Duration::from_secs(15);

/// Each contestant's best time in seconds. They take turns, so a busy machine slows them alike.
pub fn race<const N: usize>(mut contestants: [&mut dyn FnMut(); N]) -> [f64; N] {
    let (start, mut best, mut rounds) = (Instant::now(), [f64::INFINITY; N], 0);
    while start.elapsed() < if rounds < ROUNDS { LONGEST } else { DURATION } {
        for (run, best) in contestants.iter_mut().zip(&mut best) {
            let start = Instant::now();
            run();
            *best = best.min(start.elapsed().as_secs_f64());
        }
        rounds += 1;
    }
    best
}

pub fn on_one_thread<T: Send>(job: impl FnOnce() -> T + Send) -> T {
    rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap().install(job)
}

pub fn heading(title: &str) {
    println!("\n{title}\n  {:<34}{:>12}{:>12}  error", "", "time", "÷ arcrail");
}

pub fn row(name: &str, seconds: f64, ours: f64, error: &str) {
    println!("  {name:<34}{:>9.3} ms{:>12.2}  {error}", seconds * 1e3, seconds / ours);
}

pub fn verdict(target: &str, is_met: bool) {
    println!("  target, {target}: {}", if is_met { "met" } else { "MISSED" });
}

/// The greatest share by which a value differs from the mean of all.
pub fn unevenness(values: impl IntoIterator<Item = f64>) -> f64 {
    let values: Vec<_> = values.into_iter().collect();
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    values.iter().map(|value| (value / mean - 1.0).abs()).fold(0.0, f64::max)
}
