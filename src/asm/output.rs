//! The bytes assembled so far.

use super::Origin;
use crate::image::{ADDRESS_SPACE_BYTES, Image};

/// All segments together. The largest Atari holds about a quarter of this.
const MAX_BYTES: usize = 4 << 20;

#[derive(Clone, Default)]
pub(super) struct Output {
    /// Where the next byte goes.
    address: Option<usize>,
    origin_is_forced: bool,
    segments: Vec<(u16, Vec<u8>)>,
    total_bytes: usize,
}

impl Output {
    pub(super) fn at(origin: Origin) -> Self {
        let (Origin::Default(address) | Origin::Forced(address)) = origin;
        let origin_is_forced = matches!(origin, Origin::Forced(_));
        Self { address: Some(address.into()), origin_is_forced, ..Self::default() }
    }

    pub(super) fn address(&self) -> usize {
        self.address.unwrap_or(0)
    }

    /// Bytes that do not follow on from the last begin a segment.
    pub(super) fn push(&mut self, bytes: Vec<u8>) -> Result<(), String> {
        if bytes.is_empty() {
            return Ok(());
        }
        let address = self.address.ok_or("no ORG has said where this goes")?;
        let last = self.segments.last_mut();
        let continued = last.filter(|(start, held)| usize::from(*start) + held.len() == address);
        if address + bytes.len() > ADDRESS_SPACE_BYTES {
            let start = continued.map_or(address, |(start, _)| usize::from(*start));
            return Err(format!("assembled at {start:#06X}, this runs past the end of memory"));
        }
        self.address = Some(address + bytes.len());
        self.total_bytes += bytes.len();
        match continued {
            Some((_, held)) => held.extend(bytes),
            None => self.segments.push((address as u16, bytes)),
        }
        if self.total_bytes > MAX_BYTES {
            return Err(format!("the output is over {} MB", MAX_BYTES >> 20));
        }
        Ok(())
    }

    /// A segment of its own, which leaves the address as it is.
    pub(super) fn push_vector(&mut self, vector_address: u16, target: [u8; 2]) {
        self.segments.push((vector_address, target.into()));
    }

    /// Leaves a gap, or goes back.
    pub(super) fn jump_to(&mut self, address: usize) {
        self.address = Some(address);
    }

    /// Keeps to one segment: once there are bytes, the gap up to `address` is filled with zeros.
    pub(super) fn fill_to(&mut self, address: u16) -> Result<(), String> {
        if self.segments.is_empty() {
            if !self.origin_is_forced {
                self.jump_to(address.into());
            }
            return Ok(());
        }
        let gap = usize::from(address).checked_sub(self.address());
        let gap = gap.ok_or_else(|| format!("ORG cannot go back from {:#06X}", self.address()))?;
        self.push(vec![0; gap])
    }

    pub(super) fn into_segments(self) -> Vec<Image> {
        self.segments.into_iter().map(|(address, bytes)| Image::new(address, bytes)).collect()
    }

    /// For output that kept to one segment.
    pub(super) fn into_image(self) -> Image {
        let empty = Image::new(self.address() as u16, Vec::new());
        self.into_segments().pop().unwrap_or(empty)
    }
}
