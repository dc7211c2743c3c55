//! Directives: their spellings, and those that produce data.

use crate::asm::block::Conditional;
use crate::asm::cursor::Cursor;
use crate::asm::diagnostic::Fault;
use crate::asm::expression::Evaluator;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Directive {
    Data(Data),
    Conditional(Conditional),
    Origin,
    /// Speaks to a linker, and so changes no byte. People add these to build with SDCC or z88dk.
    Linkage,
    Assert,
    Fail,
    Include,
    Macro,
    EndMacro,
    Repeat,
    EndRepeat,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Data {
    Bytes,
    Words,
    Space,
    Align,
}

impl Directive {
    /// SDCC and MADS put a dot before their directives, and ACME an exclamation mark.
    pub(super) fn named(key: &str) -> Option<Self> {
        Some(match key {
            "db" | "defb" | "dm" | "defm" | ".db" | ".byte" | ".ascii" | "!byte" | "!text" => {
                Self::Data(Data::Bytes)
            }
            "dw" | "defw" | ".dw" | ".word" | "!word" => Self::Data(Data::Words),
            "ds" | "defs" | ".ds" => Self::Data(Data::Space),
            "align" => Self::Data(Data::Align),
            "if" => Self::Conditional(Conditional::If),
            "ifdef" => Self::Conditional(Conditional::IfDefined),
            "ifndef" => Self::Conditional(Conditional::IfNotDefined),
            "else" => Self::Conditional(Conditional::Else),
            "endif" => Self::Conditional(Conditional::EndIf),
            "org" | ".org" => Self::Origin,
            "section" | "public" | ".area" | ".globl" | ".module" => Self::Linkage,
            "assert" => Self::Assert,
            "fail" => Self::Fail,
            "include" => Self::Include,
            "macro" => Self::Macro,
            "endm" | "mend" => Self::EndMacro,
            "repeat" => Self::Repeat,
            "rend" | "endrepeat" => Self::EndRepeat,
            _ => return None,
        })
    }
}

impl Data {
    pub(super) fn assemble(
        self,
        cursor: &mut Cursor<'_>,
        values: &mut Evaluator<'_>,
    ) -> Result<Vec<u8>, Fault> {
        let mut bytes = Vec::new();
        match self {
            Self::Bytes => cursor.comma_list(|cursor| {
                let mut ahead = *cursor;
                if let Some(text) = ahead.string()?.filter(|_| ahead.at_operand_end()) {
                    bytes.extend(text.bytes());
                    *cursor = ahead;
                } else {
                    let value = values.expression(cursor)?;
                    bytes.push(values.byte(&value));
                }
                Ok(())
            })?,
            Self::Words => cursor.comma_list(|cursor| {
                let value = values.expression(cursor)?;
                bytes.extend(values.word(&value));
                Ok(())
            })?,
            Self::Space | Self::Align => {
                let length = if self == Self::Space {
                    values.size(cursor, "a size")
                } else {
                    values.bytes_to_alignment(cursor)
                }?;
                let filler = if cursor.eat(",") { Some(values.expression(cursor)?) } else { None };
                bytes.resize(length, filler.map_or(0, |filler| values.byte(&filler)));
            }
        }
        Ok(bytes)
    }
}
