//! Text as people save, type and read it.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::path::Path;

/// Decodes a text file and ends its lines with LF. `None` if the bytes are not text.
///
/// Only comments and titles hold anything beyond ASCII, so guessing Windows-1252 for what is not
/// UTF-8 cannot change a song.
pub(crate) fn decode(bytes: &[u8]) -> Option<String> {
    let encoding = match (Encoding::for_bom(bytes), bytes) {
        (Some((encoding, _)), _) => encoding,
        (None, [1..=0x7F, 0, 1..=0x7F, 0, ..]) => UTF_16LE,
        (None, [0, 1..=0x7F, 0, 1..=0x7F, ..]) => UTF_16BE,
        (None, _) if str::from_utf8(bytes).is_ok() => UTF_8,
        (None, _) => WINDOWS_1252,
    };
    let (text, _) = encoding.decode_with_bom_removal(bytes);
    // CP/M and DOS end a text with Ctrl-Z, and may pad it after that.
    let text = text.trim_end_matches(['\x1A', '\0']);
    let is_binary = text.bytes().any(|byte| byte < b'\t');
    // Files joined end to end carry byte-order marks in the middle.
    (!is_binary).then(|| text.replace("\r\n", "\n").replace('\r', "\n").replace('\u{FEFF}', ""))
}

/// A title or a comment from a binary file, which names no encoding: old ones come from Windows, and
/// new ones are UTF-8. `None` if it is blank.
pub(crate) fn one_line(bytes: &[u8]) -> Option<String> {
    let text = str::from_utf8(bytes)
        .map_or_else(|_| WINDOWS_1252.decode_without_bom_handling(bytes).0, Into::into);
    let line = text.trim().replace("\r\n", " ").replace(['\r', '\n', '\t'], " ");
    (!line.is_empty()).then(|| printable(&line))
}

/// The text without control characters, which a terminal would obey.
pub(crate) fn printable(text: &str) -> String {
    text.replace(char::is_control, "\u{FFFD}")
}

pub(crate) fn printable_path(path: impl AsRef<Path>) -> String {
    printable(&path.as_ref().to_string_lossy())
}

/// "1 arpeggio", "2 arpeggios".
pub(crate) fn counted(count: impl TryInto<u64>, noun: &str) -> String {
    let count = count.try_into().unwrap_or(u64::MAX);
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// "a, b and c".
pub(crate) fn series(items: &[String]) -> String {
    match items {
        [others @ .., last] if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        _ => items.concat(),
    }
}

/// "1:05.3".
pub(crate) fn clock_time(seconds: f64) -> String {
    let tenths = (seconds * 10.0).round() as u64;
    format!("{}:{:02}.{}", tenths / 600, tenths / 10 % 60, tenths % 10)
}

/// "1.7734 MHz".
pub(crate) fn megahertz(hz: f64) -> String {
    format!("{} MHz", hz.round() / 1e6)
}

/// Decimal, or hexadecimal after `0x`, `#`, `&` or `$`.
pub(crate) fn parse_integer(text: &str) -> Option<u64> {
    match ["0x", "0X", "#", "&", "$"].iter().find_map(|prefix| text.strip_prefix(prefix)) {
        Some(digits) => u64::from_str_radix(digits, 16).ok(),
        None => text.parse().ok(),
    }
}

/// As [`parse_integer`], or a decimal with a fraction or an exponent.
pub(crate) fn parse_number(text: &str) -> Option<f64> {
    parse_integer(text).map(|number| number as f64).or_else(|| text.parse().ok())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn times_round_into_the_next_minute() {
        assert_eq!([65.34, 59.96].map(clock_time), ["1:05.3", "1:00.0"]);
    }

    #[test]
    fn every_common_encoding_gives_the_same_text() {
        let text = "; é\n db 1\n";
        let utf16le: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let utf16be: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
        let saved = [
            [b"\xEF\xBB\xBF", text.as_bytes()].concat(),
            [b"\xFF\xFE", &utf16le[..]].concat(),
            utf16le,
            utf16be,
            b"; \xE9\r\n db 1\r\n\x1A".to_vec(),
            b"; \xE9\r db 1\r".to_vec(),
        ];
        for bytes in saved {
            assert_eq!(decode(&bytes).as_deref(), Some(text), "{bytes:02X?}");
        }
    }

    #[test]
    fn binary_data_is_not_text() {
        assert_eq!(decode(b"MZ\x90\x00\x03"), None);
    }
}
