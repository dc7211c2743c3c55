//! Signals, caught where there is a device to close, a terminal to restore or a temporary file to remove.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock, Mutex, Once};

static REQUESTED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);
/// What must be undone even if a second signal leaves no time to unwind.
static BEFORE_EXIT: Mutex<Vec<Box<dyn Fn() + Send>>> = Mutex::new(Vec::new());

/// From here on, Ctrl-C, SIGTERM and SIGHUP only set a flag. A second one ends the process at once.
pub(super) fn catch() {
    static CAUGHT: Once = Once::new();
    // If no handler can be set, a signal keeps its usual effect.
    CAUGHT.call_once(|| {
        let _ = ctrlc::set_handler(|| {
            if REQUESTED.swap(true, Ordering::Relaxed) {
                BEFORE_EXIT.lock().iter().for_each(|all| all.iter().for_each(|undo| undo()));
                std::process::exit(130);
            }
        });
        // With a handler, a write beyond the limit on a file's size fails as on a full disk.
        #[cfg(unix)]
        let _ = signal_hook::flag::register(signal_hook::consts::SIGXFSZ, Arc::default());
    });
}

/// `undo` is called if a second signal ends the process.
pub(super) fn before_exit(undo: impl Fn() + Send + 'static) {
    if let Ok(mut all) = BEFORE_EXIT.lock() {
        all.push(Box::new(undo));
    }
}

/// As [`catch`], and SIGQUIT too.
pub(super) fn catch_all() {
    catch();
    #[cfg(unix)]
    let _ = signal_hook::flag::register(signal_hook::consts::SIGQUIT, REQUESTED.clone());
}

pub(super) fn is_requested() -> bool {
    REQUESTED.load(Ordering::Relaxed)
}
