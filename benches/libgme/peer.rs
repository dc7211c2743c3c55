//! libgme as a process of its own, which does what `rastertime render -o -` does but for the header.

#![allow(unsafe_code, reason = "libgme is a C library")]

use crate::RATE_HZ;
use std::ffi::{CStr, c_char, c_int, c_long, c_short, c_void};
use std::fs::File;
use std::io::Write;
use std::os::fd::AsFd;
use std::path::Path;
use std::process::{Command, ExitCode};

/// As its first argument, this makes the benchmark the peer.
pub const WORD: &str = "peer";
/// Left and right together. They fill as much as rastertime writes at a time.
const BUFFER_VALUES: usize = 1 << 15;

type Emulator = *mut c_void;

// As in gme.h. A result is null, or the text of an error.
#[link(name = "gme")]
unsafe extern "C" {
    fn gme_open_data(
        data: *const u8,
        size: c_long,
        out: *mut Emulator,
        rate: c_int,
    ) -> *const c_char;
    fn gme_ignore_silence(emulator: Emulator, ignore: c_int);
    fn gme_start_track(emulator: Emulator, index: c_int) -> *const c_char;
    fn gme_set_fade(emulator: Emulator, start_milliseconds: c_int);
    fn gme_play(emulator: Emulator, count: c_int, out: *mut c_short) -> *const c_char;
    fn gme_track_ended(emulator: Emulator) -> c_int;
}

/// Gives the first subsong as 16-bit stereo on standard output.
pub fn command(seconds: f64, song: &Path) -> Command {
    let mut command = Command::new(std::env::current_exe().unwrap());
    command.args([WORD, &seconds.to_string()]).arg(song);
    command
}

pub fn run(seconds: f64, song: &Path) -> ExitCode {
    match render(seconds, &std::fs::read(song).unwrap()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(message) => {
            eprintln!("{message}");
            ExitCode::FAILURE
        }
    }
}

fn check(error: *const c_char) -> Result<(), String> {
    // SAFETY: libgme's errors are static C strings.
    if error.is_null() {
        Ok(())
    } else {
        Err(unsafe { CStr::from_ptr(error) }.to_string_lossy().into())
    }
}

fn render(seconds: f64, file: &[u8]) -> Result<(), String> {
    let mut emulator = std::ptr::null_mut();
    // SAFETY: the size is that of the data, and the emulator is used only once it has opened.
    unsafe {
        check(gme_open_data(file.as_ptr(), file.len() as c_long, &mut emulator, RATE_HZ as c_int))?;
        // Otherwise it would skip a silent start, and end at a pause or at the file's own length.
        gme_ignore_silence(emulator, 1);
        check(gme_start_track(emulator, 0))?;
        gme_set_fade(emulator, (seconds as c_int + 1) * 1000);
    }
    let mut output = File::from(std::io::stdout().as_fd().try_clone_to_owned().unwrap());
    let mut buffer = vec![0; BUFFER_VALUES];
    let values = 2 * (seconds * f64::from(RATE_HZ)).round() as usize;
    for start in (0..values).step_by(BUFFER_VALUES) {
        let count = BUFFER_VALUES.min(values - start);
        // SAFETY: the buffer holds `count` values, of two bytes each.
        let bytes = unsafe {
            check(gme_play(emulator, count as c_int, buffer.as_mut_ptr()))?;
            if gme_track_ended(emulator) != 0 {
                return Err("it stops early".into());
            }
            std::slice::from_raw_parts(buffer.as_ptr().cast(), 2 * count)
        };
        output.write_all(bytes).unwrap();
    }
    Ok(())
}
