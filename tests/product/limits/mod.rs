//! Each limit in `docs/limits.md` is named by its refusal, which has status 2.

mod files;
mod sources;
mod time;
