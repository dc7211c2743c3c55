//! What each of the 256 opcodes does, and how it finds its operand.

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[rustfmt::skip]
pub(crate) enum Operation {
    Adc, And, Asl, Bcc, Bcs, Beq, Bit, Bmi, Bne, Bpl, Brk, Bvc, Bvs, Clc,
    Cld, Cli, Clv, Cmp, Cpx, Cpy, Dec, Dex, Dey, Eor, Inc, Inx, Iny, Jmp,
    Jsr, Lda, Ldx, Ldy, Lsr, Nop, Ora, Pha, Php, Pla, Plp, Rol, Ror, Rti,
    Rts, Sbc, Sec, Sed, Sei, Sta, Stx, Sty, Tax, Tay, Tsx, Txa, Txs, Tya,
    // Undocumented. IGN reads its operand and ignores it; USB is a second SBC.
    Alr, Anc, Ane, Arr, Dcp, Ign, Isc, Jam, Las, Lax, Lxa, Rla, Rra, Sax,
    Sbx, Sha, Shx, Shy, Slo, Sre, Tas, Usb,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mode {
    /// No operand, or the accumulator.
    Implied,
    Immediate,
    Relative,
    ZeroPage,
    ZeroPageX,
    ZeroPageY,
    Absolute,
    AbsoluteX,
    AbsoluteY,
    Indirect,
    IndirectX,
    IndirectY,
}

impl Operation {
    pub(crate) const fn of(opcode: u8) -> Self {
        use Operation::*;
        #[rustfmt::skip]
        const MATRIX: [Operation; 256] = [
            Brk, Ora, Jam, Slo, Ign, Ora, Asl, Slo, Php, Ora, Asl, Anc, Ign, Ora, Asl, Slo,
            Bpl, Ora, Jam, Slo, Ign, Ora, Asl, Slo, Clc, Ora, Ign, Slo, Ign, Ora, Asl, Slo,
            Jsr, And, Jam, Rla, Bit, And, Rol, Rla, Plp, And, Rol, Anc, Bit, And, Rol, Rla,
            Bmi, And, Jam, Rla, Ign, And, Rol, Rla, Sec, And, Ign, Rla, Ign, And, Rol, Rla,
            Rti, Eor, Jam, Sre, Ign, Eor, Lsr, Sre, Pha, Eor, Lsr, Alr, Jmp, Eor, Lsr, Sre,
            Bvc, Eor, Jam, Sre, Ign, Eor, Lsr, Sre, Cli, Eor, Ign, Sre, Ign, Eor, Lsr, Sre,
            Rts, Adc, Jam, Rra, Ign, Adc, Ror, Rra, Pla, Adc, Ror, Arr, Jmp, Adc, Ror, Rra,
            Bvs, Adc, Jam, Rra, Ign, Adc, Ror, Rra, Sei, Adc, Ign, Rra, Ign, Adc, Ror, Rra,
            Ign, Sta, Ign, Sax, Sty, Sta, Stx, Sax, Dey, Ign, Txa, Ane, Sty, Sta, Stx, Sax,
            Bcc, Sta, Jam, Sha, Sty, Sta, Stx, Sax, Tya, Sta, Txs, Tas, Shy, Sta, Shx, Sha,
            Ldy, Lda, Ldx, Lax, Ldy, Lda, Ldx, Lax, Tay, Lda, Tax, Lxa, Ldy, Lda, Ldx, Lax,
            Bcs, Lda, Jam, Lax, Ldy, Lda, Ldx, Lax, Clv, Lda, Tsx, Las, Ldy, Lda, Ldx, Lax,
            Cpy, Cmp, Ign, Dcp, Cpy, Cmp, Dec, Dcp, Iny, Cmp, Dex, Sbx, Cpy, Cmp, Dec, Dcp,
            Bne, Cmp, Jam, Dcp, Ign, Cmp, Dec, Dcp, Cld, Cmp, Ign, Dcp, Ign, Cmp, Dec, Dcp,
            Cpx, Sbc, Ign, Isc, Cpx, Sbc, Inc, Isc, Inx, Sbc, Nop, Usb, Cpx, Sbc, Inc, Isc,
            Beq, Sbc, Jam, Isc, Ign, Sbc, Inc, Isc, Sed, Sbc, Ign, Isc, Ign, Sbc, Inc, Isc,
        ];
        MATRIX[opcode as usize]
    }

    pub(crate) fn is_documented(self) -> bool {
        self <= Self::Tya
    }
}

impl Mode {
    /// Bits 2 to 4 choose the mode, from one list for odd opcodes and another for even ones.
    pub(crate) const fn of(opcode: u8) -> Self {
        // The instructions that move X to or from memory are indexed by Y instead.
        let moves_x = opcode & 0xC2 == 0x82;
        match (opcode >> 2 & 7, opcode & 1 == 1) {
            _ if opcode == 0x20 => Self::Absolute,
            _ if opcode == 0x6C => Self::Indirect,
            (0, true) => Self::IndirectX,
            (0, false) if opcode >= 0x80 => Self::Immediate,
            (1, _) => Self::ZeroPage,
            (2, true) => Self::Immediate,
            (3, _) => Self::Absolute,
            (4, true) => Self::IndirectY,
            (4, false) if opcode & 2 == 0 => Self::Relative,
            (5, _) if moves_x => Self::ZeroPageY,
            (5, _) => Self::ZeroPageX,
            (6, true) => Self::AbsoluteY,
            (7, _) if moves_x => Self::AbsoluteY,
            (7, _) => Self::AbsoluteX,
            _ => Self::Implied,
        }
    }
}
