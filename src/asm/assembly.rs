//! What a source gives: its bytes, and the values of its names.

use super::arithmetic::integer;
use super::output::Output;
use super::portability::Portability;
use super::symbols::{Kind, Symbols};
use crate::base::arkos_labels::is_constant;
use crate::base::image::Image;
use std::collections::HashMap;
use std::ops::Range;

#[derive(Clone, Copy, Debug)]
struct Global {
    kind: Kind,
    value: i64,
    is_referred_to: bool,
}

#[derive(Debug)]
pub(crate) struct Assembly {
    /// In the order written, or that of their sections. `INI` and `RUN` each give one, as in an Atari
    /// executable.
    pub(crate) segments: Vec<Image>,
    /// Sections of variables, which hold no bytes and which a C program clears as it starts.
    pub(crate) cleared: Vec<Range<usize>>,
    /// The room that a 6502 source reserves, and fills with nothing.
    pub(crate) variables: Vec<Range<usize>>,
    /// The global labels as they were written, in the order of their definitions, and for MADS all
    /// that have a name.
    pub(crate) named_addresses: Vec<(String, u16)>,
    /// Whether it has an instruction, or a binary file after other bytes.
    pub(crate) may_hold_code: bool,
    /// By their names in lower case.
    globals: HashMap<String, Global>,
    /// The names that stand for a text, as after `#define`. They keep their case, and are in no order.
    pub(crate) text_names: Vec<String>,
    pub(super) portability: Portability,
    /// What it took to assemble, as the budget counts.
    pub(super) work_bytes: usize,
}

impl Assembly {
    pub(super) fn new(
        mut output: Output,
        mut symbols: Symbols,
        text_names: Vec<String>,
        portability: Portability,
        work_bytes: usize,
    ) -> Self {
        let named_addresses = std::mem::take(&mut symbols.named_addresses);
        let globals = symbols.into_globals().into_iter().map(|(mut key, symbol)| {
            key.make_ascii_lowercase();
            let (kind, is_referred_to) = (symbol.kind, symbol.is_referred_to);
            (key, Global { kind, value: integer(symbol.value), is_referred_to })
        });
        let (may_hold_code, variables) =
            (output.may_hold_code, std::mem::take(&mut output.variables));
        let (segments, cleared) = output.finish();
        let globals = globals.collect();
        Self {
            segments,
            cleared,
            variables,
            named_addresses,
            may_hold_code,
            globals,
            text_names,
            portability,
            work_bytes,
        }
    }

    fn global(&self, name: &str) -> Option<Global> {
        self.globals.get(&name.to_ascii_lowercase()).copied()
    }

    pub(crate) fn label(&self, name: &str) -> Option<usize> {
        self.global(name).filter(|it| it.kind == Kind::Label).map(|label| label.value as usize)
    }

    pub(crate) fn constant(&self, name: &str) -> Option<i64> {
        self.global(name).filter(|it| it.kind == Kind::Constant).map(|constant| constant.value)
    }

    /// Those of the global labels, in no order.
    pub(crate) fn label_addresses(&self) -> impl Iterator<Item = usize> {
        let labels = self.globals.values().filter(|global| global.kind == Kind::Label);
        labels.map(|label| label.value as usize)
    }

    /// The global ones, in lower case and in no order.
    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        self.globals.keys().map(String::as_str)
    }

    /// The last value of a global label, constant or variable.
    pub(crate) fn symbol(&self, name: &str) -> Option<i64> {
        self.global(name).map(|global| global.value)
    }

    /// Whether an `IFDEF` after the source's last line would find the flag.
    pub(crate) fn has_flag(&self, flag: &str) -> bool {
        self.global(flag).is_some() || self.text_names.iter().any(|name| name == flag)
    }

    /// The global names that are no labels but whose values could be addresses, in lower case and in
    /// the order of the alphabet.
    pub(crate) fn other_addresses(&self) -> Vec<(String, u16)> {
        let others = self.globals.iter().filter(|(_, global)| global.kind != Kind::Label);
        let mut addresses: Vec<_> = others
            .filter_map(|(name, global)| Some((name.clone(), global.value.try_into().ok()?)))
            .collect();
        addresses.sort_unstable();
        addresses
    }

    /// The labels that stand for places. Disark turns each constant of a source into a label at the
    /// address that equals its value, so in its output a label counts only if something refers to it,
    /// or if it is one of the tracker's own.
    pub(crate) fn places(&self) -> Vec<(String, u16)> {
        let is_converted = self.named_addresses.iter().any(|(name, _)| is_constant(name));
        let is_place = |name: &str| {
            let key = name.to_ascii_lowercase();
            key.starts_with("_")
                || ["_init", "_play", "_stop", "_start"].iter().any(|end| key.ends_with(end))
                || self.global(name).is_some_and(|label| label.is_referred_to)
        };
        let places =
            self.named_addresses.iter().filter(|(name, _)| !is_converted || is_place(name));
        places.cloned().collect()
    }

    /// For output that kept to one segment, which was to begin at `address`.
    #[cfg(test)]
    pub(crate) fn into_image(mut self, address: u16) -> Image {
        self.segments.pop().unwrap_or_else(|| Image::new(address, Vec::new()))
    }
}
