//! Files that only the user's own player can make sense of: data in a format that is not known
//! here, and a binary that holds both the player and the song.

use super::{Addresses, Content, Loaded, NOT_AN_EXPORT, PlayerHint};
use crate::format::sna::Sna;
use crate::format::{ArkosFormat, padding};
use crate::image::{ADDRESS_SPACE_BYTES, Image};

/// A tag can also stand in the player's own code or text.
const MAX_TAGS_TRIED: usize = 8;

/// The offsets at which an export may begin.
fn tags(bytes: &[u8]) -> impl Iterator<Item = (usize, ArkosFormat)> {
    let found = (0..bytes.len())
        .filter_map(|offset| Some((offset, ArkosFormat::recognise(&bytes[offset..])?)));
    found.take(MAX_TAGS_TRIED)
}

/// The sound export at an offset, cut to the bytes that it needs.
fn export_at(file: &Image, offset: usize, format: ArkosFormat) -> Option<Image> {
    let first_bytes = |length: usize| {
        Image::new(file.address() + offset as u16, file.bytes()[offset..offset + length].to_vec())
    };
    let sound_subsongs = |length: usize| {
        let survey = format.survey(&first_bytes(length)).ok()?;
        survey.is_sound().then_some(survey.subsongs.len())
    };
    let lengths: Vec<_> = (0..=file.bytes().len() - offset).collect();
    let subsongs = sound_subsongs(lengths.len() - 1)?;
    Some(first_bytes(lengths.partition_point(|&length| sound_subsongs(length) != Some(subsongs))))
}

/// True unless the player is said to be outside the file, were that at `address`.
fn may_hold_player(bytes: &[u8], address: u16, player_address: Option<u16>) -> bool {
    let file = usize::from(address)..usize::from(address) + bytes.len();
    player_address.is_none_or(|player| file.contains(&player.into()))
}

/// Where the file must be for the pointers of an export in it to be right.
fn implied_address(bytes: &[u8], player_address: Option<u16>) -> Option<u16> {
    if bytes.len() > ADDRESS_SPACE_BYTES {
        return None;
    }
    tags(bytes).find_map(|(offset, format)| {
        let export_address = format.export_address(&bytes[offset..]).ok()?;
        let address = export_address.checked_sub(offset.try_into().ok()?)?;
        // Otherwise the program must move its song before it plays it.
        (may_hold_player(bytes, address, player_address) || format.has_tag()).then_some(address)
    })
}

pub(super) fn holds_export(bytes: &[u8]) -> bool {
    implied_address(bytes, None).is_some()
}

fn place(address: u16, mut bytes: Vec<u8>) -> Result<Image, String> {
    padding::trim_unknown(&mut bytes, ADDRESS_SPACE_BYTES - usize::from(address));
    Image::whole(address, bytes)
}

/// `addresses` are those of the file's first byte, and `player_address` that of the player within it.
pub(super) fn load_with_player(
    bytes: Vec<u8>,
    addresses: Addresses,
    player_address: Option<u16>,
) -> Result<Loaded, String> {
    let address = (addresses.given.or_else(|| implied_address(&bytes, player_address)))
        .or(addresses.stated.filter(|&stated| may_hold_player(&bytes, stated, player_address)))
        .or(player_address)
        .ok_or("give the address that this binary was built for with --player-address")?;
    let file = place(address, bytes)?;
    let export = tags(file.bytes()).find_map(|(offset, format)| {
        let image = export_at(&file, offset, format)?;
        Some(Content::Arkos {
            format,
            image,
            overruled_address: None,
            may_be_data: !format.has_tag(),
        })
    });
    let content = export.unwrap_or_else(|| Content::Binary(file.clone()));
    Ok(Loaded { container: Some(file), ..content.into() })
}

/// An export is taken to have its player after it, unless the player is said to be elsewhere.
pub(super) fn with_player_after(mut loaded: Loaded, player: PlayerHint) -> Loaded {
    if let (Content::Arkos { format, image, .. }, PlayerHint::Within { address }) =
        (&mut loaded.content, player)
        && address.is_none_or(|address| image.holds(address))
        && let Some(export) = export_at(image, 0, *format)
    {
        loaded.container = Some(std::mem::replace(image, export));
    }
    loaded
}

pub(super) fn describe_unknown(bytes: &[u8]) -> Option<String> {
    match implied_address(bytes, None) {
        Some(address) => Some(format!(
            "there is a song within it, for the file to load at {address:#06x}. If it holds the player too, \
             say where with --player-address, or with --init and --play"
        )),
        None => Sna::describe_if_of_a_spectrum(bytes),
    }
}

/// `reason` is why it cannot be read as the export that it seems to be.
pub(super) fn load_data(
    bytes: Vec<u8>,
    address: Option<u16>,
    reason: Option<String>,
) -> Result<Loaded, String> {
    let address = address.ok_or_else(|| {
        let reason = reason.as_deref().unwrap_or(NOT_AN_EXPORT);
        format!("{reason}.\nIf it is in a format of your player's own, give its --address")
    })?;
    Ok(unknown_data(place(address, bytes)?, reason))
}

pub(super) fn unknown_data(image: Image, reason: Option<String>) -> Loaded {
    let warning =
        reason.map(|reason| format!("it runs as data in an unknown format, since {reason}"));
    Loaded { warnings: warning.into_iter().collect(), ..Content::Binary(image).into() }
}
