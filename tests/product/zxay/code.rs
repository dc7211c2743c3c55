//! Scraps of Z80 machine code.

pub const DI: u8 = 0xF3;
pub const EI: u8 = 0xFB;
pub const HALT: u8 = 0x76;
pub const RET: u8 = 0xC9;
/// `JR $`.
pub const SPIN: [u8; 2] = [0x18, 0xFE];

/// `LD BC,port : OUT (C),A`, in 22 T-states.
pub fn out_a(port: u16) -> Vec<u8> {
    [&[0x01][..], &port.to_le_bytes(), &[0xED, 0x79]].concat()
}

/// `LD BC,port : LD E,value : OUT (C),E`, in 29 T-states.
pub fn out(port: u16, value: u8) -> Vec<u8> {
    [&[0x01][..], &port.to_le_bytes(), &[0x1E, value, 0xED, 0x59]].concat()
}

/// `LD A,(address)`.
pub fn peek(address: u16) -> Vec<u8> {
    [&[0x3A][..], &address.to_le_bytes()].concat()
}

/// `LD HL,address : INC (HL) : LD A,(HL)`, in 28 T-states.
pub fn count_at(address: u16) -> Vec<u8> {
    [&[0x21][..], &address.to_le_bytes(), &[0x34, 0x7E]].concat()
}

/// The code, and a `JR` back to its start.
pub fn for_ever(code: &[u8]) -> Vec<u8> {
    [code, &[0x18, (code.len() as u8 + 2).wrapping_neg()]].concat()
}

/// How a machine reaches its AY.
#[derive(Clone, Copy)]
pub enum Ports {
    Spectrum,
    Cpc,
}

impl Ports {
    /// Writes the A register.
    pub fn store(self, register: u8) -> Vec<u8> {
        let strobe = |function: u8| [out(0xF600, function), out(0xF600, 0)].concat();
        match self {
            Self::Spectrum => [out(0xFFFD, register), out_a(0xBFFD)].concat(),
            Self::Cpc => {
                [out(0xF400, register), strobe(0xC0), out_a(0xF400), strobe(0x80)].concat()
            }
        }
    }

    pub fn set(self, register: u8, value: u8) -> Vec<u8> {
        [vec![0x3E, value], self.store(register)].concat()
    }

    /// Starts a plain tone on channel A, at full volume.
    pub fn tone(self, period: u8) -> Vec<u8> {
        [self.set(0, period), self.set(7, 0x3E), self.set(8, 15)].concat()
    }
}

/// A square wave on the beeper for ever. Half a period is `13 * delay + 32` T-states.
pub fn beep(delay: u8) -> Vec<u8> {
    // XOR #10 : OUT (#FE),A : LD B,delay : DJNZ $
    for_ever(&[0xEE, 0x10, 0xD3, 0xFE, 0x06, delay, 0x10, 0xFE])
}
