//! Checking ends, with the least counterexample, whatever the type and the size of a bound.

use fastrand::Rng;

use crate::support::check;

/// A protocol in which B is stuck only when A picks the bound itself.
fn stuck_at(ty: &str, bound: &str) -> String {
    let size = |name: &str| if ty == "string" { format!("len({name})") } else { name.into() };
    let (s, t) = (size("s"), size("t"));
    let (flag, unless) = if ty == "bool" { (", p: bool", " || !p") } else { ("", "") };
    let ty = if ty == "bool" { "int" } else { ty };
    format!(
        "A -> B : {{ s: {ty}{flag} | {s} <= {bound} }}.
         B -> A : {{ t: {ty} | {s} < {t} <= {bound}{unless} }}"
    )
}

#[test]
fn a_counterexample_is_found_at_bounds_of_every_size() {
    let mut random = Rng::with_seed(10);
    let edges = [1, 63, 64, 65, 100, 126, 127, 128, 129].map(|bound: u128| bound.to_string());
    let larger = (1..12).map(|step| random.u128(1 << (11 * step)..2 << (11 * step)).to_string());
    for bound in edges.into_iter().chain(larger).chain(["9".repeat(60)]) {
        for ty in ["int", "real", "string", "bool"] {
            let text = stuck_at(ty, &bound);
            let [diagnostic] = &check(&text)[..] else { panic!("{text}") };
            assert_eq!(diagnostic.code.name(), "temporal-satisfiability", "{text}");
            let (_, value) = &diagnostic.counterexample[0];
            let is_spelled = value.starts_with('"') && (value.len() - 2).to_string() == bound;
            assert!(is_spelled || value.contains(&bound), "{value} for {text}");
        }
    }
}
