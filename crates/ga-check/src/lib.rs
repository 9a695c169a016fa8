//! The checks of gassert.
