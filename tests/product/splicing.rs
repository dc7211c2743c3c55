//! A file of any format with bytes put in, taken out or cut off plays, or is refused by its name.

use crate::mutation::{AKG, AKL};
use crate::support::graoumf::Module;
use crate::support::raw::Raw;
use crate::support::ym::{TONE, Ym, lha};
use crate::support::{DEMO_VQ, Folder, Vq, run, seeded};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::Index;
use rastertime::{Error, Length, Program, Settings, Song, Sound};

/// Where the headers are, which half of the splices hit.
const HEAD_BYTES: usize = 300;

#[derive(Clone, Debug)]
struct Splice {
    start: Index,
    is_in_head: bool,
    removed_bytes: usize,
    inserted: Vec<u8>,
}

impl Splice {
    fn apply(&self, bytes: &[u8]) -> Vec<u8> {
        let reach = if self.is_in_head { bytes.len().min(HEAD_BYTES) } else { bytes.len() };
        let (before, rest) = bytes.split_at(self.start.index(reach + 1));
        [before, &self.inserted, rest.get(self.removed_bytes..).unwrap_or_default()].concat()
    }
}

fn any_splice() -> impl Strategy<Value = Splice> {
    let removed_bytes = prop_oneof![3 => 0..16_usize, 1 => Just(usize::MAX)];
    let inserted =
        prop_oneof![vec(any::<u8>(), 0..4), vec(any::<u8>(), 0..200), vec(b' '..0x7F, 0..4)];
    (any::<Index>(), any::<bool>(), removed_bytes, inserted).prop_map(
        |(start, is_in_head, removed_bytes, inserted)| Splice {
            start,
            is_in_head,
            removed_bytes,
            inserted,
        },
    )
}

pub fn spliced(bytes: Vec<u8>) -> impl Strategy<Value = Vec<u8>> {
    any_splice().prop_map(move |splice| splice.apply(&bytes))
}

/// Gives the number of samples that are within full scale.
fn play(path: &str) -> Result<usize, Error> {
    let mut settings = Settings::default();
    (settings.force, settings.length) = (true, Length::Seconds(0.05));
    let mut samples = Program::new(&Song::open(path)?, &settings)?.samples(&Sound::default())?;
    let mut count = 0;
    while let Some(block) = samples.next_block()? {
        count += block.iter().filter(|sample| sample.iter().all(|side| side.abs() <= 1.0)).count();
    }
    Ok(count)
}

fn check_path(path: &str) -> Result<(), TestCaseError> {
    match play(path).map_err(|error| error.to_string()) {
        Ok(count) => prop_assert_eq!(count, 2400),
        Err(error) => {
            prop_assert!(error.contains(path), "{}", error);
            prop_assert!(!error.replace('\n', "").contains(char::is_control), "{:?}", error);
        }
    }
    Ok(())
}

pub fn check_file(bytes: &[u8]) -> Result<(), TestCaseError> {
    check_path(&Folder::new().write("song", bytes))
}

fn built(extension: &str) -> Vec<u8> {
    let folder = Folder::new();
    let akg = folder.write("song", AKG.listing().binary(0x4000));
    let output = folder.path(&format!("built.{extension}"));
    let song = if ["xex", "sap"].contains(&extension) { DEMO_VQ } else { &akg };
    run("build -o", &[&output, song]).exits(0);
    std::fs::read(output).unwrap()
}

fn short_ym() -> Vec<u8> {
    Ym { frames: &[TONE; 4], drums: &[&[1, 2]], ..Ym::PLAIN }.bytes()
}

fn module() -> Module {
    Module::of(&["n48 i1 | n55 i1 v40; 0102 | 0A01", "n50 i1 1302; | 0F03"])
}

macro_rules! each_format {
    ($($name:ident: $file:expr,)*) => {
        proptest! {
            #![proptest_config(seeded(100))]
            $(
                #[test]
                fn $name(bytes in spliced($file)) {
                    check_file(&bytes)?;
                }
            )*
        }
    };
}

each_format! {
    akg: AKG.listing().binary(0x4000),
    akl: AKL.listing().binary(0x4000),
    source: AKG.listing().source().into(),
    raw: Raw::PLAIN.binary(),
    xex: built("xex"),
    sap: built("sap"),
    ay: built("ay"),
    sna: built("sna"),
    ym: short_ym(),
    packed_ym: lha(b"A", &short_ym()),
    gt2: module().gt2(4),
    gtk: module().gtk(4),
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn vq_export(is_banked: bool, file: Index, splice in any_splice()) {
        let export = Vq { is_banked, ..Vq::PLAIN }.export();
        let path = export.path(file.get::<String>(&export.names()));
        std::fs::write(&path, splice.apply(&std::fs::read(&path).unwrap())).unwrap();
        check_path(&export.path(""))?;
    }
}
