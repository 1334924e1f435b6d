//! Watching a build from another thread.

use std::fmt;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::scene::description::ItemId;

/// How far a build is. It displays as the item in hand, with its place among all.
#[derive(Debug, Default)]
pub(crate) struct Progress {
    state: Mutex<ItemInHand>,
    is_cancelled: AtomicBool,
}

#[derive(Debug, Default)]
struct ItemInHand {
    item: Option<ItemId>,
    begun: usize,
    total: usize,
}

impl Progress {
    /// Makes the build skip the items that it has not begun.
    pub(crate) fn cancel(&self) {
        self.is_cancelled.store(true, Ordering::Relaxed);
    }

    pub(super) fn expect(&self, total: usize) {
        self.state().total = total;
    }

    /// Returns whether the item is still wanted.
    pub(super) fn begin(&self, item: ItemId) -> bool {
        let mut state = self.state();
        state.item = Some(item);
        state.begun += 1;
        !self.is_cancelled.load(Ordering::Relaxed)
    }

    fn state(&self) -> MutexGuard<'_, ItemInHand> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl fmt::Display for Progress {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &*self.state() {
            ItemInHand { item: Some(item), begun, total } => write!(f, "{item} ({begun} of {total})"),
            _ => f.write_str("the scene"),
        }
    }
}
