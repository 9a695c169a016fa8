//! Questions about predicates, answered by a pool of Z3 workers.
