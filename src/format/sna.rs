//! CPC-snapshot files.

use super::standalone::Standalone;

#[derive(Debug)]
pub(crate) struct Sna {}

impl Sna {
    /// `None` if the bytes are in another format.
    pub(super) fn load(_bytes: &[u8]) -> Option<Result<Standalone, String>> {
        None
    }
}
