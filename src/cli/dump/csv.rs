//! A run as a table of registers or of writes.

use crate::chip::ay::Snapshot;
use crate::chip::{RegisterWrite, pokey};
use crate::cli::failure::Failure;
use crate::cli::output::Output;
use crate::error::Error;
use crate::player::{Engine, Frames, Program};

pub(super) fn list_registers(
    program: &Program,
    frames: Frames,
    output: &mut Output,
) -> Result<(), Failure> {
    match &program.engine {
        Engine::Z80(_) | Engine::Recording(_) | Engine::Module(_) => {
            list_ay_registers(frames, output)
        }
        // A tracker's player is known to use one chip, which saves a run.
        Engine::Atari(setup) => {
            let is_stereo = setup.sequencer.is_none() && uses_second_chip(program)?;
            list_pokey_registers(frames, is_stereo, output)
        }
    }
}

fn uses_second_chip(program: &Program) -> Result<bool, Error> {
    let mut frames = program.frames()?.map_while(Result::ok);
    Ok(frames.any(|frame| frame.writes.iter().any(RegisterWrite::uses_second_chip)))
}

fn columns(values: &[u8]) -> String {
    values.iter().map(u8::to_string).collect::<Vec<_>>().join(",")
}

fn cell(value: Option<impl ToString>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}

pub(super) fn list_writes(frames: Frames, output: &mut Output) -> Result<(), Failure> {
    output.line("cycle,chip,register,value")?;
    for frame in frames {
        for RegisterWrite { cycle, chip, register, value } in frame?.writes {
            output.line(format_args!("{cycle},{chip},{register},{value}"))?;
        }
    }
    Ok(())
}

fn list_ay_registers(frames: Frames, output: &mut Output) -> Result<(), Failure> {
    output.line("frame,r0,r1,r2,r3,r4,r5,r6,r7,r8,r9,r10,r11,r12,r13,cycles")?;
    let mut snapshot = Snapshot::default();
    for frame in frames {
        let frame = frame?;
        snapshot.advance(&frame.writes);
        let [held @ .., _] = snapshot.registers.0;
        let (shape, cycles) = (cell(snapshot.shape_written()), cell(frame.cycles()));
        output.line(format_args!("{},{},{shape},{cycles}", frame.index, columns(&held)))?;
    }
    Ok(())
}

fn list_pokey_registers(
    frames: Frames,
    is_stereo: bool,
    output: &mut Output,
) -> Result<(), Failure> {
    let chip_column = |text: &str| if is_stereo { format!("{text},") } else { String::new() };
    let names = "frame,audf1,audc1,audf2,audc2,audf3,audc3,audf4,audc4,audctl,cycles";
    output.line(format_args!("{}{names}", chip_column("chip")))?;
    let mut chips = vec![[0; pokey::AUDCTL as usize + 1]; 1 + usize::from(is_stereo)];
    for frame in frames {
        let frame = frame?;
        for (chip, registers) in (0..).zip(&mut chips) {
            for write in frame.writes.iter().filter(|write| write.chip == chip) {
                if let Some(register) = registers.get_mut(usize::from(write.register)) {
                    *register = write.value;
                }
            }
            let chip = chip_column(&chip.to_string());
            output.line(format_args!(
                "{chip}{},{},{}",
                frame.index,
                columns(registers),
                frame.cycles
            ))?;
        }
    }
    Ok(())
}
