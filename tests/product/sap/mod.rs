//! SAP files, and what `build` writes for the Atari.
