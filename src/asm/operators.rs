//! Each dialect's operators. Values are floating point, and rounded wherever bits are needed.

use super::Dialect;

pub(super) fn integer(number: f64) -> i64 {
    (number + 0.5).floor() as i64
}

pub(super) fn low_byte(number: f64) -> f64 {
    (integer(number) & 0xFF) as f64
}

pub(super) fn high_byte(number: f64) -> f64 {
    (integer(number) >> 8 & 0xFF) as f64
}

fn truth(condition: bool) -> f64 {
    f64::from(u8::from(condition))
}

fn shift_count(number: f64) -> i64 {
    integer(number).clamp(0, 63)
}

/// Spelling, binding strength in RASM and in MADS, and meaning. A dialect lacks an operator of
/// strength 0. A spelling comes before any that it starts with.
type Operator = (&'static str, [u8; 2], fn(f64, f64) -> f64);

/// The strengths in MADS are those that version 2.1.7 shows: all that works on bits binds more
/// strongly than multiplication.
const INFIXES: [Operator; 21] = [
    ("||", [1, 1], |a, b| truth(a != 0.0 || b != 0.0)),
    ("&&", [2, 2], |a, b| truth(a != 0.0 && b != 0.0)),
    ("<<", [7, 15], |a, b| (integer(a) << shift_count(b)) as f64),
    (">>", [7, 14], |a, b| (integer(a) >> shift_count(b)) as f64),
    ("==", [3, 8], |a, b| truth(a == b)),
    ("=", [0, 8], |a, b| truth(a == b)),
    ("!=", [3, 7], |a, b| truth(a != b)),
    ("<>", [0, 7], |a, b| truth(a != b)),
    ("<=", [3, 6], |a, b| truth(a <= b)),
    (">=", [3, 4], |a, b| truth(a >= b)),
    ("<", [3, 5], |a, b| truth(a < b)),
    (">", [3, 3], |a, b| truth(a > b)),
    ("|", [4, 12], |a, b| (integer(a) | integer(b)) as f64),
    ("^", [5, 11], |a, b| (integer(a) ^ integer(b)) as f64),
    ("&", [6, 13], |a, b| (integer(a) & integer(b)) as f64),
    ("+", [8, 9], |a, b| a + b),
    ("-", [8, 0], |a, b| a - b),
    ("*", [9, 10], |a, b| a * b),
    ("/", [9, 0], |a, b| a / b),
    ("/", [0, 10], |a, b| (a / b).trunc()),
    ("%", [9, 10], |a, b| a % b),
];

/// An operator between two values.
pub(super) struct Infix {
    pub(super) spelling: &'static str,
    pub(super) strength: u8,
    pub(super) apply: fn(f64, f64) -> f64,
}

/// The one that the text starts with.
pub(super) fn infix(text: &str, dialect: Dialect) -> Option<Infix> {
    // MADS adds the negated operand, so the sign is left to be read as a prefix: 8-8|1 is 1.
    if dialect == Dialect::Mads && text.starts_with('-') {
        return infix("+", dialect).map(|plus| Infix { spelling: "", ..plus });
    }
    INFIXES.iter().find_map(|&(spelling, strengths, apply)| {
        let strength = strengths[dialect as usize];
        (strength > 0 && text.starts_with(spelling)).then_some(Infix { spelling, strength, apply })
    })
}

/// The meaning of a character before a value. It binds more strongly than any infix.
pub(super) fn prefix(spelling: &str, dialect: Dialect) -> Option<fn(f64) -> f64> {
    Some(match (spelling, dialect) {
        ("-", _) => |a| -a,
        ("+", _) => |a| a,
        ("!", _) => |a| truth(a == 0.0),
        ("~", Dialect::Mads) => |a| !integer(a) as f64,
        ("<", Dialect::Mads) => low_byte,
        (">", Dialect::Mads) => high_byte,
        _ => return None,
    })
}
