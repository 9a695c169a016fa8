use ga_check::{Action, Knowledge, Route, View};
use ga_model::NodeId;

use crate::support::{read, role, session};

/// The view, without its heading and its margin.
fn view(text: &str, name: &str) -> String {
    let source = read(text);
    let role = role(&source.file().protocols[0], name);
    let text = ga_endpoint::project(source.file(), 0, role, &session()).to_string();
    text.lines().skip(1).map(|line| &line[2..]).collect::<Vec<_>>().join("\n")
}

/// What hover says that C may rely on at the last step.
fn hover(text: &str) -> Option<String> {
    let source = read(text);
    let protocol = &source.file().protocols[0];
    let (last, role) = (NodeId(protocol.nodes.len() - 1), role(protocol, "C"));
    ga_endpoint::reliance(protocol, &Knowledge::of(protocol), last, role)
        .map(|e| protocol.print(&e))
}

/// A and B count upwards, and C gets the last number.
fn chain(length: usize) -> String {
    let steps: String =
        (1..length).map(|i| format!("A -> B : {{ x{i} | x{i} > x{} }}.\n", i - 1)).collect();
    format!(
        "A -> B : {{ x0 | x0 > 0 }}.\n{steps}B -> C : {{ y | y > x{} && y < 99999 }}",
        length - 1
    )
}

#[test]
fn what_the_receiver_does_not_know_is_eliminated() {
    let text = "A -> B : { a | a > 0 }. B -> C : { b | b > a }";
    assert_eq!(view(text, "C"), "receive (b: int) from B; rely on b > 1\nend");
    assert_eq!(hover(text).unwrap(), "b > 1");
    assert_eq!(
        view(text, "B"),
        "receive (a: int) from A; rely on a > 0\nsend (b: int) to C; guarantee b > a\nend"
    );
}

#[test]
fn only_a_receiver_relies_on_a_message() {
    assert_eq!(hover("C -> A : { x | x > 0 }"), None);
    assert_eq!(hover("C -> A : m. A -> B : { x | x > 0 }"), None);
}

#[test]
fn a_hidden_value_ties_what_the_role_knows() {
    let text = "C -> A : { n }. A -> B : { h | h >= n + 2 }. B -> C : { y | y = 2 * h }";
    assert!(view(text, "C").contains("rely on y % 2 = 0 && y >= 2 * n + 4"), "{}", view(text, "C"));
    let later = "A -> B : { h }. A -> C : { x | x = h }. B -> C : { y | y > h }";
    assert_eq!(
        view(later, "C"),
        "receive (x: int) from A\nreceive (y: int) from B; rely on y > x\nend"
    );
}

#[test]
fn a_quantifier_stays_only_where_elimination_fails() {
    let fee = "A -> B : { gross | gross >= 100 }. B -> C : { net | net = gross - gross / 20 }";
    assert_eq!(view(fee, "C"), "receive (net: int) from B; rely on net >= 95\nend");
    let square = "A -> B : { a | a > 0 }. A -> B : { b | b > a }. B -> C : { c | c = b * b }";
    assert_eq!(hover(square).unwrap(), "exists b. b * b = c && b > 1");
}

#[test]
fn the_guard_of_an_unseen_arm_is_learnt_with_the_next_message() {
    let text = "C -> A : { n }. A -> B : ({ n > 0 } l: B -> C : up, { n <= 0 } r: B -> C : down)";
    assert_eq!(
        view(text, "C"),
        "send (n: int) to A\nwait for one of\n  \
         - receive up from B; rely on n > 0\n    end\n  \
         - receive down from B; rely on n <= 0\n    end"
    );
}

#[test]
fn merged_messages_give_either_case_until_a_label_says_which() {
    let text = "A -> B : (l: B -> C : { x | x > 9 }. B -> C : big, r: B -> C : { y | y < 0 }. B -> C : small)";
    assert_eq!(
        view(text, "C"),
        "receive (x: int) from B; rely on x > 9 || x < 0\nwait for one of\n  \
         - receive big from B; rely on x > 9\n    end\n  \
         - receive small from B; rely on x < 0\n    end"
    );
}

#[test]
fn a_loop_keeps_only_the_parameters_that_the_role_can_compute() {
    let text = "A -> B : { k | k > 0 }.
        rec t<0, k>{ n, m | n >= 0 && m > 0 }.
        B -> C : { x | x = n + m }.
        C -> B : (more: t<n + 1, m>, stop: end)";
    assert_eq!(
        view(text, "C"),
        "loop t with n := 0; invariant n >= 0\nreceive (x: int) from B; rely on x > n\nchoose one of\n  \
         - send more to B\n    continue t with n := n + 1\n  - send stop to B\n    end"
    );
}

#[test]
fn a_counter_whose_turns_the_role_misses_is_hidden_from_it() {
    let text = "rec t<0>{ n }. A -> B : ({ n < 5 } more: t<n + 1>, { n >= 5 } done: B -> C : bye)";
    assert_eq!(view(text, "C"), "receive bye from B\nend");
}

#[test]
fn a_role_without_a_view_is_told_why() {
    assert_eq!(
        view("A -> B : (l: C -> B : m, r: end)", "C"),
        "no view: C cannot tell which arm A chose: \
         after `l` it must send `m` to B, and after `r` stop"
    );
}

#[test]
fn projection_follows_a_long_chain_and_hover_says_no_more_than_is_true() {
    assert!(
        view(&chain(500), "C").contains("rely on y > 500 && y < 99999"),
        "{}",
        view(&chain(500), "C")
    );
    assert_eq!(hover(&chain(20)).unwrap(), "y > 20 && y < 99999");
    assert_eq!(hover(&chain(10_000)).unwrap(), "y < 99999");
}

