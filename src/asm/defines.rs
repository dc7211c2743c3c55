//! Names that stand for a text: `#define`, with or without parameters, and sjasmplus's `DEFINE`.

use super::budget::Budget;
use super::cursor::{Cursor, Word};
use super::fault::Fault;
use super::macros::{MAX_PARAMETERS, with_words_replaced};
use super::rules::Rules;
use std::collections::HashMap;

/// Of one name within the text or the arguments of another.
const MAX_DEPTH: usize = 32;

pub(super) const SEVERAL_STATEMENTS: &str = "a defined name cannot stand for several statements";

struct Definition {
    /// `None` if the name takes no brackets.
    parameters: Option<Vec<String>>,
    body: String,
}

#[derive(Default)]
pub(super) struct Defines(HashMap<String, Definition>);

/// Reads `(a, (b, c))`, and gives the text of each argument.
fn arguments<'a>(cursor: &mut Cursor<'a>) -> Result<Vec<&'a str>, Fault> {
    let (opening, mut arguments, mut depth) = (*cursor, Vec::new(), 0_usize);
    cursor.expect("(")?;
    let mut start = cursor.start();
    loop {
        match cursor.peek() {
            None => return Err({ opening }.fault("this bracket is never closed")),
            Some(end @ (b',' | b')')) if depth == 0 => {
                arguments.push(cursor.text_from(start));
                cursor.advance(1);
                if end == b')' {
                    return Ok(arguments);
                }
                start = cursor.start();
            }
            Some(next) => {
                depth = depth + usize::from(next == b'(') - usize::from(next == b')');
                cursor.skip_token();
            }
        }
    }
}

impl Defines {
    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn has(&self, name: &Word<'_>) -> bool {
        self.0.contains_key(name.text)
    }

    pub(super) fn into_names(self) -> Vec<String> {
        self.0.into_keys().collect()
    }

    pub(super) fn forget(&mut self, name: &Word<'_>) {
        self.0.remove(name.text);
    }

    /// Reads a name, any parameters right after it, and the text that it is to stand for.
    pub(super) fn define(&mut self, cursor: &mut Cursor<'_>) -> Result<(), Fault> {
        let name = cursor.expect_word("a name")?;
        let has_parameters = cursor.peek() == Some(b'(') && cursor.start() == name.span.end;
        let parameters = has_parameters.then(|| arguments(cursor)).transpose()?;
        if parameters.as_ref().is_some_and(|names| names.len() > MAX_PARAMETERS) {
            return Err(name.fault(format!("a macro has at most {MAX_PARAMETERS} parameters")));
        }
        let start = cursor.start();
        while !cursor.at_statement_end() {
            cursor.skip_token();
        }
        let body = cursor.text_from(start).into();
        // Only a line of C's preprocessor is not cut at a separator.
        if cursor.rest().len() > 1 && !cursor.at_line_end() {
            return Err(cursor.fault(SEVERAL_STATEMENTS));
        }
        let parameters = parameters.map(|names| names.into_iter().map(str::to_owned).collect());
        self.0.insert(name.text.into(), Definition { parameters, body });
        Ok(())
    }

    /// The rest of a statement with each name replaced by its text, or `None` if it has no such name.
    pub(super) fn expand(
        &self,
        mut cursor: Cursor<'_>,
        budget: &mut Budget,
    ) -> Result<Option<String>, Fault> {
        let mut ahead = cursor;
        if !std::iter::from_fn(|| ahead.next_name()).any(|name| self.has(&name)) {
            return Ok(None);
        }
        let (start, text) = (cursor.start(), cursor.rest());
        let expanded = self.expanded(text, cursor.rules, &mut Vec::new(), budget);
        let whole = start..start + text.trim_end().len();
        expanded.map(Some).map_err(|fault| Fault { span: whole, ..fault })
    }

    /// As in C, none of the names that are `open` is replaced again within its own text.
    fn expanded<'d>(
        &'d self,
        text: &str,
        rules: &'static Rules,
        open: &mut Vec<&'d str>,
        budget: &mut Budget,
    ) -> Result<String, Fault> {
        if open.len() > MAX_DEPTH {
            return Err(Fault::new(0..0, format!("defined names nest at most {MAX_DEPTH} deep")));
        }
        budget.spend(text.len())?;
        let (mut cursor, mut expanded, mut copied) = (Cursor::new(text, rules), String::new(), 0);
        while let Some(word) = cursor.next_name() {
            let Some((name, definition)) = self.0.get_key_value(word.text) else { continue };
            let lacks_arguments = definition.parameters.is_some() && cursor.peek() != Some(b'(');
            if lacks_arguments || open.contains(&name.as_str()) {
                continue;
            }
            let body = match &definition.parameters {
                None => definition.body.clone(),
                Some(parameters) => {
                    // An empty name counts for the depth, and hides no other.
                    open.push("");
                    let values = (arguments(&mut cursor)?.into_iter())
                        .map(|argument| self.expanded(argument, rules, open, budget))
                        .collect::<Result<Vec<_>, _>>()?;
                    open.pop();
                    definition.filled(name, parameters, &values, rules, budget)?
                }
            };
            open.push(name);
            expanded += &text[copied..word.span.start];
            expanded += &self.expanded(&body, rules, open, budget)?;
            open.pop();
            copied = cursor.span_from(word.span.start).end;
        }
        Ok(expanded + &text[copied..])
    }
}

impl Definition {
    /// The body, with a value in place of each parameter.
    fn filled(
        &self,
        name: &str,
        parameters: &[String],
        values: &[String],
        rules: &'static Rules,
        budget: &mut Budget,
    ) -> Result<String, Fault> {
        let (expected, given) = (parameters.len(), values.len());
        if expected != given {
            let message = format!("`{name}` takes {expected} arguments, not {given}");
            return Err(Fault::new(0..0, message));
        }
        let pieces = with_words_replaced(&self.body, rules, |word| {
            Some(values[parameters.iter().position(|parameter| parameter == word.text)?].as_str())
        });
        budget.spend(pieces.as_flattened().iter().map(|piece| piece.len()).sum())?;
        Ok(pieces.as_flattened().concat())
    }
}
