//! The Graoumf Tracker modules that are timed.

use crate::support::graoumf::{Module, Sample, envelope};
use std::path::{Path, PathBuf};

/// Every track sounds all the time, on both sides, under a command and two envelopes.
fn generated(tracks: usize) -> Vec<u8> {
    let cell = |row: usize, track: usize| match (row + track) % 4 {
        0 => format!("n{} i{}", 36 + (5 * row + 7 * track) % 36, 1 + track % 2),
        step => ["0443", "1501", "1047"][step - 1].into(),
    };
    let row = |row| (0..tracks).map(|track| cell(row, track)).collect::<Vec<_>>().join("|");
    let pattern = (0..64).map(row).collect::<Vec<_>>().join(";");
    let mut module =
        Module::of(&[&pattern]).with_samples([Sample::sine(), Sample::sine().in_16_bits()]);
    module.master_volume = 0;
    module.instruments.iter_mut().for_each(|instrument| instrument.envelopes = [1, 0, 1]);
    module.other_chunks =
        vec![envelope(b"VENV", 1, "81FF80 020040 00"), envelope(b"PENV", 1, "C10010 020040 00")];
    module.gt2(4)
}

/// A GTK file of version 4 and 4 tracks, with each of them eight times. `None` for any other.
fn widened(bytes: &[u8]) -> Option<Vec<u8>> {
    const ROW_BYTES: usize = 4 * 5;
    let word = |offset: usize| usize::from(u16::from_be_bytes([bytes[offset], bytes[offset + 1]]));
    if !bytes.starts_with(b"GTK\x04") || word(200) != 4 {
        return None;
    }
    let orders = 206 + 64 * word(196);
    let patterns = 1 + (0..word(202)).map(|order| word(orders + 2 * order)).max()?;
    let (head, rest) = bytes.split_at(orders + 512);
    let (rows, samples) = rest.split_at(patterns * word(198) * ROW_BYTES);
    let rows: Vec<_> = rows.chunks(ROW_BYTES).flat_map(|row| row.repeat(8)).collect();
    Some([&head[..200], &[0, 32], &head[202..], &rows, samples].concat())
}

/// Each set that has any songs, with its name. What is made for them goes in `folder`.
pub fn sets(
    folder: &Path,
    corpus: Vec<PathBuf>,
) -> impl Iterator<Item = (&'static str, Vec<PathBuf>)> {
    let write = |name: &Path, bytes: Vec<u8>| {
        let path = folder.join(name.file_name().unwrap());
        std::fs::write(&path, bytes).unwrap();
        path
    };
    let wide = corpus
        .iter()
        .filter_map(|path| Some(write(path, widened(&std::fs::read(path).unwrap())?)))
        .collect();
    let sets = [
        ("generated modules of 4 tracks", vec![write("4.gt2".as_ref(), generated(4))]),
        ("generated modules of 32 tracks", vec![write("32.gt2".as_ref(), generated(32))]),
        ("corpus modules of 4 tracks", corpus),
        ("corpus modules copied to 32 tracks", wide),
    ];
    sets.into_iter().filter(|(_, songs)| !songs.is_empty())
}
