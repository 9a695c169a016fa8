//! The repairs of gassert.
