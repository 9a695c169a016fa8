//! Roles that are not told of a choice: their warnings, and the quick fixes of those.

use ga_model::{Code, apply_edits};

use crate::support::{check, files, menus, session};

/// The title of each quick fix of the only warning, with the text that it leads to.
#[track_caller]
fn fixes(text: &str) -> Vec<(String, String)> {
    let [(_, menu)] = &menus(text)[..] else { panic!("{:#?}", check(text)) };
    let fixed = menu.repairs.iter().map(|fix| (fix.title.clone(), apply_edits(text, &fix.edits)));
    let fixed: Vec<_> = fixed.collect();
    fixed.iter().for_each(|(_, text)| assert_eq!(check(text), [], "{text}"));
    fixed
}

#[test]
fn each_file_gets_the_warning_of_its_first_line() {
    let codes = [Code::NotProjectable, Code::NeverTold, Code::Undecided];
    for (name, text) in files("tests/projection") {
        let result = text.split_once("Right result: ").unwrap().1;
        let expected: Vec<_> =
            codes.into_iter().filter(|code| result.starts_with(code.name())).collect();
        let found = check(&text).into_iter().map(|found| found.code);
        assert_eq!(
            found.filter(|code| codes.contains(code)).collect::<Vec<_>>(),
            expected,
            "{name}"
        );
    }
}

#[test]
fn a_role_that_waits_in_vain_is_declared_a_service_or_told() {
    let text =
        "// Trade.\n/// It is theirs.\nA -> B : (\n  ok: end,\n\n  no: B -> C : case\n) // Done.\n";
    let [service, tell] = &fixes(text)[..] else { panic!("{:?}", fixes(text)) };
    assert_eq!(service.0, "Send C nothing more: declare it a `service`");
    assert_eq!(
        service.1,
        "// Trade.\nprotocol Main(A, B, service C) {\n  /// It is theirs.\n  A -> B : (\n    \
         ok: end,\n\n    no: B -> C : case\n  ) // Done.\n}\n"
    );
    assert_eq!(tell.0, "Send `ok` from B to C on line 4 (adds 1 message)");
    let body = "{ A -> B : (ok: end, no: B -> C : case) }";
    for head in ["protocol P", "protocol P(A, B, C)"] {
        assert_eq!(
            fixes(&format!("{head} {body}"))[0].1,
            format!("protocol P(A, B, service C) {body}")
        );
    }
    let ending = fixes("const N = 1.\nA -> B : (ok: end, no: B -> C : case).\n");
    assert_eq!(ending[0].0, "Send C nothing more: declare it a `service`");
}

#[test]
fn scribble_has_no_service() {
    let text = "global protocol P(role A, role B, role C) {
        choice at A { ok() from A to B; } or { no() from A to B; case() from B to C; }
    }";
    let source = ga_syntax::Source::parse(ga_syntax::Language::Scribble, text);
    let report = ga_check::check(source.file(), &session());
    let menu = ga_repair::repairs(
        &source,
        &report,
        &report.diagnostics[0],
        &ga_repair::Kind::ALL,
        &session(),
    );
    let titles: Vec<_> = menu.repairs.into_iter().map(|fix| fix.title).collect();
    assert_eq!(titles, ["Send `ok` from B to C on line 2 (adds 1 message)"]);
}

#[test]
fn a_role_is_told_in_as_few_arms_as_will_do() {
    let added = |text: &str| {
        let (_, fixed) = fixes(text).pop().unwrap();
        fixed.matches("->").count() - text.matches("->").count()
    };
    // It must not send before it knows, so it has to hear something in both.
    assert_eq!(added("A -> B : (l: C -> B : yes, r: C -> B : no)"), 2);
    assert_eq!(added("A -> B : (l: B -> C : m, r: C -> B : n, s: B -> C : k)"), 1);
    assert_eq!(added("A -> B : (l: B -> C : m. C -> B : yes, r: B -> C : m. C -> B : no)"), 1);
    let arms: String = (0..9).map(|i| format!("l{i}: B -> C : m{i}, ")).collect();
    assert_eq!(added(&format!("A -> B : ({arms} p:, q:). B -> A : bye")), 2);
}
