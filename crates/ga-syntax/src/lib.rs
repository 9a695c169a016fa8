//! Parsing, editing and formatting protocols for gassert.
