//! Reading an unpacked YM file.

use super::{
    CHECK_STRING, Credits, FRAME_BYTES, INTERLEAVED, Packing, SHAPE_NOT_WRITTEN, Version, Ym,
    effects,
};
use crate::chip::ay::{CLOCKS_HZ, ENVELOPE_SHAPE, Snapshot};
use crate::format::Recording;
use crate::text::{counted, one_line};
use std::collections::BTreeSet;

/// Before YM5: R0 to R13.
const SHORT_FRAME_BYTES: usize = 14;

/// A file taken apart, with its frames still as they are stored.
#[derive(Default)]
struct Parts<'a> {
    credits: Credits,
    clock_hz: Option<u32>,
    replay_hz: Option<u16>,
    loop_frame: u32,
    is_interleaved: bool,
    frame_bytes: usize,
    /// A whole number of frames.
    table: &'a [u8],
}

/// What is left of a header. Its numbers are big-endian.
struct Fields<'a>(&'a [u8]);

const HEADER_CUT_SHORT: &str = "it ends before its first frame";

impl Fields<'_> {
    fn array<const LENGTH: usize>(&mut self) -> Result<[u8; LENGTH], &'static str> {
        let (field, rest) = self.0.split_first_chunk().ok_or(HEADER_CUT_SHORT)?;
        self.0 = rest;
        Ok(*field)
    }

    fn word(&mut self) -> Result<u16, &'static str> {
        self.array().map(u16::from_be_bytes)
    }

    fn long(&mut self) -> Result<u32, &'static str> {
        self.array().map(u32::from_be_bytes)
    }

    fn skip(&mut self, bytes: usize) -> Result<(), &'static str> {
        self.0 = self.0.get(bytes..).ok_or(HEADER_CUT_SHORT)?;
        Ok(())
    }

    fn text(&mut self) -> Result<Option<String>, &'static str> {
        let bytes = self.0.split(|&byte| byte == 0).next().unwrap_or_default();
        self.skip(bytes.len() + 1)?;
        Ok(one_line(bytes))
    }
}

/// `None` if the bytes do not start as a YM file does.
pub(super) fn read(bytes: &[u8], packing: Option<Packing>) -> Option<Result<Ym, String>> {
    let (tag, body) = bytes.split_first_chunk::<4>()?;
    let Some(version) = Version::ALL.into_iter().find(|version| version.tag().as_bytes() == tag)
    else {
        let kind = match tag {
            b"YM4!" => "a YM4 file",
            b"MIX1" => "a MIX1 file, which holds samples",
            b"YMT1" | b"YMT2" => "a YMT file, which holds a sample tracker's song",
            _ => return None,
        };
        let refusal = format!("this is {kind}; only YM2, YM3, YM5 and YM6 files can be played");
        return body.starts_with(CHECK_STRING).then_some(Err(refusal));
    };
    let parts = match version {
        Version::Ym2 | Version::Ym3 => without_header(body, 0),
        // The only number that is little-endian.
        Version::Ym3b => {
            body.split_last_chunk().map_or(Err(HEADER_CUT_SHORT.into()), |(table, end)| {
                without_header(table, u32::from_le_bytes(*end))
            })
        }
        Version::Ym5 | Version::Ym6 => with_header(body),
    };
    let ym = parts.and_then(|parts| parts.decode(version, packing, bytes.len()));
    Some(ym.map_err(|fault| format!("this YM file is damaged: {fault}")))
}

/// The length of the file alone says where each register starts, so it must be exact.
fn without_header(table: &[u8], loop_frame: u32) -> Result<Parts<'_>, String> {
    if !table.len().is_multiple_of(SHORT_FRAME_BYTES) {
        return Err("its length is not a whole number of frames, so it may be cut short".into());
    }
    let frame_bytes = SHORT_FRAME_BYTES;
    Ok(Parts { loop_frame, is_interleaved: true, frame_bytes, table, ..Parts::default() })
}

