//! The tutorial does what it says, and the example of the language page is proved.

use crate::support::*;

/// The language and the text of each fenced block.
fn blocks(page: &str) -> impl Iterator<Item = (&str, &str)> {
    page.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap())
}

/// Whether `output` is `shown`, in which a line `…` stands for any number of lines.
fn is_shown(output: &[&str], shown: &[&str]) -> bool {
    match shown {
        [] => output.is_empty(),
        ["…", rest @ ..] => (0..=output.len()).any(|skip| is_shown(&output[skip..], rest)),
        [line, rest @ ..] => output.first() == Some(line) && is_shown(&output[1..], rest),
    }
}

#[test]
fn the_tutorial_can_be_followed() {
    let (folder, mut commands) = (Folder::new(), 0);
    for (language, text) in blocks(include_str!("../../../../docs/tutorial.md")) {
        if language == "gassert" {
            // A block that starts with the protocol keeps the declarations above it.
            let old = text.starts_with("protocol").then(|| folder.read("ride.ga"));
            let kept = old.as_ref().map_or("", |old| &old[..old.find("protocol").unwrap()]);
            folder.write("ride.ga", [kept, text].concat());
            folder.run("fmt --check ride.ga").exits(0);
            continue;
        }
        for session in text.split("$ ").skip(1) {
            let (command, shown) = session.split_once('\n').unwrap();
            let output = match command.split(' ').collect::<Vec<_>>()[..] {
                ["grep", word, file] => {
                    let file = folder.read(file);
                    file.split_inclusive('\n').filter(|line| line.contains(word)).collect()
                }
                _ => {
                    let run = folder.run(command.strip_prefix("gassert ").unwrap());
                    run.out + &run.err
                }
            };
            let [lines, shown] = [&output, shown].map(|text| text.lines().collect::<Vec<_>>());
            assert!(is_shown(&lines, &shown), "{command}\n{output}");
            commands += 1;
        }
    }
    assert_eq!(commands, 8);
    let stricter = folder.read("ride.ga").replace("Rider, Driver :", "else Rider, Driver :");
    Folder::with(stricter).run("check --deny-warnings a.ga").exits(0);
}

#[test]
fn the_example_of_the_language_page_is_proved() {
    let (_, text) = blocks(include_str!("../../../../docs/language.md")).next().unwrap();
    let folder = Folder::with(text);
    folder.run("check --deny-warnings a.ga").exits(0);
    folder.run("fmt --check a.ga").exits(0);
}