#[test]
fn scribble_payloads_receivers_and_shadowed_names() {
    let text = "global protocol P(role A, role B, role C) {
        key(x: int, Token, u: unit) from A to B, C;
        copy(h: int{h = x}) from A to B;
        next(x: int{x > h}) from B to C;
    }";
    assert_eq!(
        view(text, "C"),
        "receive key(x: int, Token) from A\nreceive next(x: int) from B; rely on x > x@2\nend"
    );
    assert!(view(text, "A").starts_with("send key(x: int, Token) to B and C\n"));
}

#[test]
fn the_steps_after_a_choice_stand_once_in_the_authors_names() {
    let text = "const MOST = 50. type Cents = { c | c >= 0 }. enum Speed { slow, fast }.
        record Order { qty, speed: Speed | 1 <= qty <= MOST }.
        A -> B : place { order: Order, notes: [string] | len(notes) <= MOST }.
        let goods = 10 * order.qty.
        A -> B : (
          { order.speed = slow } cash { fee: Cents | fee = 0 }:,
          else card { fee: Cents | fee = min(goods, MOST) }: B -> A : thanks
        ).
        rec t<order, notes>{ last: Order, all: [string] }.
        B -> C : ship { last, fee | last.qty > 0 }.
        C -> B : { next: Order }.
        t<next, all>";
    assert_eq!(
        view(text, "B"),
        "\
receive place(order: Order, notes: [string]) from A; rely on len(notes) <= MOST
let goods := 10 * order.qty
wait for one of
  - receive cash(fee: Cents) from A; rely on order.speed = slow && fee = 0
  - receive card(fee: Cents) from A; rely on order.speed != slow && fee = min(goods, MOST)
    send thanks to A
loop t with last := order, all := notes
send ship(last: Order, fee: Cents) to C; guarantee last.qty > 0
receive (next: Order) from C
continue t with last := next, all := all"
    );
}

#[test]
fn a_receiver_relies_on_what_holds_of_a_value_that_is_passed_on() {
    let text = "A -> B : { x | x > 0 }. B -> C : { x, y | y > x }";
    assert_eq!(view(text, "C"), "receive (x: int, y: int) from B; rely on y > x > 0\nend");
    assert_eq!(hover(text).unwrap(), "y > x > 0");
}

#[test]
fn a_role_may_hear_from_one_of_several_senders_or_from_none() {
    assert_eq!(
        view("A -> B : (l: A -> C : page, r: B -> C : page, s: end)", "C"),
        "wait for one of\n  - receive page from A\n    end\n  - receive page from B\n    end\n  - end"
    );
}

#[test]
fn optional_messages_and_further_rounds_are_not_spelt_out() {
    let text = "rec t<0>{ n }. B -> C : { x | x = n }. A -> B : (l: B -> C : extra, r:).
        B -> C : ok. A -> B : (more: t<n + 1>, done: B -> C : bye)";
    assert_eq!(
        view(text, "C"),
        "\
loop t with n := 0
receive (x: int) from B; rely on x = n
wait for one of
  - receive extra from B
  - go on
receive ok from B
wait for one of
  - continue t with n := n + 1
  - receive bye from B
    end"
    );
}

#[test]
fn a_value_that_tells_the_role_is_a_condition() {
    let text =
        "rec t. A -> B : (l: B -> C : { x | x > 0 }. t, r: B -> C : { y | y = 0 }. C -> A : bye)";
    assert_eq!(
        view(text, "C"),
        "\
loop t
receive (x: int) from B; rely on x >= 0
choose one of
  - if x = 0
    send bye to A
    end
  - if x > 0
    continue t"
    );
}

#[test]
fn a_view_has_the_inferred_invariant_that_a_role_needs() {
    let text = "A -> B : { k | k > 0 }. rec t<k>{ n }.
        A -> B : ({ n > 0 } l: C -> A : yes. t<n + 1>, { n <= 0 } r: C -> A : no)";
    assert!(view(text, "C").contains("send yes to A"), "{}", view(text, "C"));
    assert!(!view(text, "C").contains("send no"), "{}", view(text, "C"));
}

#[test]
fn the_points_and_ways_of_a_view_follow_the_machine() {
    let source = read(
        "rec t<0>{ n }. B -> C : { x | x = n }. A -> B : (more: t<n + 1>, done: B -> C : bye)",
    );
    let (file, protocol) = (source.file(), &source.file().protocols[0]);
    let view = View::of(file, 0, &Knowledge::of(protocol), Some(role(protocol, "C")), &session());
    let routes = |point: usize| {
        let routes = view.points[point].clone().flat_map(|way| view.routes(way));
        let actions = |route: Route| {
            route.through.iter().chain([&route.way]).map(|&way| view.ways[way].action).collect()
        };
        routes.map(actions).collect::<Vec<Vec<_>>>()
    };
    assert_eq!(routes(0), [[Action::Loop, Action::Receive]]);
    assert_eq!(
        routes(view.ways[1].next),
        [vec![Action::Continue, Action::Receive], vec![Action::Receive]]
    );
    assert!(view.diagnostics.is_empty() && view.lost_parameters(protocol).is_empty());
}

#[test]
fn a_reliance_has_no_quotient_that_the_author_did_not_write() {
    let text = "A -> B : { goods | goods > 20000 }.
        A -> B : { fee | fee >= 0 && fee = min(goods / 100, 500) }.
        B -> C : { amount | amount = goods + fee }";
    assert_eq!(hover(text).unwrap(), "amount > 20000");
}
