//! Finding a player's entry points, and assembling the bundled ones.

use super::arkos::FAMILIES;
use super::placement::{FreeMemory, PREFERRED, SMALL_STACK_BYTES};
use crate::asm::{Assembly, Origin, SourceFile, assemble_z80_program};
use crate::base::arkos_labels::{is_of_player, is_spelling_of};
use crate::base::image::{Image, total_bytes};
use crate::base::labels::Labels;
use crate::base::setting::SYMBOLS;
use crate::base::text::printable;
use crate::base::{Code, Error};
use crate::format::{Format, Music};
use crate::link::bundled::Embedded;
use crate::link::options::{EntryPoint, PlayerOptions};
use crate::run::called::{EffectEntries, Entries, Routine};

/// Players begin with a jump to init, and then one to play.
pub(super) const PLAY_HOOK_OFFSET: u16 = 3;
pub(super) const JP_OPCODE: u8 = 0xC3;

pub(in crate::link) fn address_of(named: &[(String, u16)], label: &str) -> Option<u16> {
    let exact = named.iter().find(|(name, _)| name.eq_ignore_ascii_case(label));
    // C's names get an underscore before them, and z88dk's library adds more to the tracker's.
    let is_prefixed = |name: &str| match is_of_player(label) {
        true => is_spelling_of(name, label),
        false => name.strip_prefix('_').is_some_and(|name| name.eq_ignore_ascii_case(label)),
    };
    exact.or_else(|| named.iter().find(|(name, _)| is_prefixed(name))).map(|&(_, address)| address)
}

impl Entries {
    pub(crate) fn hooks(player_address: u16) -> Self {
        Self { init: player_address, play: player_address.wrapping_add(PLAY_HOOK_OFFSET) }
    }

    fn with_prefix(named: &[(String, u16)], prefix: &str) -> Option<Self> {
        let [init, play] =
            ["init", "play"].map(|name| address_of(named, &format!("{prefix}{name}")));
        Some(Self { init: init?, play: play? })
    }

    /// Those of the tracker's player for the format.
    pub(super) fn official(named: &[(String, u16)], format: Format) -> Option<Self> {
        let mut families = FAMILIES.iter().filter(|family| family.plays(format));
        families.find_map(|family| {
            let [init, play] = family.entry_labels().map(|label| address_of(named, &label));
            Some(Self { init: init?, play: play? })
        })
    }

    /// The only pair of labels like `music_init` and `music_play`, under however many names.
    pub(in crate::link) fn only_pair(named: &[(String, u16)]) -> Option<Self> {
        let mut pairs = named.iter().filter_map(|(name, _)| {
            Self::with_prefix(named, name.to_ascii_lowercase().strip_suffix("play")?)
        });
        pairs.next().filter(|first| pairs.all(|other| other == *first))
    }

    /// Symbols only name what a binary does, unless it has no hooks to be called by.
    pub(super) fn of_binary(image: &Image, address: u16, labelled: Option<Self>) -> Self {
        let offset = address.wrapping_sub(image.address());
        let has_hooks = image.bytes().get(usize::from(offset)) == Some(&JP_OPCODE);
        labelled.filter(|_| !has_hooks).unwrap_or(Self::hooks(address))
    }

    /// Puts what the user gives in place of either.
    pub(in crate::link) fn overruled(
        self,
        options: &PlayerOptions,
        look_up: impl Fn(&str) -> Option<u16>,
    ) -> Result<Self, Error> {
        let resolve = |given: &Option<EntryPoint>, usual: u16| match given {
            None => Ok(usual),
            Some(EntryPoint::Address(address)) => Ok(*address),
            Some(EntryPoint::Label(label)) => look_up(label).ok_or_else(|| {
                Code::NoEntryPoint.error(format!(
                    "the player has no label {}; give an address, or for a binary its {SYMBOLS}",
                    printable(label)
                ))
            }),
        };
        Ok(Self {
            init: resolve(&options.init, self.init)?,
            play: resolve(&options.play, self.play)?,
        })
    }
}

/// `flags` is a source that defines the machine, its sound chips and any configuration.
pub(super) fn assemble_bundled(
    format: Format,
    flags: &str,
    address: u16,
) -> Result<Assembly, Error> {
    assemble_embedded(format!("{flags} include \"{}.asm\"", format.name()), address)
}

/// A source that includes files of `players/`.
pub(crate) fn assemble_embedded(text: String, address: u16) -> Result<Assembly, Error> {
    assemble_z80_program(&Embedded, &[SourceFile::new("player", text)], Origin::Default(address))
        .map_err(Error::from)
}

impl Routine {
    /// Its stack follows it, and it is called through its hooks. `check` is shown its assembly.
    pub(super) fn bundled(
        format: Format,
        flags: &str,
        free: &FreeMemory,
        check: impl FnOnce(&Assembly),
    ) -> Result<Self, Error> {
        let first_try = PREFERRED.start as u16;
        let mut assembly = assemble_bundled(format, flags, first_try)?;
        let bytes = total_bytes(&assembly.segments);
        let address = free.find(bytes + SMALL_STACK_BYTES)?;
        if address != first_try {
            assembly = assemble_bundled(format, flags, address)?;
        }
        check(&assembly);
        let end = usize::from(address) + bytes;
        let entries = Entries::hooks(address);
        let effect_entries =
            EffectEntries::find(&assembly.named_addresses, &assembly.segments, entries.play);
        Ok(Self {
            drum_link: assembly.label("drum_link").map(|address| address as u16),
            labels: Labels::new(&assembly.named_addresses, &assembly.segments),
            segments: assembly.segments,
            entries,
            ram: Vec::new(),
            rom_buffer: None,
            has_sound_effects: effect_entries.is_some(),
            effect_entries,
            music: Music::default(),
            stack: end..end + SMALL_STACK_BYTES,
        })
    }
}
