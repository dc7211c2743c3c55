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
type Operator<Meaning> = (&'static str, [u8; 2], Meaning);

type Infix = fn(f64, f64) -> f64;
type Prefix = fn(f64) -> f64;

const TIGHTEST: u8 = u8::MAX;

const INFIXES: [Operator<Infix>; 21] = [
    ("||", [1, 1], |a, b| truth(a != 0.0 || b != 0.0)),
    ("&&", [2, 2], |a, b| truth(a != 0.0 && b != 0.0)),
    ("<<", [7, 9], |a, b| (integer(a) << shift_count(b)) as f64),
    (">>", [7, 9], |a, b| (integer(a) >> shift_count(b)) as f64),
    ("==", [3, 3], |a, b| truth(a == b)),
    ("=", [0, 3], |a, b| truth(a == b)),
    ("!=", [3, 3], |a, b| truth(a != b)),
    ("<>", [0, 3], |a, b| truth(a != b)),
    ("<=", [3, 3], |a, b| truth(a <= b)),
    (">=", [3, 3], |a, b| truth(a >= b)),
    ("<", [3, 3], |a, b| truth(a < b)),
    (">", [3, 3], |a, b| truth(a > b)),
    ("|", [4, 8], |a, b| (integer(a) | integer(b)) as f64),
    ("^", [5, 8], |a, b| (integer(a) ^ integer(b)) as f64),
    ("&", [6, 9], |a, b| (integer(a) & integer(b)) as f64),
    ("+", [8, 8], |a, b| a + b),
    ("-", [8, 8], |a, b| a - b),
    ("*", [9, 9], |a, b| a * b),
    ("/", [9, 0], |a, b| a / b),
    ("/", [0, 9], |a, b| (a / b).trunc()),
    ("%", [9, 9], |a, b| a % b),
];

/// A prefix's operand runs up to the first infix that binds no more strongly than it does.
const PREFIXES: [Operator<Prefix>; 6] = [
    ("-", [TIGHTEST; 2], |a| -a),
    ("+", [TIGHTEST; 2], |a| a),
    ("!", [TIGHTEST, 2], |a| truth(a == 0.0)),
    ("~", [0, TIGHTEST], |a| !integer(a) as f64),
    ("<", [0, TIGHTEST], low_byte),
    (">", [0, TIGHTEST], high_byte),
];

/// An operator at the start of some text.
pub(super) struct Found<Meaning> {
    pub(super) spelling: &'static str,
    pub(super) strength: u8,
    pub(super) apply: Meaning,
}

fn find<Meaning: Copy>(
    operators: &[Operator<Meaning>],
    text: &str,
    dialect: Dialect,
) -> Option<Found<Meaning>> {
    operators.iter().find_map(|&(spelling, strengths, apply)| {
        let strength = strengths[dialect as usize];
        (strength > 0 && text.starts_with(spelling)).then_some(Found { spelling, strength, apply })
    })
}

pub(super) fn infix(text: &str, dialect: Dialect) -> Option<Found<Infix>> {
    find(&INFIXES, text, dialect)
}

pub(super) fn prefix(text: &str, dialect: Dialect) -> Option<Found<Prefix>> {
    find(&PREFIXES, text, dialect)
}
