//! Every way in which a barred role can come to hold a secret, and some that only look like one.

use crate::tests::marked;

#[test]
fn a_value_that_must_equal_the_secret_is_a_copy() {
    marked(
        "A -> B : { n | n > 0 }.
         secret n from B, C.  //~ secret-disclosed
         A -> C : { above | above > n }.
         A -> C : { shifted | shifted = n + 1 }.
         A -> C : { wide: real | wide = n }.  //~ secret-disclosed
         C -> A : { back | back = shifted - 1 }  //~ secret-disclosed",
    );
}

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

#[test]
fn passing_a_secret_on_discloses_it() {
    marked(
        "A -> B : { n, m }.
         B -> C : early { n }.
         secret n from C.  //~ secret-disclosed
         secret m from C, D.
         let twice = 2 * m.
         B -> D : { twice }.
         B -> C : late { m }  //~ secret-disclosed",
    );
}

#[test]
fn a_role_may_come_to_compute_a_secret_let() {
    marked(
        "A -> B : { price, fee }.
         let total = price + fee.
         secret total from C.
         B -> C : { price }.
         B -> C : { fee }  //~ secret-disclosed",
    );
}

#[test]
fn a_copy_in_one_arm_is_a_copy_after_the_choice() {
    marked(
        "A -> B : { n }.
         secret n from C.
         B -> A : (same { v | v = n }:, other { v | v = 0 }:).
         B -> A : (more { w | w = v + 1 }:, less { w | w = v - 1 }:).
         B -> C : { near | near > w }.
         B -> C : { back | back = w - 1 }  //~ secret-disclosed",
    );
}

#[test]
fn a_secret_in_one_arm_holds_after_the_choice_for_that_arm_alone() {
    let protocol = |first: &str, second: &str, mark: &str| {
        marked(&format!(
            "A -> B : {{ n }}.
             B -> A : (
               one {{ v | v = {first} }}: secret n from C. A -> B : noted,
               two {{ v | v = {second} }}:
             ).
             B -> C : {{ v }}  {mark}"
        ));
    };
    protocol("n", "0", "//~ secret-disclosed");
    protocol("0", "n", "");
}

#[test]
fn a_member_or_a_length_is_no_copy_of_a_number() {
    marked(
        "enum Side { buy, sell }.
         A -> B : { side: Side, items: [int] | side = buy && len(items) = 0 }.
         secret side from C.
         secret items from C.
         B -> C : { zero, others: [int] | zero = 0 && len(others) = len(items) }",
    );
}

#[test]
fn each_field_of_a_secret_record_is_secret() {
    marked(
        "record Card { number, pin }.
         A -> B : { card: Card }.
         secret card from C.
         B -> C : { code | code = card.pin }.  //~ secret-disclosed
         B -> C : { card }  //~ secret-disclosed",
    );
}

#[test]
fn a_field_that_the_contract_fixes_is_no_secret() {
    marked(
        "record Login { password: string, attempt }.
         A -> B : { login: Login | login.attempt = 1 }.
         secret login from C.
         B -> C : { version | version = 1 }",
    );
}
