//! Exact quantifier elimination for gassert.
