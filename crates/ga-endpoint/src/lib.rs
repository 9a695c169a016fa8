//! Endpoint views and the run-time monitor of gassert.
