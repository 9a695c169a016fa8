//! Call [`start`] with a [`Transport`]. Each state is a type with a method for each step that is
//! legal there, which uses the state up and gives the next one.

// Names, comments and conditions stand as the protocol has them.
#![allow(confusable_idents, mixed_script_confusables, uncommon_codepoints)]

#[allow(
    nonstandard_style,
    clippy::bool_comparison,
    clippy::cmp_owned,
    clippy::comparison_to_empty,
    clippy::disallowed_names,
    clippy::doc_lazy_continuation,
    clippy::doc_overindented_list_items,
    clippy::double_comparisons,
    clippy::eq_op,
    clippy::if_same_then_else,
    clippy::impossible_comparisons,
    clippy::int_plus_one,
    clippy::large_enum_variant,
    clippy::len_without_is_empty,
    clippy::manual_range_contains,
    clippy::needless_bool,
    clippy::new_ret_no_self,
    clippy::nonminimal_bool,
    clippy::overly_complex_bool_expr,
    clippy::redundant_comparisons,
    clippy::should_implement_trait,
    clippy::too_many_arguments,
    clippy::type_complexity,
    clippy::wrong_self_convention
)]
#[rustfmt::skip]
mod endpoint;
#[doc(hidden)]
#[rustfmt::skip]
pub mod runtime;

pub use endpoint::*;
pub use runtime::{Breach, Error, InMemory, Int, Json, JsonLines, NotANumber, Real, Transport};
