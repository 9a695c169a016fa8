//! Protocols of a given number of steps.

use fastrand::Rng;

fn offsets(steps: usize) -> impl Iterator<Item = (usize, usize, u32)> {
    let mut random = Rng::with_seed(7);
    (1..steps).map(move |i| (i, i - 1, random.u32(1..=9999)))
}

fn ping_pong(i: usize) -> &'static str {
    ["A -> B", "B -> A"][i % 2]
}

fn chain_with(steps: usize, line: impl Fn(usize, usize, u32) -> String) -> String {
    let lines = offsets(steps).map(|(i, last, k)| line(i, last, k));
    ["A -> B : { x0 | x0 > 100 }.\n".to_string()].into_iter().chain(lines).collect()
}

fn link(parties: &str, i: usize, last: usize, k: u32) -> String {
    format!("{parties} : {{ x{i} | x{i} > 100 && x{i} < x{last} + {k} }}.\n")
}

/// The reference workload: each message needs the one before.
pub(crate) fn chain(steps: usize) -> String {
    chain_with(steps, |i, last, k| link(ping_pong(i), i, last, k))
}

/// The questions of [`chain`], as one would put them to Z3 directly.
pub(crate) fn chain_script(steps: usize) -> String {
    let question = |(i, last, k)| {
        let holds = format!("(and (> x{i} 100) (< x{i} (+ x{last} {k})))");
        let stuck = format!("(push)(assert (not (exists ((x{i} Int)) {holds})))(check-sat)(pop)");
        format!("{stuck}\n(declare-const x{i} Int)(assert {holds})\n")
    };
    "(declare-const x0 Int)(assert (> x0 100))\n".to_string()
        + &offsets(steps).map(question).collect::<String>()
}

pub(crate) fn coefficients(steps: usize) -> String {
    chain_with(steps, |i, last, k| {
        format!("{} : {{ x{i} | 3 * x{i} > 300 && 2 * x{i} < 5 * x{last} + {k} }}.\n", ping_pong(i))
    })
}

pub(crate) fn violations(steps: usize) -> String {
    chain(steps)
        .lines()
        .enumerate()
        .map(|(i, line)| match i % 10 {
            9 => line.replace('+', "-") + "\n",
            _ => line.to_string() + "\n",
        })
        .collect()
}

pub(crate) fn fifty_roles(steps: usize) -> String {
    let role = |i: usize| {
        ["A".to_string(), "B".into()].get(i % 50).cloned().unwrap_or(format!("R{}", i % 50))
    };
    chain_with(steps, |i, last, k| link(&format!("{} -> {}", role(i), role(i + 1)), i, last, k))
}

/// One choice, with a message in each arm.
pub(crate) fn wide_choice(steps: usize) -> String {
    let arm = |(i, _, k)| format!("{{ x >= {i} }} l{i}: B -> A : {{ y | 0 < y < x + {k} }},\n");
    format!(
        "A -> B : {{ x | x > 0 }}.\nA -> B : (\n{})",
        offsets(steps / 2).map(arm).collect::<String>()
    )
}

/// A chain that a choice splits every few messages, 200 times.
pub(crate) fn deep_choices(steps: usize) -> String {
    let every = steps / 200;
    let text = chain_with(steps, |i, last, k| {
        let choice = format!("A -> B : ({{ x{last} < 200 }} stop: end, {{ x{last} >= 200 }} go:\n");
        let choice = if i % every == 0 { &choice } else { "" };
        choice.to_string() + &link(ping_pong(i), i, last, k)
    });
    text + "end" + &")".repeat((steps - 1) / every)
}

/// A chain with a loop around every tenth message, and a call of each loop at the end.
pub(crate) fn nested_loops(steps: usize) -> String {
    let text = chain_with(steps, |i, last, k| match i % 10 {
        0 => format!("rec L{i}<x{last}>{{ x{i} | x{i} > 100 }}.\n"),
        _ => link(ping_pong(i), i, last, k),
    });
    let call = |i| format!("again{i}: L{i}<x{} + {i}>,\n", steps - 1);
    format!("{text}A -> B : (\n{})", (10..steps).step_by(10).map(call).collect::<String>())
}