/// "End!" should follow the frames, but players do without it.
fn with_header(body: &[u8]) -> Result<Parts<'_>, String> {
    let mut fields = Fields(body);
    if fields.array::<8>()? != CHECK_STRING {
        return Err("\"LeOnArD!\" does not follow its tag".into());
    }
    let (frames, attributes, drums) = (fields.long()?, fields.long()?, fields.word()?);
    let (clock_hz, replay_hz, loop_frame) = (fields.long()?, fields.word()?, fields.long()?);
    let extension_bytes = fields.word()?;
    fields.skip(extension_bytes.into())?;
    for _ in 0..drums {
        let sample_bytes = fields.long()?;
        fields.skip(sample_bytes as usize)?;
    }
    let credits =
        Credits { title: fields.text()?, author: fields.text()?, comment: fields.text()? };
    if !CLOCKS_HZ.contains(&clock_hz) {
        return Err(format!("it gives the chip a clock of {clock_hz} Hz"));
    }
    let table = fields.0.get(..(frames as usize).saturating_mul(FRAME_BYTES)).ok_or_else(|| {
        let (frames, room) = (counted(frames, "frame"), fields.0.len() / FRAME_BYTES);
        format!("it is cut short, with room for {room} of its {frames}")
    })?;
    Ok(Parts {
        credits,
        clock_hz: Some(clock_hz),
        replay_hz: Some(replay_hz),
        loop_frame,
        is_interleaved: attributes & INTERLEAVED != 0,
        frame_bytes: FRAME_BYTES,
        table,
    })
}

impl Parts<'_> {
    fn frame_count(&self) -> usize {
        self.table.len() / self.frame_bytes
    }

    fn frame(&self, index: usize) -> [u8; FRAME_BYTES] {
        let (first, stride) = if self.is_interleaved {
            (index, self.frame_count())
        } else {
            (index * self.frame_bytes, 1)
        };
        let mut frame = [0; FRAME_BYTES];
        for (column, byte) in frame[..self.frame_bytes].iter_mut().enumerate() {
            *byte = self.table[first + column * stride];
        }
        frame
    }

    fn decode(
        self,
        version: Version,
        packing: Option<Packing>,
        unpacked_bytes: usize,
    ) -> Result<Ym, String> {
        let frame_count = self.frame_count();
        if frame_count == 0 {
            return Err("it has no frames".into());
        }
        let mut effects_used = BTreeSet::new();
        let mut snapshot = Snapshot::default();
        let frames = (0..frame_count).map(|index| {
            let mut frame = self.frame(index);
            effects_used.extend(effects::take(version, &mut frame).into_iter().flatten());
            snapshot.restarts_envelope = frame[usize::from(ENVELOPE_SHAPE)] != SHAPE_NOT_WRITTEN;
            let written = ENVELOPE_SHAPE + u8::from(snapshot.restarts_envelope);
            for (register, value) in (0..written).zip(frame) {
                snapshot.registers.write(register, value);
            }
            snapshot
        });
        let mut recording = Recording {
            frames: frames.collect(),
            loop_frame: self.loop_frame.into(),
            clock_hz: self.clock_hz,
            replay_hz: self.replay_hz.map(f64::from),
        };
        let mut warnings = Vec::new();
        if recording.loop_frame >= frame_count as u64 {
            let loop_frame = std::mem::take(&mut recording.loop_frame);
            warnings.push(format!(
                "its loop point, frame {loop_frame}, is past its end, so it loops to frame 0"
            ));
        }
        if !effects_used.is_empty() {
            let names: Vec<_> = effects_used.iter().map(|effect| effect.name()).collect();
            warnings
                .push(format!("it uses timer effects, which are not played: {}", names.join(", ")));
        }
        Ok(Ym { version, packing, unpacked_bytes, credits: self.credits, recording, warnings })
    }
}
