//! The exports of Arkos Tracker, which a Z80 plays.

use super::header::Layout;
use super::{Format, Subsong, akg, akl};
use crate::image::Image;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ArkosFormat {
    Akg,
    Akl,
}

/// What walking a song finds.
#[derive(Debug, Default)]
pub(crate) struct Survey {
    pub(crate) subsongs: Vec<Subsong>,
    /// What does not stop the song from playing.
    pub(crate) warnings: Vec<String>,
}

impl ArkosFormat {
    pub(crate) fn recognise(bytes: &[u8]) -> Option<Self> {
        [Self::Akg, Self::Akl].into_iter().find(|format| bytes.starts_with(format.layout().tag))
    }

    pub(crate) fn format(self) -> Format {
        match self {
            Self::Akg => Format::Akg,
            Self::Akl => Format::Akl,
        }
    }

    pub(super) fn layout(self) -> &'static Layout {
        match self {
            Self::Akg => &akg::LAYOUT,
            Self::Akl => &akl::LAYOUT,
        }
    }

    /// Reads every subsong as a player would. An error means that even the header is unusable.
    pub(crate) fn survey(self, image: &Image) -> Result<Survey, String> {
        let header = self.layout().read(image)?;
        match self {
            Self::Akg => Ok(akg::survey(image, &header)),
            Self::Akl => akl::survey(image, &header),
        }
    }
}
