//! A song's bytes as terse text, which becomes a binary or a source without the product's help.
//!
//! Items are separated by spaces: `name:` is a label, `@name` points to one, `w300` is a word,
//! `"AT20"` is text, and anything else is a byte. A value may be a sum, such as `A4+NEW`.

/// Parts of a track cell. Notes are relative to base note 24.
const CELL_NAMES: [(&str, i32); 9] = [
    ("A3", 45 - 24),
    ("A4", 57 - 24),
    ("A5", 69 - 24),
    ("NO_NOTE", 60),
    ("WAIT", 61),
    ("SHORT_WAIT", 62),
    ("FAR", 63),
    ("FX", 0x40),
    ("NEW", 0x80),
];

enum Item<'a> {
    Label(&'a str),
    Pointer(&'a str),
    Text(&'a str),
    Word(u16),
    Byte(u8),
}

pub struct Listing(pub String);

fn term(text: &str) -> i32 {
    let named = CELL_NAMES.iter().find(|(name, _)| *name == text).map(|&(_, value)| value);
    let digits = text.replace('_', "");
    let number = match digits.split_at_checked(2) {
        Some(("0x", digits)) => i32::from_str_radix(digits, 16),
        Some(("0b", digits)) => i32::from_str_radix(digits, 2),
        _ => digits.parse(),
    };
    named.or(number.ok()).unwrap_or_else(|| panic!("{text} is not a value"))
}

fn item(text: &str) -> Item<'_> {
    let sum = |text: &str| text.split('+').map(term).sum::<i32>();
    match (text.strip_suffix(':'), text.split_at(1)) {
        (Some(label), _) => Item::Label(label),
        (_, ("@", label)) => Item::Pointer(label),
        (_, ("\"", _)) => Item::Text(text.trim_matches('"')),
        (_, ("w", value)) => Item::Word(sum(value) as u16),
        _ => Item::Byte(sum(text) as u8),
    }
}

impl Listing {
    fn items(&self) -> impl Iterator<Item = Item<'_>> {
        self.0.split_whitespace().map(item)
    }

    pub fn offset_of(&self, label: &str) -> u16 {
        let mut offset = 0;
        for item in self.items() {
            offset += match item {
                Item::Label(name) if name == label => return offset,
                Item::Label(_) => 0,
                Item::Text(text) => text.len() as u16,
                Item::Pointer(_) | Item::Word(_) => 2,
                Item::Byte(_) => 1,
            };
        }
        panic!("there is no label {label}")
    }

    pub fn binary(&self, address: u16) -> Vec<u8> {
        let bytes_of = |item| match item {
            Item::Label(_) => Vec::new(),
            Item::Pointer(label) => (address + self.offset_of(label)).to_le_bytes().into(),
            Item::Text(text) => text.into(),
            Item::Word(word) => word.to_le_bytes().into(),
            Item::Byte(byte) => vec![byte],
        };
        self.items().flat_map(bytes_of).collect()
    }

    /// Takes what follows a label, then the directives for text, a byte and a word.
    pub fn source_in(&self, [colon, text, byte, word]: [&str; 4]) -> String {
        let line_of = |item| match item {
            Item::Label(label) => format!("{label}{colon}\n"),
            Item::Pointer(label) => format!("\t{word} {label}\t; A pointer.\n"),
            Item::Text(tag) => format!("\t{text} \"{tag}\"\n"),
            Item::Word(value) => format!("\t{word} {value}\n"),
            Item::Byte(value) => format!("\t{byte} {value}\n"),
        };
        self.items().map(line_of).collect()
    }

    pub fn source(&self) -> String {
        self.source_in(["", "db", "db", "dw"])
    }
}
