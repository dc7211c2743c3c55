//! Altered songs never cause a panic, and the walk agrees with the player on which are sound.

use crate::support::{Akg, Akl, Folder, seeded};
use proptest::prelude::*;
use proptest::sample::Index;
use rastertime::{Length, Program, Settings, Song};

pub const AKG: Akg<'_> = Akg {
    instruments: &["2 hold: 0b0_1011_001 0b011_00011 7 w30 0b1_010_0_010 17 0b1000_0_011 7 @hold"],
    arpeggios: &["1 chord: 0 4 7 -128 @chord"],
    pitch_tables: &["1 wobble: w1 @wobble"],
    effect_blocks: &["7 0 10 0", "15 w64 24 69 w256"],
    tracks: ["A4+NEW+FX 1 0 SHORT_WAIT A5", "FAR+NEW+FX 30 1 1", "NO_NOTE A3+NEW 1"],
    subsongs: &[],
};

pub const AKL: Akl<'_> = Akl {
    instruments: &["1 hold: 0b11_1100_01 15 9 w300 0b1_101_1_1_10 -12 w4 4 @hold"],
    arpeggios: &["0 8 14 1"],
    pitch_tables: &["2 -2 1"],
    tracks: ["A4+NEW+FX 2 0x21 SHORT_WAIT A5", "FAR+NEW+FX 30 2 0x41", "NO_NOTE 0x95 w256"],
    ..Akl::PLAIN
};

pub fn check(bytes: &[u8]) -> Result<(), TestCaseError> {
    let folder = Folder::new();
    let Ok(song) = Song::open(folder.write("song", bytes)) else { return Ok(()) };
    let mut settings = Settings::default();
    (settings.force, settings.length) = (true, Length::Frames(200));
    let Ok(program) = Program::new(&song, &settings) else { return Ok(()) };
    let profile = program.profile();
    if !song.subsongs()[0].is_damaged() && song.warnings().is_empty() {
        prop_assert!(profile.is_ok(), "the walk missed damage: {profile:?}");
    }
    Ok(())
}

pub fn mutated(
    bytes: Vec<u8>,
    alphabet: impl Strategy<Value = u8>,
) -> impl Strategy<Value = Vec<u8>> {
    prop::collection::vec((any::<Index>(), alphabet), 1..4).prop_map(move |changes| {
        let mut bytes = bytes.clone();
        for (index, value) in changes {
            *index.get_mut(&mut bytes) = value;
        }
        bytes
    })
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn akg(bytes in mutated(AKG.listing().binary(0x4000), any::<u8>())) {
        check(&bytes)?;
    }

    #[test]
    fn akl(bytes in mutated(AKL.listing().binary(0x4000), any::<u8>())) {
        check(&bytes)?;
    }

    #[test]
    fn source(bytes in mutated(AKG.listing().source().into(), b'\t'..)) {
        check(&bytes)?;
    }
}
