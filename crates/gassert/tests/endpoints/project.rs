use serde_json::json;

use crate::{TWO, UNTOLD, paper, support::Folder};

#[test]
fn carol_may_rely_on_b_above_one() {
    let folder = paper("intro");
    let text = folder.run("project a.ga --role Carol").exits(0).out;
    assert_eq!(text, "role Carol\n  receive (b: int) from Bob; rely on b > 1\n  end\n");
    let receive = json!({
        "kind": "receive", "from": "Bob", "label": null, "lines": [3],
        "values": [{ "name": "b", "type": "int" }], "rely": "b > 1",
    });
    assert_eq!(
        folder.run("project a.ga --role Carol --format json").exits(0).json(),
        json!({ "protocol": null, "role": "Carol", "steps": [receive, { "kind": "end" }] })
    );
}

#[test]
fn the_methodology_never_tells_carol_that_it_is_over() {
    let json = paper("methodology").run("check --format json a.ga").json();
    let found = json["diagnostics"].as_array().unwrap().iter();
    let found: Vec<_> = found.filter(|own| own["code"] == "never-told").collect();
    let [warning] = found[..] else { panic!("{found:?}") };
    assert_eq!((&warning["role"], &warning["line"]), (&json!("Carol"), &json!(9)));
    assert_eq!(
        warning["message"],
        "Carol may wait in vain for `v2` from Bob: after `finish`, nothing more comes"
    );
}

#[test]
fn only_the_role_without_a_view_fails() {
    let folder = Folder::with(UNTOLD);
    folder.run("check a.ga").exits(0);
    assert_eq!(folder.run("project a.ga --role C").exits(1).complains("not-projectable").out, "");
    assert_eq!(folder.run("project a.ga --role B").exits(0).prints("receive m from C").err, "");
}

#[test]
fn a_view_of_a_violated_contract_comes_with_the_errors() {
    let run = paper("intro-stuck").run("project a.ga --role Bob");
    run.exits(1).prints("guarantee 3 > b > a").complains("temporal-satisfiability");
}

#[test]
fn a_misspelt_role_gets_the_list() {
    let folder = paper("intro");
    for command in ["project", "diagram", "monitor"] {
        let run = folder.run(&format!("{command} a.ga --role Karol"));
        run.exits(2).complains("there is no role `Karol`; choose Alice, Bob or Carol");
    }
}

#[test]
fn one_of_several_protocols_is_chosen_by_name_or_by_role() {
    let folder = Folder::with(TWO);
    folder.run("project a.ga --role A").exits(2).complains("choose Ask or Tell with `--protocol`");
    folder.run("project a.ga --role A --protocol Tell").exits(0).prints("send tell to C");
    folder.run("project a.ga --role B").exits(0).prints("role B of Ask");
    folder
        .run("diagram a.ga --protocol ask")
        .exits(2)
        .complains("no protocol `ask`; choose Ask or");
}
