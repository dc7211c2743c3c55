//! Warnings that arise while a program runs.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// Shared by a program and its runs, which may be deep inside a stream of samples on another thread.
#[derive(Clone, Debug, Default)]
pub(super) struct Findings(Arc<Mutex<Vec<String>>>);

impl Findings {
    fn lock(&self) -> MutexGuard<'_, Vec<String>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// A second run finds the same things again.
    pub(super) fn add(&self, warning: String) {
        let mut warnings = self.lock();
        if !warnings.contains(&warning) {
            warnings.push(warning);
        }
    }

    pub(super) fn to_vec(&self) -> Vec<String> {
        self.lock().clone()
    }
}
