//! Placing the bytes of an Arkos Tracker export.

use super::{Addresses, Content, Loaded, PlayerHint, z80_binary};
use crate::format::{ArkosFormat, describe_overruled, near_miss, padding};
use crate::image::{ADDRESS_SPACE_BYTES, Image};

/// A header's address counts only if the song is sound there, and not where its pointers suggest.
fn derive_address(format: ArkosFormat, bytes: &[u8], stated: Option<u16>) -> Result<u16, String> {
    let is_sound = |&address: &u16| {
        format.survey(&Image::new(address, bytes.to_vec())).is_ok_and(|survey| survey.is_sound())
    };
    let derived = format.export_address(bytes);
    let other = stated.filter(|stated| derived.as_ref() != Ok(stated));
    other
        .filter(|stated| is_sound(stated) && !derived.as_ref().is_ok_and(is_sound))
        .map_or(derived, Ok)
}

fn place(
    format: ArkosFormat,
    bytes: &[u8],
    Addresses { given: address, stated }: Addresses,
    may_be_data: bool,
) -> Result<Content, String> {
    if bytes.len() > ADDRESS_SPACE_BYTES {
        let format = format.format();
        return Err(format!("it starts like an {format} export, but is larger than a Z80's 64 KB"));
    }
    if format.has_tag()
        && let Some(refusal) = near_miss::of_big_endian(bytes)
    {
        return Err(refusal);
    }
    let derived = derive_address(format, bytes, stated);
    let overruled_address =
        derived.clone().ok().filter(|&derived| address.is_some_and(|given| given != derived));
    let image = Image::new(address.map_or(derived, Ok)?, bytes.to_vec());
    // At a wrong address, whatever stops the walk is most likely an illusion.
    if !format.has_tag() && (may_be_data || overruled_address.is_some()) {
        format.survey(&image).map_err(|reason| {
            overruled_address.map_or(reason, |derived| describe_overruled(image.address(), derived))
        })?;
    }
    Ok(Content::Arkos { format, image, overruled_address, may_be_data })
}

/// With a player and an address of the user's own, anything runs. So an export without a tag then
/// runs as data if it cannot be read.
pub(super) fn load(
    format: ArkosFormat,
    mut bytes: Vec<u8>,
    addresses: Addresses,
    player: PlayerHint,
) -> Result<Loaded, String> {
    let address = addresses.given;
    if format.has_tag() && matches!(player, PlayerHint::Within { .. }) {
        padding::trim_unknown(&mut bytes, ADDRESS_SPACE_BYTES);
    }
    let may_be_data = !format.has_tag() && player == PlayerHint::Separate && address.is_some();
    let placed = place(format, &bytes, addresses, may_be_data);
    let file = placed.as_ref().ok().and_then(Content::image);
    if let PlayerHint::Within { address: player_address } = player
        && !format.has_tag()
        && file.zip(player_address).is_none_or(|(file, player_address)| file.holds(player_address))
    {
        let given = address.or(file.map(Image::address));
        return z80_binary::load_with_player(
            bytes,
            Addresses { given, ..addresses },
            player_address,
        );
    }
    match placed {
        Ok(content) => Ok(z80_binary::with_player_after(content.into(), player)),
        Err(reason) if may_be_data => z80_binary::load_data(bytes, address, Some(reason)),
        Err(reason) => Err(reason),
    }
}

/// What a source has assembled to. `is_forced` is whether the user gave its address.
pub(super) fn load_assembled(
    format: ArkosFormat,
    image: Image,
    is_forced: bool,
    player: PlayerHint,
) -> Result<Loaded, String> {
    if format.has_tag() {
        if let Some(refusal) = near_miss::of_big_endian(image.bytes()) {
            return Err(refusal);
        }
        let content = Content::Arkos { format, image, overruled_address: None, may_be_data: false };
        return Ok(content.into());
    }
    // The pointers of an AKY can be relative to its start, and it then runs only at address 0.
    let is_relative = format.export_address(image.bytes()) == Ok(0);
    let has_own_player = player == PlayerHint::Separate;
    let address = if is_relative && !is_forced && !has_own_player { 0 } else { image.address() };
    let player = if has_own_player { player } else { PlayerHint::None };
    load(format, image.bytes().to_vec(), Addresses { given: Some(address), stated: None }, player)
}
