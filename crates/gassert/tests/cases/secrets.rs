//! Every way in which a barred role can come to hold a secret, and some that only look like one.

use crate::verdicts::marked;

#[test]
fn a_copy_above_the_line_counts() {
    marked(
        "A -> B : { n }.
         B -> C : { k | k = n }.  //~ secret-disclosed
         B -> C : { above | above > n }.
         secret n from C.
         end",
    );
    marked(
        "A -> C : { c }.  //~ secret-disclosed
         A -> B : { n: real | n = c }.
         secret n from C.
         end",
    );
}

#[test]
fn a_right_guess_is_no_copy() {
    marked(
        "A -> B : { n }.
         secret n from C.
         C -> B : { guess }.
         B -> C : ({ guess = n } right: end, { guess != n } wrong: end)",
    );
}

#[test]
fn a_loop_parameter_holds_the_secret_for_a_round() {
    marked(
        "A -> B : { n }.
         secret n from C.
         rec L<n>{ i }.
         B -> C : { k | k = i }.  //~ secret-disclosed
         L<i + 1>",
    );
    marked(
        "rec L<0, 0>{ last, before }.
         A -> B : { n }.
         secret n from C.
         B -> C : { k | k = before }.  //~ secret-disclosed
         L<n, last>",
    );
}

#[test]
fn a_parameter_that_is_sent_only_in_other_rounds_is_no_copy() {
    marked(
        "A -> B : { n }.
         secret n from C.
         rec L<n, true>{ i, first: bool }.
         B -> C : (
           { first } wait: L<0, false>,
           { !first } tell: B -> C : { k | k = i }. L<i + 1, false>
         )",
    );
}
