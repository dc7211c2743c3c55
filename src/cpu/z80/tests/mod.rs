//! A bus that records its traffic, shared by the Z80's tests.

mod behaviour;
mod vectors;

use super::{Bus, StepEnd};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Strobe {
    None,
    MemoryRead,
    MemoryWrite(u8),
    PortRead,
    PortWrite(u8),
}

/// The address lines, where they are defined, and the strobe, during one T-state.
type TState = (Option<u16>, Strobe);

struct RecordingBus {
    memory: Vec<u8>,
    port_value: u8,
    t_states: Vec<TState>,
    /// While set, /INT is low and this byte answers the acknowledge.
    interrupt_data: Option<u8>,
    nmi_pending: bool,
}

impl RecordingBus {
    fn with_program(program: &[u8]) -> Self {
        let mut memory = program.to_vec();
        memory.resize(0x1_0000, 0);
        Self {
            memory,
            port_value: 0xFF,
            t_states: Vec::new(),
            interrupt_data: None,
            nmi_pending: false,
        }
    }

    /// A machine cycle whose strobe comes on its last T-state but one.
    fn record(mut self: &mut Self, address: u16, lead_t_states: u8, strobe: Strobe) {
        self.idle(address, lead_t_states);
        self.t_states.push((Some(address), strobe));
        self.idle(address, 1);
    }
}

impl Bus for &mut RecordingBus {
    fn peek(&self, address: u16) -> u8 {
        self.memory[usize::from(address)]
    }

    fn fetch(&mut self, address: u16) {
        self.idle(address, 1);
        self.t_states.push((Some(address), Strobe::MemoryRead));
        self.t_states.extend([(None, Strobe::None); 2]);
    }

    fn read(&mut self, address: u16) -> u8 {
        self.record(address, 1, Strobe::MemoryRead);
        self.memory[usize::from(address)]
    }

    fn write(&mut self, address: u16, value: u8) {
        self.record(address, 1, Strobe::MemoryWrite(value));
        self.memory[usize::from(address)] = value;
    }

    fn input(&mut self, port: u16) -> u8 {
        self.record(port, 2, Strobe::PortRead);
        self.port_value
    }

    fn output(&mut self, port: u16, value: u8) {
        self.record(port, 2, Strobe::PortWrite(value));
    }

    fn idle(&mut self, address: u16, t_states: u8) {
        self.t_states.extend((0..t_states).map(|_| (Some(address), Strobe::None)));
    }

    fn interrupt_requested(&self) -> bool {
        self.interrupt_data.is_some()
    }

    fn take_nmi(&mut self) -> bool {
        std::mem::take(&mut self.nmi_pending)
    }

    fn acknowledge_interrupt(&mut self, address: u16) -> u8 {
        self.idle(address, 6);
        self.interrupt_data.take().unwrap()
    }

    fn end_step(&mut self, _end: StepEnd) -> bool {
        false
    }
}
