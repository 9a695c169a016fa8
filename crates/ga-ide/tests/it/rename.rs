use ga_model::apply_edits;

use crate::{GAME, SESSION, SHOP, cursor, mark, retype};

/// The new text, or the refusal.
pub(crate) fn rename(text: &str, name: &str) -> String {
    let (snapshot, offset) = cursor(text);
    ga_ide::rename(&snapshot, offset, name)
        .map_or_else(|why| why, |edits| apply_edits(snapshot.text(), &edits))
}

#[test]
fn variables_roles_and_loops() {
    assert_eq!(rename(&mark(GAME, "$0tries + 1"), "i"), GAME.replace("tries", "i"));
    assert_eq!(rename(&mark(GAME, "from Player$0"), "Élodie"), GAME.replace("Player", "Élodie"));
    assert_eq!(rename(&mark(GAME, "rec $0Round"), "Again"), GAME.replace("Round", "Again"));
    assert_eq!(rename(&mark(GAME, "rec $0Round"), "Round"), GAME);
    assert_eq!(rename(&mark(SHOP, "$0best}"), "low"), SHOP.replace("best", "low"));
    assert_eq!(rename(&mark(SESSION, "to $0B"), "Bob"), SESSION.replace('B', "Bob"));
}

#[test]
fn sibling_arms_keep_their_own_names() {
    let text = "A -> B : ( l: A -> B : { $0x | x > 0 }, r: A -> B : { x, y } )";
    assert_eq!(rename(text, "y"), "A -> B : ( l: A -> B : { y | y > 0 }, r: A -> B : { x, y } )");
}

#[test]
fn a_half_typed_file() {
    let text = retype(GAME, "{ y | y > 0 }.", "{ y | y > ");
    assert_eq!(rename(&mark(&text, "{ $0x |"), "first"), text.replace('x', "first"));
}

#[test]
fn a_clash_is_refused() {
    let refusals = [
        (
            rename(&mark(GAME, "$0y > 0"), "n"),
            "`y` to `n`: line 3 already has a variable of that name.",
        ),
        (
            rename(&mark(GAME, "$0n > 0"), "r"),
            "`n` to `r`: line 7 already has a loop parameter of that name.",
        ),
        (
            rename(&mark(GAME, "$0Server,"), "Player"),
            "`Server` to `Player`: line 1 already has a role of that name.",
        ),
        (
            rename("A -> B : m.\nB -> $0C : m", "A"),
            "`C` to `A`: line 1 already has a role of that name.",
        ),
        (
            rename("A -> B : { é }.\nB -> A : { $0y }", "e\u{301}"),
            "`y` to `e\u{301}`: line 1 already has a variable of that name.",
        ),
    ];
    for (refusal, expected) in refusals {
        assert_eq!(refusal, format!("Cannot rename {expected}"));
    }
}

#[test]
fn a_capture_is_refused() {
    let text = "A -> B : { x }.\nB -> A : { y | exists k. y = x * k }";
    let captured = "on line 2 would then mean the variable from line 2.";
    assert!(rename(&mark(text, "$0x }"), "k").ends_with(captured));
    assert!(rename(&mark(text, "exists $0k"), "x").ends_with(captured));
    assert!(
        rename(&mark(SHOP, "$0bid: int"), "best")
            .ends_with("would then mean the variable from line 5.")
    );
    assert!(
        rename("A -> B : { $0x | x > z }", "z").ends_with("capture the undeclared `z` on line 1.")
    );
}

#[test]
fn only_a_name_will_do() {
    for name in ["", "true", "two words", "1st", "x }"] {
        assert!(rename(&mark(GAME, "$0n > 0"), name).starts_with("Cannot rename `n`"), "{name}");
    }
    assert!(rename(&mark(GAME, "re$0c"), "x").starts_with("Only a variable"));
}
