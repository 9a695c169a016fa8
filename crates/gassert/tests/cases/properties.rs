//! Verdicts and repairs of random protocols, against the list of all their states.

use std::collections::{BTreeMap, BTreeSet};

use ga_model::{Code, Diagnostic, NodeId, apply_edits};
use ga_repair::Kind;

use crate::{
    generate,
    oracle::{self, Meaning},
    support::{
        parse,
        written::{amend, check, menus},
    },
};

fn meaning(text: &str) -> Meaning {
    let source = parse(text);
    assert_eq!(source.file().diagnostics, [], "{text}");
    oracle::meaning(&source.file().protocols[0])
}

fn violation(meaning: &Meaning, diagnostic: &Diagnostic) -> (String, Option<String>) {
    (meaning.names[diagnostic.sites[0].node.0].clone(), diagnostic.variable.clone())
}

#[test]
fn verdicts_equal_enumeration() {
    let (mut sound, mut broken) = (0, 0);
    for text in (0..250).map(|seed| generate::protocol(seed, true)) {
        let (truth, found) = (meaning(&text), check(&text));
        let errors = found.iter().filter(|d| d.is_error());
        assert_eq!(
            errors.map(|d| violation(&truth, d)).collect::<BTreeSet<_>>(),
            truth.violations,
            "{text}"
        );
        *(if truth.violations.is_empty() { &mut sound } else { &mut broken }) += 1;

        let source = parse(&text);
        let protocol = &source.file().protocols[0];
        let above =
            |id: NodeId| protocol[id].parent.map(|parent| &truth.states[&truth.names[parent.0]]);
        let is_dead = |&id: &_| {
            protocol.choice_of(id).is_some()
                && truth.states[&truth.names[id.0]].is_empty()
                && above(id).is_some_and(|states| !states.is_empty())
        };
        let warned =
            found.iter().filter(|d| d.code == Code::UnreachableBranch).map(|d| d.sites[0].node);
        assert_eq!(
            warned.collect::<Vec<_>>(),
            protocol.ids().filter(is_dead).collect::<Vec<_>>(),
            "{text}"
        );

        for diagnostic in found.iter().filter(|d| !d.counterexample.is_empty()) {
            let shown = |state: &BTreeMap<String, i64>| {
                diagnostic
                    .counterexample
                    .iter()
                    .all(|(name, value)| state[name].to_string() == *value)
            };
            assert!(above(diagnostic.sites[0].node).unwrap().iter().any(shown), "{text}");
        }
    }
    assert!(sound > 5 && broken > 100, "{sound} sound and {broken} broken");
}

/// Protocols in which every node can be reached, as in those that people write.
fn passable(seed: u64) -> impl Iterator<Item = String> {
    let all = (seed..).map(|seed| generate::protocol(seed, true));
    all.filter(|text| meaning(text).states.values().all(|states| !states.is_empty()))
}

/// Rules 2 and 3, and that there is no new violation. Returns the nodes that are cut off.
fn lost_nodes(old: &Meaning, new: &Meaning, story: &str) -> Vec<String> {
    assert!(new.violations.is_subset(&old.violations), "a new violation: {story}");
    assert!(old.states.keys().eq(new.states.keys()), "other nodes: {story}");
    for (node, before) in &old.states {
        let known: BTreeSet<_> = before.iter().collect();
        for state in &new.states[node] {
            let mut original = state.clone();
            original.retain(|name, _| !name.contains('_'));
            assert!(known.contains(&original), "a new run {state:?} at {node}: {story}");
        }
    }
    let lost = old
        .states
        .iter()
        .filter(|(node, before)| !before.is_empty() && new.states[*node].is_empty());
    lost.map(|(node, _)| node.clone()).collect()
}

