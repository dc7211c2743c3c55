//! Whose routine plays a song, as reports name it.

use crate::asm::Syntax;
use crate::format::Format;
use serde::{Serialize, Serializer};
use serde_json::json;
use std::fmt;

#[derive(Clone, Debug)]
pub(crate) enum Player {
    Bundled(Format),
    /// Its path, for messages, and its syntax if it is a Z80 source.
    File(String, Option<Syntax>),
    InExecutable,
    InFile,
    /// No CPU runs.
    Absent,
}

impl Player {
    pub(crate) fn is_bundled(&self) -> bool {
        matches!(self, Self::Bundled(_))
    }

    /// Whether it is built from a source that Arkos Tracker's `PLY_CFG_` flags can change.
    pub(crate) fn takes_configuration(&self) -> bool {
        use Format::{Akg, Akm, Akx, Aky};
        matches!(self, Self::Bundled(Akg | Akm | Aky | Akx) | Self::File(_, Some(_)))
    }

    pub(crate) fn syntax(&self) -> Option<Syntax> {
        if let Self::File(_, syntax) = self { *syntax } else { None }
    }

    pub(crate) fn name(&self) -> String {
        match self {
            Self::Bundled(format) => format!("rastertime {format}"),
            Self::File(path, _) => path.clone(),
            Self::InExecutable => "the executable's own".into(),
            Self::InFile => "the file's own".into(),
            Self::Absent => "none".into(),
        }
    }
}

/// As it reads in a sentence.
impl fmt::Display for Player {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bundled(format) => write!(formatter, "the bundled {format} player"),
            Self::File(path, _) => write!(formatter, "the player in {path}"),
            Self::InExecutable | Self::InFile => formatter.write_str("its own player"),
            Self::Absent => formatter.write_str("no player"),
        }
    }
}

impl Serialize for Player {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut keys = json!({ "name": self.name(), "bundled": self.is_bundled() });
        self.syntax().into_iter().for_each(|syntax| keys["syntax"] = json!(syntax));
        keys.serialize(serializer)
    }
}
