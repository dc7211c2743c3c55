//! Tapes and snapshots in Fuse, with the free OpenSE BASIC for a ROM.

use super::{align, build_and_run, lateness_cycles, output_of};
use crate::compact::songs::BUSY_AKY;
use crate::support::{DEMO_AKG, Folder, Write};
use rastertime::Machine;

const FRAMES: u64 = 500;
/// Fuse stops a T-state into a port's cycle, and we time a write as it ends.
const PORT_CYCLES: u64 = 3;
/// After 0xED.
const OUTI_OPCODE: u64 = 0xA3;

// BASIC's variables for the keyboard.
const LAST_KEY: u16 = 23_560;
const FLAGS: u16 = 23_611;
const HAS_KEY: u8 = 0x20;

const MACHINES: [(Machine, &str); 4] = [
    (Machine::Spectrum48, "48"),
    (Machine::Spectrum, "128"),
    (Machine::SpectrumPlus3, "plus3"),
    (Machine::Pentagon, "pentagon"),
];

/// Fuse does not give a write's value. The bundled players have it at HL for OUTI, and otherwise in A.
/// The ROM's own writes are left out.
fn writes_in_fuse(
    folder: &Folder,
    path: &str,
    (machine, name): (Machine, &str),
    count: usize,
) -> Vec<Write> {
    let mut script = format!(
        "break port write 0xbffd if z80:pc > 0x4000\ncommands 1\nprint spectrum:frames\nprint ula:tstates\n\
         print ay:current\nprint [z80:pc - 1]\nprint [z80:hl]\nprint z80:a\n\
         set $writes $writes + 1\ncontinue\nend\n\
         break port write 0xfffd if $writes >= {count}\ncommands 2\nexit 0\nend"
    );
    // Fuse types for nobody's ROM but Sinclair's, so each key is left where the interrupt would put it.
    for (key, index) in b"LOAD \"\"\r".iter().zip(3..).filter(|_| path.ends_with(".tap")) {
        let frame = 100 + 20 * index;
        script += &format!(
            "\nbreak 0x38 if spectrum:frames == {frame}\ncommands {index}\nset {LAST_KEY} {key}\n\
             set {FLAGS} [{FLAGS}] | {HAS_KEY}\ncontinue\nend"
        );
    }
    // Without this file, Debian's Fuse waits for a key after telling of its ROMs.
    folder.write(".fuserc", "<?xml version=\"1.0\"?><settings></settings>");
    let flags = "--no-sound --speed 10000 --melodik --no-confirm-actions --rom-pentagon-0 opense-stub.rom \
                 --rom-pentagon-1 opense.rom --rom-pentagon-2 opense.rom --machine";
    let arguments: Vec<_> =
        flags.split_whitespace().chain([name, "--debugger-command", &script, path]).collect();
    let text = output_of(folder, "fuse", &arguments);
    let numbers: Vec<_> = text
        .lines()
        .filter_map(|line| u64::from_str_radix(line.strip_prefix("0x")?, 16).ok())
        .collect();
    let write = |&[frame, t_states, register, opcode, at_hl, a]: &[u64; 6]| Write {
        cycle: frame * machine.cycles_per_frame() + t_states + PORT_CYCLES,
        chip: 0,
        register,
        value: if opcode == OUTI_OPCODE { at_hl } else { a },
    };
    numbers.as_chunks().0.iter().map(write).collect()
}

fn lateness_in_fuse(name: &str, machine: (Machine, &str), song: &str, flags: &str) -> [i64; 2] {
    let folder = Folder::new();
    let (path, flags) = (folder.path(name), format!("--machine {} {flags}", machine.0.name()));
    let ours = build_and_run(&path, song, &flags, &format!("--frames {FRAMES}"));
    let mut theirs = writes_in_fuse(&folder, &path, machine, ours.len());
    align(&mut theirs, &ours, machine.0.cycles_per_frame());
    lateness_cycles(&ours, &theirs, &format!("{name} {flags}"))
}

/// The demo is at 0x4000, which is contended.
#[test]
#[ignore = "needs Fuse"]
fn every_write_of_a_snapshot_is_on_our_t_state() {
    let folder = Folder::new();
    let aky = folder.write("aky", BUSY_AKY.listing().binary(0x6000));
    for machine in MACHINES {
        for (song, flags) in [
            (DEMO_AKG, ""),
            (DEMO_AKG, "--address 0xc000"),
            (DEMO_AKG, "--scanline 0"),
            (DEMO_AKG, "--scanline 240"),
            (DEMO_AKG, "--replay-hz 150"),
            (&aky, "--scanline 100"),
        ] {
            assert_eq!(
                lateness_in_fuse("song.z80", machine, song, flags),
                [0, 0],
                "{machine:?} {flags}"
            );
        }
    }
}

/// A tape starts on any of the four T-states of a HALT's fetch, and contention may add a wait to that.
#[test]
#[ignore = "needs Fuse"]
fn a_tape_loads_and_plays_in_our_time() {
    for machine in MACHINES {
        for flags in ["", "--address 0x6100", "--address 0xfc00"] {
            let [least, most] = lateness_in_fuse("song.tap", machine, DEMO_AKG, flags);
            assert!(least >= -8 && most <= 8, "{machine:?} {flags}: {least} to {most}");
        }
    }
}
