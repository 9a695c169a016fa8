//! Every code has an explanation, whose examples are true and are kept as snapshots.

use ga_model::Code;

use crate::support::*;

#[test]
fn the_first_example_gets_the_code_and_the_second_nothing() {
    for code in Code::ALL.map(Code::name) {
        let folder = Folder::new();
        let explanation = folder.run(&format!("explain {code}")).exits(0).out;
        let examples: Vec<_> = explanation.split("```").skip(1).step_by(2).collect();
        let [wrong, right] = examples[..] else { panic!("{code} needs two examples") };
        let check = |example: &str, flags: &str| {
            let (language, text) = example.split_once('\n').unwrap();
            let file = if language == "ga" { "a.ga" } else { "a.nuscr" };
            folder.write(file, text);
            (text.to_string(), folder.run(&format!("check {flags} {file}")))
        };

        assert_eq!(check(right, "--format json").1.each("message"), [""; 0], "{code}");
        let (text, run) = check(wrong, "");
        assert_eq!(run.out.matches("--> ").count(), 1, "{}", run.out);
        let run = run.prints(&format!("[{code}]: "));
        // Whether the solver gives up or runs out of time depends on its version and the machine.
        let before_reason = run.out.split(" the solver ").next().filter(|_| code == "undecided");
        insta::assert_snapshot!(code, format!("{text}\n{}", before_reason.unwrap_or(&run.out)));
    }
}

#[test]
fn without_a_code_all_are_listed() {
    let run = Folder::new().run("explain").exits(0);
    let listed: Vec<_> = run.out.lines().map(|line| line.split(' ').next().unwrap()).collect();
    assert_eq!(listed, Code::ALL.map(Code::name));
}
