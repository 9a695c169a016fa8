//! A predicate with only the brackets that the language needs means what it does with all of them.

use fastrand::Rng;

use crate::parse;

/// Loosest first.
const CONNECTIVES: [&str; 4] = ["<=>", "=>", "||", "&&"];

/// The two spellings of a predicate that stands where `level` and tighter need no brackets.
/// `last` is whether nothing follows it.
fn predicate(random: &mut Rng, level: usize, last: bool, depth: usize) -> (String, String) {
    let bracket = |text: String, needed: bool| if needed { format!("({text})") } else { text };
    match random.usize(..7) {
        _ if depth == 0 => {
            let atom = format!("a > {}", random.u8(..));
            (atom.clone(), format!("({atom})"))
        }
        0 | 1 => {
            let word = ["exists a.", "∀a."][random.usize(..2)];
            let (few, all) = predicate(random, 0, true, depth - 1);
            (bracket(format!("{word} {few}"), !last), format!("({word} {all})"))
        }
        2 => {
            let (few, all) = predicate(random, CONNECTIVES.len(), last, depth - 1);
            (format!("!{few}"), format!("(!{all})"))
        }
        form => {
            let own = form - 3;
            let (needed, count) = (own < level, if own < 2 { 2 } else { random.usize(2..=4) });
            let operand = |i: usize| {
                let (is_final, depth) = (i + 1 == count, random.usize(..depth));
                let level = if own == 1 && is_final { own } else { own + 1 };
                predicate(random, level, is_final && (last || needed), depth)
            };
            let (few, all): (Vec<_>, Vec<_>) = (0..count).map(operand).unzip();
            let connective = format!(" {} ", CONNECTIVES[own]);
            (bracket(few.join(&connective), needed), format!("({})", all.join(&connective)))
        }
    }
}

#[test]
fn operators_bind_as_documented_and_a_quantifier_extends_as_far_as_it_can() {
    for mut random in (0..1000).map(Rng::with_seed) {
        let (few, all) = predicate(&mut random, 0, true, 4);
        let [short, long] = [&few, &all].map(|text| {
            let source = parse(&format!("A -> B : {{ a | {text} }}"));
            assert_eq!(source.file().diagnostics, [], "{text}");
            source.file().protocols[0].nodes[0].predicate.clone()
        });
        assert!(short == long, "{few}\nis not\n{all}");
    }
}
