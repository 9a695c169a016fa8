//! `check` for people, `knows`, and what all commands share.

use crate::support::*;

/// `count` violations, each with a role and a variable of its own.
fn violations(count: usize) -> String {
    (0..count)
        .map(|i| format!("A -> B : {{ a{i} }}.\nC -> B : {{ c{i} | c{i} > a{i} }}.\n"))
        .collect()
}

#[test]
fn a_sound_file_is_proved() {
    let run = Folder::with(SOUND).run("check a.ga").exits(0);
    assert_eq!((&*run.out, &*run.err), ("proved: no errors in 1 file\n", ""));
}

#[test]
fn a_warning_alone_passes_unless_it_is_denied() {
    let folder = Folder::with("A -> B : { x | x > 0 }.\nB -> A : ( yes: end, { x < 0 } no: end )");
    let run = folder.run("check a.ga").exits(0).prints("passed: no errors and 1 warning in 1 file");
    assert!(!run.out.contains("proved"));
    let denied = "failed: no errors and 1 warning in 1 file; warnings are denied";
    folder.run("check --deny-warnings a.ga").exits(1).prints(denied);
    folder.run("check --deny-warnings --format json a.ga").exits(1);
    Folder::with(SOUND).run("check --deny-warnings a.ga").exits(0);
}

#[test]
fn undecided_is_not_a_pass_and_hides_no_error() {
    let folder = Folder::with(HARD);
    folder.run("check --timeout 1000 a.ga").exits(3).prints("not proved: 1 undecided question");
    folder.run("fix --timeout 1000 a.ga").exits(3).prints("not proved");
    folder.write("b.ga", UNSEEN);
    folder.run("check --timeout 1000 .").exits(1).prints("1 error and 1 undecided question");
}

#[test]
fn an_unreadable_file_is_named_and_the_others_are_checked() {
    let run = Folder::with(STUCK).run("check missing.ga a.ga").exits(2);
    assert_eq!(run.err, "error: cannot read missing.ga: no such file or directory\n");
    run.prints("incomplete: 1 error in 1 file; 1 other path could not be read");
}

#[test]
fn wrong_usage_exits_with_2() {
    let folder = Folder::with(SOUND);
    for args in ["", "check", "check --jobs 0 a.ga", "check --timeout x a.ga", "explain sintax"] {
        assert_eq!(folder.run(args).exits(2).out, "");
    }
    folder.run("fix --only lyft a.ga").exits(2).complains("lift");
}

#[test]
fn standard_input_can_be_either_language() {
    let folder = Folder::new();
    folder.pipe("check -", STUCK).exits(1).prints("--> <stdin>:2:16");
    let scribble = "global protocol P(role A, role B) { M(x: int{x > 0}) from A to B; }";
    folder.pipe("check --language scribble -", scribble).exits(0);
    folder.pipe("check -", scribble).exits(1).prints("error[syntax]");
}

#[test]
fn folders_come_in_a_fixed_order_with_each_file_once() {
    let folder = Folder::new();
    let names: Vec<_> = (0..40).map(|i| format!("d{}/{i:02}.ga", i / 10)).collect();
    for (index, name) in names.iter().enumerate() {
        // The first takes longest.
        let padding = if index == 0 { "A -> B : ping.\n".repeat(2000) } else { String::new() };
        folder.write(name, padding + UNSEEN);
    }
    for jobs in [1, 8] {
        let run = folder.run(&format!("check --format json --jobs {jobs} . d1/10.ga"));
        assert_eq!(run.exits(1).each("file"), names);
    }
}

#[test]
fn a_folder_gives_only_protocols_that_are_not_hidden_or_ignored() {
    let folder = Folder::new();
    for name in ["UPPER.GA", "notes.txt", ".hidden/a.ga", "build/a.ga"] {
        folder.write(name, UNSEEN);
    }
    folder.write(".git/HEAD", "");
    folder.write(".gitignore", "build\n");
    // This one is not shared, so it must not count.
    folder.write(".git/info/exclude", "UPPER.GA\n");
    assert_eq!(folder.run("check --format json .").each("file"), ["UPPER.GA"]);
    assert_eq!(folder.run("check --format json build notes.txt").each("file").len(), 2);
    folder.run("check .git").exits(2).complains("there is no .ga, .nuscr or .scr file in .git");
}

