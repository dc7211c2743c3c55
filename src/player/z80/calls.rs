//! Calling a Z80 player: init once, then play on schedule.

use super::{Schedule, Setup};
use crate::chip::RegisterWrite;
use crate::machine::{Call, Computer, Runaway};
use crate::player::frames::{Frame, Source};
use std::fmt;

// The usual entry points, from the player's first byte.
const INIT_OFFSET: u16 = 0;
const PLAY_OFFSET: u16 = 3;

pub(in crate::player) struct Calls {
    computer: Box<dyn Computer>,
    schedule: Schedule,
    play: Call,
    end_index: u64,
    /// A call that is due while the last still runs starts late.
    idle_from_cycle: u64,
    pub(in crate::player) init_cycles: u64,
    /// They join the first frame's writes, at cycle 0.
    init_writes: Vec<RegisterWrite>,
}

fn hang(call: impl fmt::Display, limit_cycles: u64, runaway: Runaway) -> String {
    format!(
        "the player hangs in {call}: after the limit of {limit_cycles} cycles, \
         a second of machine time, it was at address {:#06x}",
        runaway.pc
    )
}

impl Setup {
    pub(in crate::player) fn start(&self, with_looping_call: bool) -> Result<Calls, String> {
        let (player, schedule) = (&self.placement.player, self.schedule);
        let mut computer = self.hardware.power_on();
        computer.load(self.song.address(), self.song.bytes());
        computer.load(player.address(), player.bytes());
        let init = Call {
            entry: player.address() + INIT_OFFSET,
            a: self.subsong,
            hl: self.song.address(),
            stack_top: self.placement.stack_top,
            start_cycle: schedule.due_cycle(0),
            limit_cycles: self.limit_cycles,
        };
        let init_cycles =
            computer.call(init).map_err(|runaway| hang("init", init.limit_cycles, runaway))?;
        let init_writes = computer
            .take_writes()
            .into_iter()
            .map(|write| RegisterWrite { cycle: 0, ..write })
            .collect();
        Ok(Calls {
            computer,
            schedule,
            play: Call { entry: player.address() + PLAY_OFFSET, ..init },
            end_index: schedule.frames + u64::from(with_looping_call && schedule.ends_at_loop),
            idle_from_cycle: 0,
            init_cycles,
            init_writes,
        })
    }
}

impl Source for Calls {
    fn run_frame(&mut self, index: u64) -> Result<Option<Frame>, String> {
        if index == self.end_index {
            return Ok(None);
        }
        let start_cycle = self.schedule.due_cycle(index).max(self.idle_from_cycle);
        let cycles = self.computer.call(Call { start_cycle, ..self.play }).map_err(|runaway| {
            hang(format_args!("frame {index}"), self.play.limit_cycles, runaway)
        })?;
        self.idle_from_cycle = start_cycle + cycles;
        let mut writes = self.computer.take_writes();
        writes.splice(..0, self.init_writes.drain(..));
        Ok(Some(Frame { index, end_cycle: self.idle_from_cycle, cycles, writes, video: None }))
    }
}
