//! A module on disk, and what the binary makes of it.

use super::{Folder, Outcome, Wav, run};
use serde_json::Value;

pub struct ModuleFile {
    pub path: String,
    _folder: Folder,
}

impl ModuleFile {
    pub fn new(bytes: impl AsRef<[u8]>) -> Self {
        let folder = Folder::new();
        Self { path: folder.write("song", bytes), _folder: folder }
    }

    pub fn run(&self, words: &str) -> Outcome {
        run(words, &[&self.path])
    }

    #[track_caller]
    pub fn info(&self) -> Value {
        self.run("info --json").exits(0).json()
    }

    pub fn render(&self, flags: &str) -> Vec<[f32; 2]> {
        Wav::of(&self.path, &format!("--format f32 {flags}")).samples
    }

    /// One pass as it is mixed, with no conversion.
    pub fn mix(&self) -> Vec<[f32; 2]> {
        self.render("--rate 49170")
    }
}
