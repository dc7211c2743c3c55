//! Statements in RASM's syntax.

mod directive;

#[cfg(test)]
mod tests;

use super::block::Block;
use super::cursor::{Cursor, Word};
use super::diagnostic::Fault;
use super::macros::Parameters;
use super::pass::{Failure, OVERHEAD_BYTES, Pass, unknown_keyword};
use super::source::Line;
use super::symbols::Kind;
use super::{Dialect, z80};
use directive::{Data, Directive};

fn depth_change(open: Directive, close: Directive) -> impl Fn(&str) -> isize {
    move |text| {
        let first_word = Cursor::new(text, Dialect::Rasm).word();
        let directive = first_word.and_then(|word| Directive::named(&word.key()));
        isize::from(directive == Some(open)) - isize::from(directive == Some(close))
    }
}

/// Reads the names that follow a macro's own.
fn parameters(cursor: &mut Cursor<'_>) -> Result<Parameters, Fault> {
    let mut names = Vec::new();
    cursor.eat(",");
    if !cursor.at_statement_end() {
        cursor.comma_list(|cursor| {
            names.push(cursor.expect_word("a parameter's name")?.key());
            Ok(())
        })?;
    }
    Ok(Parameters::Named(names))
}

impl Pass<'_> {
    pub(super) fn run_rasm_statement<'l>(
        &mut self,
        cursor: &mut Cursor<'l>,
        block: &mut Block<'l>,
    ) -> Result<(), Failure> {
        let mut keyword = cursor.keyword();
        let directive = keyword.as_ref().and_then(|word| Directive::named(&word.key()));
        if !block.is_active() && !matches!(directive, Some(Directive::Conditional(_))) {
            cursor.raw_operands();
            return Ok(());
        }
        if let Some(name) = keyword.take_if(|word| !self.is_keyword(word)) {
            self.define_symbol(&name, cursor, block.line)?;
            if cursor.at_statement_end() {
                return Ok(());
            }
            keyword = cursor.keyword();
        }
        match keyword {
            Some(keyword) => self.run_keyword(&keyword, cursor, block),
            None => Ok(self.run_wordless_statement(cursor)?),
        }
    }

    fn is_keyword(&self, word: &Word<'_>) -> bool {
        let key = word.key();
        Directive::named(&key).is_some() || z80::is_mnemonic(&key) || self.is_macro(&key)
    }

    /// A label needs a colon unless it starts its line or a statement follows it.
    fn define_symbol(
        &mut self,
        name: &Word<'_>,
        cursor: &mut Cursor<'_>,
        line: Line<'_>,
    ) -> Result<(), Fault> {
        let mut ahead = *cursor;
        let has_colon = ahead.eat(":");
        let assigns = ahead.eat("=");
        let next = if assigns { None } else { ahead.keyword() };
        let (value, kind) = if assigns || next.as_ref().is_some_and(|next| next.key() == "equ") {
            *cursor = ahead;
            let kind = if assigns { Kind::Variable } else { Kind::Constant };
            (self.values.expression(cursor)?.number, kind)
        } else {
            let starts_line = name.span.start == 0 && (next.is_some() || cursor.at_line_end());
            if !(has_colon || starts_line || next.is_some_and(|next| self.is_keyword(&next))) {
                return Err(unknown_keyword(name));
            }
            self.values.symbols.begin_label_scope(name);
            (self.output.address() as f64, Kind::Label)
        };
        self.define(name, value, kind, line)
    }

    /// ACME's `* = address`, or the bare string that the MADS export starts with.
    fn run_wordless_statement(&mut self, cursor: &mut Cursor<'_>) -> Result<(), Fault> {
        if cursor.eat("*") {
            cursor.expect("=")?;
            self.set_origin(cursor)
        } else if cursor.rest().starts_with('"') {
            self.emit(cursor, |cursor, values| Data::Bytes.assemble(cursor, values))
        } else {
            Err(cursor.fault("expected a label, an instruction or a directive"))
        }
    }

    fn run_keyword<'l>(
        &mut self,
        keyword: &Word<'l>,
        cursor: &mut Cursor<'l>,
        block: &mut Block<'l>,
    ) -> Result<(), Failure> {
        let key = keyword.key();
        match Directive::named(&key) {
            Some(Directive::Data(data)) => {
                self.emit(cursor, |cursor, values| data.assemble(cursor, values))?
            }
            Some(Directive::Conditional(conditional)) => {
                block.run_conditional(conditional, keyword, cursor, &mut self.values)?
            }
            Some(Directive::Origin) => self.set_origin(cursor)?,
            Some(Directive::Linkage) => drop(cursor.raw_operands()),
            Some(Directive::Assert) => self.assert(cursor)?,
            Some(Directive::Fail) => {
                return Err(keyword.fault(cursor.string()?.unwrap_or("FAIL")).into());
            }
            Some(Directive::Include) => self.include(cursor, block.line)?,
            Some(Directive::Macro) => {
                let name = cursor.expect_word("the macro's name")?;
                let body = block
                    .take_body(keyword, depth_change(Directive::Macro, Directive::EndMacro))?;
                self.define_macro(&name, parameters(cursor)?, body)?;
            }
            Some(Directive::Repeat) => self.repeat(keyword, cursor, block)?,
            Some(Directive::EndMacro | Directive::EndRepeat) => {
                return Err(keyword.fault("this closes no block").into());
            }
            None if z80::is_mnemonic(&key) => {
                self.emit(cursor, |cursor, values| z80::assemble(keyword, cursor, values))?
            }
            None => self.call_macro(keyword, cursor)?,
        }
        Ok(())
    }

    fn set_origin(&mut self, cursor: &mut Cursor<'_>) -> Result<(), Fault> {
        let value = self.values.expression(cursor)?;
        if let Err(message) = self.output.fill_to(self.values.address(&value)) {
            self.values.defer(Fault::new(value.span, message));
        }
        Ok(())
    }

    fn assert(&mut self, cursor: &mut Cursor<'_>) -> Result<(), Fault> {
        let value = self.values.expression(cursor)?;
        let message = if cursor.eat(",") { cursor.string()? } else { None };
        if value.number == 0.0 {
            self.values.defer(Fault::new(value.span, message.unwrap_or("this assertion fails")));
        }
        Ok(())
    }

    fn repeat(
        &mut self,
        keyword: &Word<'_>,
        cursor: &mut Cursor<'_>,
        block: &mut Block<'_>,
    ) -> Result<(), Failure> {
        let count = self.values.size(cursor, "a repeat count")?;
        self.keep_deferred_fault(block.line);
        let body =
            block.take_body(keyword, depth_change(Directive::Repeat, Directive::EndRepeat))?;
        self.spend(body.len() * OVERHEAD_BYTES)?;
        (0..count).try_for_each(|_| self.expand(keyword, body))
    }
}
