//! `--mute` and `--stems`.

use crate::several_psgs::scale;
use crate::support::graoumf::Module;
use crate::support::{Akg, DEMO_AKG, DEMO_VQ, Folder, ModuleFile, Wav, run};
use rastertime::Code;

/// The mix, and each stem with the end of its name.
pub fn stems_of(song: &str, flags: &str) -> (Wav, Vec<(String, Wav)>) {
    let folder = Folder::new();
    run(&format!("render --stems --format f32 {flags} -o"), &[&folder.path("x.wav"), song])
        .exits(0);
    let read = |name: &str| Wav::parse(&std::fs::read(folder.path(name)).unwrap());
    let names = folder.names().into_iter().filter(|name| name != "x.wav");
    let stems: Vec<_> =
        names.map(|name| (name[2..name.len() - 4].to_owned(), read(&name))).collect();
    let mix = read("x.wav");
    assert!(stems.iter().all(|(_, stem)| stem.samples.len() == mix.samples.len()));
    (mix, stems)
}

fn names(stems: &[(String, Wav)]) -> String {
    stems.iter().map(|(name, _)| name.as_str()).collect::<Vec<_>>().join(" ")
}

#[track_caller]
pub fn assert_add_up(mix: &Wav, stems: &[(String, Wav)]) {
    let miss = |(index, side): (usize, &f32)| {
        (stems.iter().map(|(_, stem)| stem.samples.as_flattened()[index]).sum::<f32>() - side).abs()
    };
    let error = mix.samples.as_flattened().iter().enumerate().map(miss).fold(0.0, f32::max);
    assert!(error < 2e-5, "the stems miss the mix by {error}");
    assert!(stems.iter().all(|(_, stem)| stem.peaks() != [0.0; 2]), "a stem is silent");
}

#[test]
fn the_stems_of_ays_and_of_a_module_add_up_to_the_mix() {
    let folder = Folder::new();
    let two_chips = folder.write("song", scale(2));
    let mut module = Module::of(&["n48 i1 v40|n55 i1 v40; n50|n60"]);
    module.pans = vec![0x200, 0xD00];
    let module = ModuleFile::new(module.gt2(4));
    for (song, flags, expected) in [
        (DEMO_AKG, "--seconds 12 --fade 1", "ch1 ch2 ch3"),
        (DEMO_AKG, "--seconds 12 --mute B --machine msx --listen ideal", "ch1 ch3"),
        (&two_chips, "--machine spectrum", "ch1 ch2 ch3 ch4 ch5 ch6"),
        (&two_chips, "--mute 1,5", "ch2 ch3 ch4 ch6"),
        (&module.path, "", "ch1 ch2"),
    ] {
        let (mix, stems) = stems_of(song, flags);
        assert_eq!(names(&stems), expected);
        assert_add_up(&mix, &stems);
        assert!(mix.samples == Wav::of(song, &format!("--format f32 {flags}")).samples);
    }
}

#[test]
fn a_muted_channel_sounds_as_if_it_had_no_notes() {
    let folder = Folder::new();
    let song =
        |name, tracks| folder.write(name, Akg { tracks, ..Akg::PLAIN }.listing().binary(0x4000));
    let (chord, note) = (
        song("chord", ["A4+3+NEW 1", "A4+NEW 1", "A4+7+NEW 1"]),
        song("note", ["", "A4+NEW 1", ""]),
    );
    let (muted, alone) = (Wav::of(&chord, "--mute 1,c"), Wav::of(&note, ""));
    assert!((muted.pitch_hz() - alone.pitch_hz()).abs() < 0.1);
    assert_eq!(muted.peaks()[0], muted.peaks()[1]);
    // Until the DC filter has settled, a peak depends on the phase in which the tone starts.
    let settled_peak = |wav: &Wav| {
        wav.samples[wav.samples.len() / 2..]
            .iter()
            .fold(0.0, |peak, [left, _]| left.abs().max(peak))
    };
    assert!((settled_peak(&muted) - settled_peak(&alone)).abs() < 0.005);
    assert_eq!(Wav::of(&chord, "--mute 1 --mute 2,3").peaks(), [0.0; 2]);
}

#[test]
fn a_stem_of_pokey_is_the_chip_with_its_other_channels_muted() {
    let (mix, stems) = stems_of(DEMO_VQ, "");
    assert_eq!(names(&stems), "ch1 ch2 ch3 ch4");
    assert!(stems[1].1.samples == Wav::of(DEMO_VQ, "--format f32 --mute 1,3,4").samples);
    assert!(stems[1].1.samples != mix.samples && stems[1].1.peaks()[0] > 0.05);
    assert_eq!(Wav::of(DEMO_VQ, "--mute 1,2,3,4").peaks(), [0.0; 2]);
}

#[test]
fn what_cannot_be_muted_or_split_is_refused() {
    run("render -o - --mute 4", &[DEMO_AKG])
        .exits(2)
        .reports(Code::SettingOutOfRange, &["channel 4", "1 to 3"]);
    run("render -o - --mute 0", &[DEMO_AKG]).exits(2).says(&["from 1"]);
    run("play --mute beeper", &[DEMO_AKG]).exits(2).reports(Code::SettingOutOfRange, &[]);
    run("render -o - --stems", &[DEMO_AKG]).exits(2).reports(Code::UnsafeOutput, &[]);
    let (folder, bytes) = (Folder::new(), Akg::PLAIN.listing().binary(0x4000));
    let song = folder.write("x-ch2.wav", &bytes);
    run("render --stems -o", &[&folder.path("x.wav"), &song])
        .exits(2)
        .reports(Code::UnsafeOutput, &[]);
    assert_eq!((folder.names(), std::fs::read(song).unwrap()), (vec!["x-ch2.wav".into()], bytes));
}
