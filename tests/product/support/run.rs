//! Running the binary on files in a temporary folder.

use serde_json::Value;
use std::path::Path;
use std::process::{Command, Output};

pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn root(&self) -> &Path {
        self.0.path()
    }

    pub fn path(&self, name: &str) -> String {
        self.root().join(name).to_str().unwrap().to_owned()
    }

    /// Returns the file's path.
    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> String {
        std::fs::write(self.path(name), contents).unwrap();
        self.path(name)
    }

    pub fn names(&self) -> Vec<String> {
        let entries = std::fs::read_dir(self.root()).unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }
}

pub struct Outcome {
    status: Option<i32>,
    pub stdout: Vec<u8>,
    pub stderr: String,
}

impl From<Output> for Outcome {
    fn from(output: Output) -> Self {
        let stderr = String::from_utf8_lossy(&output.stderr).into_owned();
        Self { status: output.status.code(), stdout: output.stdout, stderr }
    }
}

#[track_caller]
pub fn assert_has(text: &str, phrases: &[&str]) {
    for phrase in phrases {
        assert!(text.contains(phrase), "{phrase:?} is missing from:\n{text}");
    }
}

impl Outcome {
    #[track_caller]
    pub fn exits(self, status: i32) -> Self {
        assert_eq!(self.status, Some(status), "{}", self.stderr);
        self
    }

    /// On standard output.
    #[track_caller]
    pub fn prints(self, phrases: &[&str]) -> Self {
        assert_has(self.text(), phrases);
        self
    }

    /// On standard error.
    #[track_caller]
    pub fn says(self, phrases: &[&str]) -> Self {
        assert_has(&self.stderr, phrases);
        self
    }

    pub fn text(&self) -> &str {
        str::from_utf8(&self.stdout).unwrap()
    }

    pub fn json(&self) -> Value {
        serde_json::from_slice(&self.stdout).unwrap()
    }
}

/// `words` is the command and its flags, split at spaces. `paths` follow them whole.
pub fn command(words: &str, paths: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_rastertime"));
    command.args(words.split_whitespace()).args(paths).env_remove("RASTERTIME_PLAYERS");
    command
}

pub fn run(words: &str, paths: &[&str]) -> Outcome {
    command(words, paths).output().unwrap().into()
}
