//! The progress through a file or an expansion, and the conditionals that are open in it.

use super::cursor::{Cursor, Word};
use super::diagnostic::{Diagnostic, Fault};
use super::expression::Evaluator;
use super::source::Line;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Conditional {
    If,
    IfDefined,
    IfNotDefined,
    ElseIf,
    Else,
    EndIf,
}

struct OpenIf<'a> {
    line: Line<'a>,
    keyword: Word<'a>,
    is_active: bool,
    /// No later branch can be taken: one has been, or the whole conditional is being skipped.
    is_decided: bool,
    in_else: bool,
}

pub(super) struct Block<'a> {
    pub(super) line: Line<'a>,
    following: &'a [Line<'a>],
    open_ifs: Vec<OpenIf<'a>>,
}

impl<'a> Block<'a> {
    pub(super) fn new(lines: &'a [Line<'a>]) -> Option<Self> {
        Some(Self { line: *lines.first()?, following: lines, open_ifs: Vec::new() })
    }

    pub(super) fn next_line(&mut self) -> Option<Line<'a>> {
        self.line = *self.following.split_off_first()?;
        Some(self.line)
    }

    pub(super) fn finish(self) -> Result<(), Box<Diagnostic>> {
        match self.open_ifs.last() {
            Some(open) => Err(open.keyword.fault("this has no ENDIF").in_line(open.line)),
            None => Ok(()),
        }
    }

    pub(super) fn is_active(&self) -> bool {
        self.open_ifs.last().is_none_or(|open| open.is_active)
    }

    /// Removes the lines up to the one that closes what `keyword` opens, and returns them.
    /// `depth_change` gives 1 for a line that opens another such block, and -1 for one that closes.
    pub(super) fn take_body(
        &mut self,
        keyword: &Word<'_>,
        depth_change: impl Fn(&str) -> isize,
    ) -> Result<&'a [Line<'a>], Fault> {
        let mut depth = 1;
        let end = self.following.iter().position(|line| {
            depth += depth_change(line.text);
            depth == 0
        });
        let end = end.ok_or_else(|| keyword.fault("this block is never closed"))?;
        let body = &self.following[..end];
        self.following = &self.following[end + 1..];
        Ok(body)
    }

    pub(super) fn run_conditional(
        &mut self,
        conditional: Conditional,
        keyword: &Word<'a>,
        cursor: &mut Cursor<'a>,
        values: &mut Evaluator<'_>,
    ) -> Result<(), Fault> {
        let stray = || keyword.fault("this belongs to no IF");
        match conditional {
            Conditional::EndIf => return self.open_ifs.pop().map(drop).ok_or_else(stray),
            Conditional::ElseIf | Conditional::Else => {}
            _ => self.open_ifs.push(OpenIf {
                line: self.line,
                keyword: keyword.clone(),
                is_active: false,
                is_decided: !self.is_active(),
                in_else: false,
            }),
        }
        let open = self.open_ifs.last_mut().filter(|open| !open.in_else).ok_or_else(stray)?;
        open.in_else = conditional == Conditional::Else;
        open.is_active = match conditional {
            Conditional::Else => !open.is_decided,
            _ if open.is_decided => {
                cursor.raw_operands();
                false
            }
            Conditional::IfDefined => values.symbols.is_defined(&cursor.expect_word("a name")?),
            Conditional::IfNotDefined => !values.symbols.is_defined(&cursor.expect_word("a name")?),
            _ => values.expression(cursor)?.number.abs() > 0.0,
        };
        open.is_decided |= open.is_active;
        Ok(())
    }
}
