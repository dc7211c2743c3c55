//! ZXAYEMUL files and CPC snapshots.
