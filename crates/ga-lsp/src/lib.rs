//! The language server of gassert.
