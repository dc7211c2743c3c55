//! A profile as CSV, a line for each frame.

use crate::player::atari::{Tempo, VideoFrame};
use crate::player::{Engine, Frame, Program};

pub(crate) struct Table<'a> {
    program: &'a Program,
    last_tempo: Tempo,
}

impl<'a> Table<'a> {
    pub(crate) fn new(program: &'a Program) -> Self {
        Self { program, last_tempo: Tempo::default() }
    }

    pub(crate) fn header(&self) -> &'static str {
        match &self.program.engine {
            Engine::Z80(setup) if setup.drums.is_some() => "frame,cycles,position,line,drum_cycles",
            Engine::Atari(_) => {
                "frame,cycles,position,line,irq_cycles,nmi_cycles,dma_cycles,main_cycles,ticks,irqs,missed,\
                 max_irq_cycles,max_irq_span_cycles,max_masked_cycles,rows_played,rows_due"
            }
            _ => "frame,cycles,position,line",
        }
    }

    /// Frames come in order.
    pub(crate) fn line(&mut self, frame: &Frame) -> String {
        let place = self.program.place(frame);
        let place = place.map_or(",".into(), |place| format!("{},{}", place.position, place.line));
        let drums = frame.drum_cycles.map(|cycles| format!(",{cycles}")).unwrap_or_default();
        let line = format!("{},{},{place}{drums}", frame.index, frame.cycles);
        let Some(VideoFrame { load, tempo }) = frame.video.as_deref() else { return line };
        let figures = [
            load.irq_cycles,
            load.nmi_cycles,
            load.dma_cycles,
            load.main_cycles,
            load.ticks.count,
            load.irqs,
            load.ticks.missed,
            load.longest_irq_cycles,
            load.longest_irq_span_cycles,
            load.longest_masked_cycles,
        ];
        let rows = tempo.map_or(",".into(), |tempo| {
            let last = std::mem::replace(&mut self.last_tempo, tempo);
            format!("{},{}", tempo.rows_played - last.rows_played, tempo.rows_due - last.rows_due)
        });
        format!("{line},{},{rows}", figures.map(|figure| figure.to_string()).join(","))
    }
}