#[test]
fn every_offered_repair_obeys_the_rules() {
    let mut kinds = Vec::new();
    for text in passable(1000).take(70) {
        let old = meaning(&text);
        for (diagnostic, menu) in menus(&text) {
            assert!(
                menu.repairs.len() <= 5 && menu.repairs.is_empty() != menu.why_not.is_empty(),
                "{text}"
            );
            let mut results = BTreeSet::new();
            for repair in menu.repairs {
                let repaired = apply_edits(&text, &repair.edits);
                let (new, title) = (meaning(&repaired), &repair.title);
                let story = format!("{title}\n{text}\n\n{repaired}");
                let lost = lost_nodes(&old, &new, &story);
                let named = title.split_once("cuts off").map_or("", |(_, arms)| arms);
                assert_eq!(lost.is_empty(), named.is_empty(), "{story}");
                assert!(
                    lost.iter().filter(|node| node.starts_with('l')).all(|arm| named.contains(arm)),
                    "{story}"
                );
                assert!(
                    !diagnostic.is_error()
                        || !new.violations.contains(&violation(&old, &diagnostic)),
                    "{story}"
                );
                assert!(title.to_lowercase().starts_with(repair.kind.name()), "{story}");
                assert!(
                    !repair.preferred || (lost.is_empty() && !title.contains("discloses")),
                    "{story}"
                );
                assert!(!repaired.contains("true &&") && !repaired.contains("exists"), "{story}");
                assert!(results.insert(repaired), "offered twice: {story}");
                kinds.push(repair.kind);
            }
        }
    }
    assert!(Kind::ALL.iter().all(|kind| kinds.contains(kind)), "only {kinds:?}");
}

#[test]
fn amending_obeys_the_rules() {
    let mut complete = 0;
    for text in passable(2000).take(40) {
        let amendment = amend(&text, &Kind::ALL);
        let amended = amendment.source.text();
        let (old, new) = (meaning(&text), meaning(amended));
        let story = format!("{text}\n\n{amended}");
        assert_eq!(lost_nodes(&old, &new, &story), [""; 0], "{story}");
        assert_eq!(
            amendment.remaining.iter().filter(|d| d.is_error()).count(),
            new.violations.len(),
            "{story}"
        );
        assert!(!old.violations.is_empty() || amended == text, "{story}");
        let warns = |found: &[Diagnostic]| found.iter().any(|d| d.code == Code::NotProjectable);
        assert!(warns(&check(&text)) || !warns(&amendment.remaining), "{story}");
        complete += usize::from(new.violations.is_empty() && !old.violations.is_empty());
    }
    assert!(complete > 10, "{complete}");
}

/// Long chains are judged from a few facts at a time, which must not change the verdict.
#[test]
fn verdicts_on_long_chains_equal_those_from_all_facts() {
    let session = crate::support::session();
    let mut stuck = 0;
    for seed in 0..6 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut text = "A -> B : { x0 | 0 <= x0 <= 9 }.\n".to_string();
        for i in 1..60 {
            let (back, low, high) =
                (random.usize(1..=i.min(3)), random.i32(-2..=1), random.i32(1..=3));
            let (earlier, last) = (i - back, i - 1);
            let extra =
                [format!("x{i} < x0 + {}", 2 * i), format!("x{i} % 2 = 0"), format!("x{i} > -{i}")];
            let extra =
                extra.get(random.usize(..12)).map_or(String::new(), |part| format!(" && {part}"));
            let upper = if random.usize(..5) == 0 { earlier } else { last };
            text += &format!(
                "A -> B : {{ x{i} | x{last} + {low} <= x{i} <= x{upper} + {high}{extra} }}.\n"
            );
        }
        let source = parse(&text);
        let protocol = &source.file().protocols[0];
        let is_stuck = |&id: &_| {
            let facts: Vec<_> =
                ga_check::facts(protocol, id).into_iter().map(|fact| fact.expr).collect();
            !session.implies(&facts, &ga_check::requirement(protocol, id)).unwrap()
        };
        let expected: Vec<_> = protocol.ids().filter(is_stuck).collect();
        assert_eq!(
            check(&text).iter().map(|d| d.sites[0].node).collect::<Vec<_>>(),
            expected,
            "{text}"
        );
        stuck += expected.len();
    }
    assert!(stuck > 10, "{stuck}");
}

#[test]
fn a_first_look_beside_an_edit_finds_only_what_the_whole_check_does() {
    let mut found = 0;
    for text in (3000..3080).map(|seed| generate::protocol(seed, true)) {
        let all = check(&text);
        let nearby =
            ga_check::check_nearby(parse(&text).file(), text.len() / 3, &crate::support::session());
        assert!(nearby.iter().all(|diagnostic| all.contains(diagnostic)), "{text}");
        found += nearby.len();
    }
    assert!(found > 10, "{found}");
}
