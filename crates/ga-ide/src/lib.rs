//! Editor features of gassert, as plain functions.
