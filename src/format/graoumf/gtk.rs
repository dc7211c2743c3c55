//! Reading a GTK file: a header, sample records, orders, patterns and sample data, in that order.

use super::command::Dialect;
use super::instrument::Instrument;
use super::pattern::{CELL_BYTES, Pattern};
use super::reader::{Damage, Reader};
use super::sample::SampleHeader;
use super::{COMMENT_BYTES, FULL_VOLUME, Module, SIGNATURE_BYTES, TITLE_BYTES};

const MAX_SAMPLES: u16 = 255;
const MAX_ROWS: u16 = 256;
/// The file has room for this many, however long the song is.
const MAX_ORDERS: u16 = 256;

pub(super) fn has_sound_header(bytes: &[u8]) -> bool {
    let mut header = Reader::new(bytes, 0, "");
    let counts =
        header.bytes(SIGNATURE_BYTES + TITLE_BYTES + COMMENT_BYTES).and_then(|_| header.words(4));
    matches!(counts.as_deref(), Ok([0..=MAX_SAMPLES, 1..=MAX_ROWS, 1..=255, 1..=MAX_ORDERS]))
}

pub(super) fn read(bytes: &[u8], module: &mut Module) -> Result<(), Damage> {
    let file = &mut Reader::new(bytes, 0, "the header");
    file.bytes(SIGNATURE_BYTES)?;
    module.read_title_and_comment(file)?;
    let sample_count = file.word_in(0..=MAX_SAMPLES, "the number of samples")? as u8;
    let rows = file.word_in(1..=MAX_ROWS, "the number of rows")?;
    module.read_track_count(file)?;
    let length = module.read_song_bounds(file, MAX_ORDERS)?;

    file.begin("the list of samples");
    let headers = (0..sample_count).map(|_| SampleHeader::read_gtk(file, module.version));
    let headers: Vec<_> = headers.collect::<Result<_, _>>()?;
    file.begin("the list of orders");
    module.orders = file.words(MAX_ORDERS.into())?;
    module.orders.truncate(length);

    // Version 4 added the volume column.
    let (cell_bytes, dialect) = match module.version {
        4 => (CELL_BYTES, Dialect::Current),
        _ => (CELL_BYTES - 1, Dialect::Early),
    };
    for number in 0..=module.orders.iter().copied().max().unwrap_or_default() {
        file.begin(format!("pattern {number}"));
        let pattern = Pattern::read(file, rows, module.tracks.len(), cell_bytes, dialect)?;
        module.patterns.insert(number, pattern);
    }
    read_samples(file, headers, module)
}

/// Each becomes an instrument with the record's volume, over a sample at full volume.
fn read_samples(
    file: &mut Reader<'_>,
    headers: Vec<SampleHeader>,
    module: &mut Module,
) -> Result<(), Damage> {
    let last_with_data = headers.iter().rposition(|header| header.data_bytes > 0);
    for (index, header) in headers.into_iter().enumerate() {
        let number = index as u8 + 1;
        if header.data_bytes > file.rest().len() && Some(index) != last_with_data {
            file.begin(format!("sample {number}"));
            return Err(file.cut_short(header.data_bytes));
        }
        let mut sample = header.read_data(file, number, &mut module.warnings);
        let volume = std::mem::replace(&mut sample.volume, FULL_VOLUME);
        module
            .instruments
            .insert(number, Instrument::of_sample(number, sample.name.clone(), volume));
        module.samples.insert(number, sample);
    }
    Ok(())
}