#[cfg(unix)]
#[test]
fn linked_folders_are_checked_once_and_a_broken_link_is_mentioned() {
    let folder = Folder::new();
    for name in ["top/z/a.ga", "common/b.ga"] {
        folder.write(name, UNSEEN);
    }
    for (link, target) in [
        ("top/linked", "../common"),
        ("top/again", "z"),
        ("top/z/up", ".."),
        ("common/back", "../top"),
        ("top/gone", "../nowhere"),
        ("top/.#a.ga", "the lock of an editor"),
    ] {
        std::os::unix::fs::symlink(target, folder.path(link)).unwrap();
    }
    let run = folder.run("check --format json top").exits(1);
    assert_eq!(run.each("file"), ["top/linked/b.ga", "top/z/a.ga"]);
    assert_eq!(run.err, "note: top/gone is a link to nowhere, so it is left out\n");
}

#[test]
fn the_best_fix_is_shown_for_the_first_five_violations() {
    let fixes = |run: Run| run.exits(1).out.matches("= fix: ").count();
    assert_eq!(fixes(Folder::with(violations(7)).run("check a.ga")), 5);
    assert_eq!(fixes(Folder::with(UNSEEN).run("check a.ga")), 1);
    assert!(fixes(Folder::with(UNSEEN).run("check --fixes a.ga")) > 1);
}

#[test]
fn a_hundred_errors_are_printed_and_all_are_counted() {
    let folder = Folder::with(violations(130));
    let run = folder.run("check a.ga").prints("a.ga has 30 more errors").prints("130 errors");
    assert_eq!(run.out.matches("error[").count(), 100);
    assert_eq!(folder.run("check --format json a.ga").each("code").len(), 130);
}

#[test]
fn a_long_line_is_cut_around_the_marks() {
    let filler = "é".repeat(5000);
    let text = format!("/* {filler} */ A -> B : {{ x | x > missing }} /* {filler} */");
    let run = Folder::with(text).run("check a.ga").prints("--> a.ga:1:5027");
    let lines: Vec<Vec<char>> = run.out.lines().map(|line| line.chars().collect()).collect();
    assert!(lines.iter().all(|line| line.len() < 200), "{}", run.out);
    let marks = lines.iter().position(|line| line.contains(&'^')).unwrap();
    let above = lines[marks - 1].iter().zip(&lines[marks]).filter(|(_, mark)| **mark == '^');
    assert_eq!(above.map(|(c, _)| c).collect::<String>(), "missing");
}

#[test]
fn control_characters_never_reach_the_terminal() {
    let folder = Folder::new();
    folder.write("\x1b[2J.ga", "A -> B : { x | x > y } // \x1b[2J \u{9b}2J \u{202e}\n");
    let run = folder.run("check .").exits(1).prints("// ␛[2J").prints("--> ␛[2J.ga");
    assert!(!run.out.contains(['\x1b', '\u{9b}', '\u{202e}']));
}

#[test]
fn no_damage_to_a_file_upsets_the_printing() {
    const PIECES: [&str; 12] = [
        "\r",
        "\n",
        "\r\n",
        "\t",
        "😀",
        "e\u{301}",
        "{",
        "(",
        "\"",
        "/*",
        "\u{2028}",
        "\n\n\n\n\n",
    ];
    let folder = Folder::new();
    let mut random = fastrand::Rng::with_seed(1);
    for index in 0..300 {
        let mut text: Vec<_> = [UNSEEN, STUCK][index % 2].chars().map(String::from).collect();
        text.truncate(random.usize(20..100));
        for _ in 0..random.usize(1..5) {
            let piece = PIECES[random.usize(..PIECES.len())].repeat([1, 1, 1, 90][index % 4]);
            text.insert(random.usize(..=text.len()), piece);
        }
        folder.write(&format!("{index}.ga"), text.concat());
    }
    let expected = folder.run("check --format json .").each("code").len();
    assert_eq!(folder.run("check .").exits(1).out.matches("--> ").count(), expected);
}

#[test]
fn knows_prints_a_table_and_reports_only_slips() {
    insta::assert_snapshot!(Folder::with(UNSEEN).run("knows a.ga").exits(0).out);
    Folder::with(UNSEEN).run("knows --markdown a.ga").exits(0).prints("| ");
    Folder::with("A -> B : { x }.\nB ->").run("knows a.ga").exits(1).complains("error[syntax]");
}

#[test]
fn the_version_names_z3() {
    Folder::new().run("--version").exits(0).prints(env!("CARGO_PKG_VERSION")).prints("(Z3 ");
}

#[test]
fn completions_know_the_flags() {
    for shell in ["bash", "zsh", "fish"] {
        Folder::new().run(&format!("completions {shell}")).exits(0).prints("interactive");
    }
}
