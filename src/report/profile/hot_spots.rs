//! Where in a player the cycles go.

use crate::base::image::ADDRESS_SPACE_BYTES;
use crate::base::labels::Labels;
use crate::machine::Step;
use serde::Serialize;
use std::cmp::Reverse;
use std::collections::BTreeMap;

/// The code from one label to the next or, with no label, a block of addresses.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct HotSpot {
    /// The label that it begins with.
    pub label: Option<String>,
    /// Where it begins.
    pub address: u16,
    /// The CPU cycles spent in it, without the routines that it calls.
    pub cycles: u64,
}

impl HotSpot {
    pub(super) fn name(&self) -> String {
        self.label.clone().unwrap_or_else(|| format!("from {:#06x}", self.address))
    }
}

pub(super) struct CyclesByAddress(Box<[u64; ADDRESS_SPACE_BYTES]>);

impl CyclesByAddress {
    pub(super) fn new() -> Self {
        Self(Box::new([0; ADDRESS_SPACE_BYTES]))
    }

    /// Counts only what belongs to a frame's cost.
    pub(super) fn add(&mut self, steps: &[Step]) {
        for step in steps.iter().filter(|step| step.is_in_cost()) {
            self.0[usize::from(step.address)] += u64::from(step.cycles);
        }
    }

    /// `cycles` has an entry for each address.
    pub(super) fn add_tally(&mut self, cycles: &[u64]) {
        self.0.iter_mut().zip(cycles).for_each(|(sum, cycles)| *sum += cycles);
    }

    /// The hottest first.
    pub(super) fn hot_spots(&self, labels: &Labels) -> Vec<HotSpot> {
        let mut by_stretch = BTreeMap::<_, u64>::new();
        for (address, cycles) in self.0.iter().enumerate().filter(|&(_, &cycles)| cycles > 0) {
            *by_stretch.entry(labels.stretch(address as u16)).or_default() += cycles;
        }
        let mut spots: Vec<_> = by_stretch
            .into_iter()
            .map(|((address, label), cycles)| HotSpot {
                address,
                label: label.map(Into::into),
                cycles,
            })
            .collect();
        spots.sort_by_key(|spot| Reverse(spot.cycles));
        spots
    }
}
