//! ZXAYEMUL files.

use super::standalone::Standalone;

#[derive(Debug)]
pub(crate) struct Zxay {}

impl Zxay {
    /// `None` if the bytes are in another format.
    pub(super) fn load(_bytes: &[u8]) -> Option<Result<Standalone, String>> {
        None
    }
}
