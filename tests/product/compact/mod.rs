//! AKM and AKY.
