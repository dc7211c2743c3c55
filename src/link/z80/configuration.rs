//! What a player's configuration has left out that a song or its sound effects need.

use crate::asm::Assembly;
use crate::base::setting::DEFINE;
use crate::base::{Code, Diagnostic};
use crate::format::Subsong;
use crate::format::arkos::bank::{Bank, Cell};
use std::collections::BTreeMap;

/// A warning for each feature of the subsong or the bank that a configuration has left out of the player.
pub(super) fn omissions(
    assembly: &Assembly,
    subsong: &Subsong,
    bank: Option<&Bank>,
) -> Vec<Diagnostic> {
    let of_effects = bank.map(|bank| missing_effect_features(assembly, bank));
    [missing_features(assembly, subsong), of_effects.unwrap_or_default()].concat()
}

fn missing_features(assembly: &Assembly, subsong: &Subsong) -> Vec<Diagnostic> {
    let is_set = |flag: &str| assembly.has_flag(flag);
    if !is_set("PLY_CFG_ConfigurationIsPresent") {
        return Vec::new();
    }
    let missing =
        subsong.features().into_iter().filter(|used| !used.flags.iter().any(|flag| is_set(flag)));
    missing
        .map(|used| {
            let (flags, frame, site, address) = (used.flags, used.frame, used.site, used.address);
            let message = format!(
                "the player's configuration lacks {}, which the song needs from frame {frame} ({site}, at \
                 {address:#06x}); export it with this song, or add {DEFINE} {}",
                flags.join(" or "),
                flags[0]
            );
            Code::MissingFeature.warning(message).at_frame(frame).at_address(address)
        })
        .collect()
}

/// What a cell of a sound effect needs of a configuration. Any one flag of a list will do, since the two
/// kinds of cell with the envelope share their code.
fn flags_of_cell(cell: Cell) -> impl Iterator<Item = &'static [&'static str]> {
    let (kind, noise): (&[_], &[_]) = match (cell.has_tone(), cell.shape().is_some()) {
        (false, false) => (&["NoSoftNoHard"], &["NoSoftNoHard_Noise"]),
        (true, false) => (&["SoftOnly"], &["SoftOnly_Noise"]),
        (false, true) => (&["HardOnly"], &["HardOnly_Noise", "SoftAndHard_Noise"]),
        (true, true) => (&["SoftAndHard"], &["SoftAndHard_Noise", "HardOnly_Noise"]),
    };
    let retrig = &["HardOnly_Retrig", "SoftAndHard_Retrig"][..];
    [Some(kind), cell.has_noise().then_some(noise), cell.has_retrig().then_some(retrig)]
        .into_iter()
        .flatten()
}

/// The lists of flags that a bank needs one of each of, with the first effect that needs it.
pub(in crate::link) fn flags_of_bank(bank: &Bank) -> BTreeMap<Vec<String>, u8> {
    let mut first_uses = BTreeMap::new();
    for (number, effect) in bank.effects() {
        let of_loop = effect.loop_cell.map(|_| &["LoopTo"][..]);
        for names in effect.cells.iter().flat_map(|&cell| flags_of_cell(cell)).chain(of_loop) {
            first_uses.entry(names).or_insert(number);
        }
    }
    let flags = |names: &[&str]| names.iter().map(|name| format!("PLY_CFG_SFX_{name}")).collect();
    first_uses.into_iter().map(|(names, number)| (flags(names), number)).collect()
}

fn missing_effect_features(assembly: &Assembly, bank: &Bank) -> Vec<Diagnostic> {
    let is_set = |flag: &str| assembly.has_flag(flag);
    if !is_set("PLY_CFG_SFX_ConfigurationIsPresent") {
        return Vec::new();
    }
    let missing =
        flags_of_bank(bank).into_iter().filter(|(flags, _)| !flags.iter().any(|it| is_set(it)));
    let warning = |(flags, number): (Vec<String>, u8)| {
        let flag = &flags[0];
        Code::MissingFeature.warning(format_args!(
            "the player's configuration lacks {flag}, which sound effect {number} needs; export it with this \
             bank, or add {DEFINE} {flag}"
        ))
    };
    missing.map(warning).collect()
}
