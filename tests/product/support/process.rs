//! Watching and signalling a command that is still running.

use std::process::{Child, Command, Output};
use std::time::{Duration, Instant};

/// Only ends a test that would otherwise hang.
const PATIENCE: Duration = Duration::from_secs(30);

#[track_caller]
pub fn wait_until(what: &str, mut is_so: impl FnMut() -> bool) {
    let start = Instant::now();
    while !is_so() {
        assert!(start.elapsed() < PATIENCE, "gave up waiting until {what}");
        std::thread::sleep(Duration::from_millis(5));
    }
}

pub fn press_ctrl_c(child: &Child) {
    let sent = Command::new("sh").arg("-c").arg(format!("kill -INT {}", child.id())).status();
    assert!(sent.unwrap().success());
}

/// Presses Ctrl-C, and waits for the end.
pub fn interrupt(child: Child) -> Output {
    press_ctrl_c(&child);
    child.wait_with_output().unwrap()
}
