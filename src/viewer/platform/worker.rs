//! Work on a thread of its own, so that the window stays live.

use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use crate::plugin::caught;
use crate::scene::Diagnostic;

/// A new job is given this long to finish within the frame, so that small edits show at once.
const GRACE: Duration = Duration::from_millis(4);

/// A job this old gives way to a newer request. A younger one is left to finish, or a steady drag
/// would never see a result.
const PATIENCE: Duration = Duration::from_millis(400);

fn crashes() -> MutexGuard<'static, Vec<Diagnostic>> {
    static CRASHES: Mutex<Vec<Diagnostic>> = Mutex::new(Vec::new());
    CRASHES.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A message for each job that has panicked since the last call. Its worker is free again.
pub(crate) fn take_crashes() -> Vec<Diagnostic> {
    std::mem::take(&mut crashes())
}

/// The place of at most one running job.
pub(crate) struct Worker<T> {
    running: Option<RunningJob<T>>,
    /// A job that gave way but cannot be stopped midway. Waiting for it bounds the threads.
    abandoned: Option<thread::JoinHandle<()>>,
}

struct RunningJob<T> {
    result: Mutex<Receiver<T>>,
    thread: thread::JoinHandle<()>,
    started: Instant,
}

impl<T> Default for Worker<T> {
    fn default() -> Self {
        Self { running: None, abandoned: None }
    }
}

impl<T: Send + 'static> Worker<T> {
    /// Whether a new job should start now.
    pub(crate) fn is_available(&self) -> bool {
        self.busy_for()
            .is_none_or(|age| age > PATIENCE && self.abandoned.as_ref().is_none_or(|old| old.is_finished()))
    }

    /// Starts `work`, and forgets the result of any job before it.
    pub(crate) fn start(&mut self, work: impl FnOnce() -> T + Send + 'static) {
        let (sender, receiver) = mpsc::channel();
        // Nobody listens to an abandoned job, so its sending may fail.
        let thread = thread::spawn(move || match caught(work) {
            Ok(result) => drop(sender.send(result)),
            Err(crash) => crashes().push(Diagnostic::error(crash)),
        });
        let job = RunningJob { result: Mutex::new(receiver), thread, started: Instant::now() };
        if let Some(old) = self.running.replace(job) {
            self.abandoned = Some(old.thread);
        }
    }

    /// The result, once.
    pub(crate) fn poll(&mut self) -> Option<T> {
        let job = self.running.as_mut()?;
        let outcome = job.result.get_mut().ok()?.recv_timeout(GRACE.saturating_sub(job.started.elapsed()));
        if !matches!(outcome, Err(RecvTimeoutError::Timeout)) {
            self.running = None;
        }
        outcome.ok()
    }

    pub(crate) fn busy_for(&self) -> Option<Duration> {
        self.running.as_ref().map(|job| job.started.elapsed())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_a_message_and_frees_the_worker() {
        let mut worker = Worker::<()>::default();
        worker.start(|| panic!("out of luck"));
        while worker.busy_for().is_some() {
            assert_eq!(worker.poll(), None);
        }
        assert!(take_crashes().iter().any(|crash| crash.message().contains("out of luck")));
    }

    #[test]
    fn a_newer_job_replaces_the_result_of_an_older_one() {
        let (release, blocked) = mpsc::channel::<()>();
        let mut worker = Worker::default();
        worker.start(move || blocked.recv().map_or("old", |()| "old"));
        assert_eq!(worker.poll(), None);
        worker.start(|| "new");
        release.send(()).unwrap();
        assert_eq!(std::iter::repeat_with(|| worker.poll()).flatten().next(), Some("new"));
        assert_eq!((worker.poll(), worker.busy_for()), (None, None));
    }
}
