//! Sequence diagrams and state machines for gassert.
