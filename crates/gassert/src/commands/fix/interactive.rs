//! `gassert fix --interactive`: show a violation and its repairs, let the architect pick, repeat.

use std::io::{self, BufRead, IsTerminal};

use ga_model::{Code, Diagnostic, TextEdit, apply_edits};
use ga_repair::{Offer, Standing};
use ga_smt::Session;
use ga_syntax::Source;

use super::{Args, Outcome};
use crate::{
    files::Input,
    output::{BOLD, Stream, visible},
    report::{Finding, diff, human},
    status::{Failure, Result},
};

pub(crate) struct Dialogue<'a> {
    stream: Stream,
    args: &'a Args,
    session: Session,
    /// Whether the architect has quit, for the remaining files too.
    over: bool,
}

enum Answer {
    Pick(usize),
    Skip,
    AmendAll,
    Undo,
    Quit,
}

#[derive(Clone)]
struct State {
    source: Source,
    steps: Vec<Offer>,
    /// Violations that were skipped or have no repair, each with why, if it has none.
    passed: Vec<(Place, Vec<String>)>,
}

/// Enough to know a violation again after edits elsewhere.
type Place = (usize, Code, Option<String>, Option<String>);

fn place(diagnostic: &Diagnostic) -> Place {
    (diagnostic.span.start, diagnostic.code, diagnostic.role.clone(), diagnostic.variable.clone())
}

impl<'a> Dialogue<'a> {
    pub(crate) fn new(stream: Stream, args: &'a Args, session: Session) -> Dialogue<'a> {
        Dialogue { stream, args, session, over: false }
    }

    pub(crate) fn amend(&mut self, input: &Input) -> Result<Outcome> {
        let mut state = State { source: input.source.clone(), steps: vec![], passed: vec![] };
        let mut history = Vec::new();
        loop {
            let report = ga_check::check(state.source.file(), &self.session);
            let open = report.diagnostics.iter().filter(|diagnostic| {
                ga_repair::is_repairable(diagnostic.code) && state.why_passed(diagnostic).is_none()
            });
            let next = open.min_by_key(|diagnostic| !diagnostic.is_error());
            let Some(diagnostic) = next.filter(|_| !self.over) else {
                return Ok(state.into_outcome(report.diagnostics));
            };
            let menu = ga_repair::repairs(
                &state.source,
                &report,
                diagnostic,
                self.args.kinds(),
                &self.session,
            );
            let (mut offers, mut why_not) = (menu.offers(), menu.why_not);
            offers.retain(|offer| !self.args.cautious || offer.standing != Standing::Drastic);
            if offers.is_empty() {
                if !menu.repairs.is_empty() {
                    why_not.push("its repairs are drastic, so `--cautious` leaves them out".into());
                }
                state.passed.push((place(diagnostic), why_not));
                continue;
            }

            self.show(&input.name, &state.source, diagnostic, &offers)?;
            match self.ask(offers.len(), !history.is_empty())? {
                Answer::Pick(index) => {
                    history.push(state.clone());
                    state.apply(&offers[index]);
                }
                Answer::Skip => {
                    history.push(state.clone());
                    state.passed.push((place(diagnostic), Vec::new()));
                }
                Answer::AmendAll => {
                    let rest = self.args.amend(&state.source, &self.session, &|_| {});
                    return Ok(Outcome { steps: [state.steps, rest.steps].concat(), ..rest });
                }
                Answer::Undo => state = history.pop().unwrap_or(state),
                Answer::Quit => self.over = true,
            }
        }
    }

    pub(crate) fn confirm_writing(&self, name: &str) -> Result<bool> {
        loop {
            match self.prompt(&format!("Write {}? [y/n]", visible(name)))?.as_deref() {
                Some("y" | "yes") => return Ok(true),
                Some("n" | "no") | None => return Ok(false),
                Some(_) => {}
            }
        }
    }

    fn show(
        &self,
        name: &str,
        source: &Source,
        diagnostic: &Diagnostic,
        offers: &[Offer],
    ) -> Result<()> {
        let finding = Finding::from(diagnostic.clone());
        let mut text = human::render(self.stream, name, source.file(), &[finding]);
        for (index, offer) in offers.iter().enumerate() {
            text += &human::entry(self.stream, index + 1, offer);
            let repaired = apply_edits(source.text(), &offer.edits);
            text += &diff::preview(self.stream, source.text(), &repaired);
        }
        self.stream.print(&(text + "\n"))
    }

    fn ask(&self, repairs: usize, can_undo: bool) -> Result<Answer> {
        let numbers = if repairs == 1 { "1".into() } else { format!("1-{repairs}") };
        let undo = if can_undo { ", [u]ndo" } else { "" };
        let question = format!("Repair [{numbers}], [s]kip, [a]mend all the rest{undo} or [q]uit?");
        loop {
            return Ok(match self.prompt(&question)?.as_deref() {
                Some("s" | "skip") => Answer::Skip,
                Some("a" | "amend" | "all") => Answer::AmendAll,
                Some("u" | "undo") if can_undo => Answer::Undo,
                Some("q" | "quit") | None => Answer::Quit,
                Some(other) => match other.parse() {
                    Ok(number) if (1..=repairs).contains(&number) => Answer::Pick(number - 1),
                    _ => continue,
                },
            });
        }
    }

    /// The answer in lower case, or `None` at the end of the input.
    fn prompt(&self, question: &str) -> Result<Option<String>> {
        self.stream.print(&(self.stream.paint(BOLD, question) + " "))?;
        let mut line = Vec::new();
        let read = io::stdin().lock().read_until(b'\n', &mut line);
        let read = read.map_err(|error| Failure::cannot("read your answer", error))?;
        let answer = String::from_utf8_lossy(&line).trim().to_lowercase();
        // A terminal has shown the answer and its line end already.
        let echoed = read > 0 && io::stdin().is_terminal();
        self.stream.print(&if echoed { "\n".into() } else { visible(&answer) + "\n\n" })?;
        Ok((read > 0).then_some(answer))
    }
}

impl State {
    fn why_passed(&self, diagnostic: &Diagnostic) -> Option<&Vec<String>> {
        let wanted = place(diagnostic);
        self.passed.iter().find(|(place, _)| *place == wanted).map(|(_, why)| why)
    }

    fn apply(&mut self, offer: &Offer) {
        self.source = self.source.edited(&offer.edits);
        self.steps.push(offer.clone());
        // What had no repair may have one now.
        self.passed.retain(|(_, why_not)| why_not.is_empty());
        for ((offset, ..), _) in &mut self.passed {
            *offset = shift(*offset, &offer.edits);
        }
    }

    fn into_outcome(self, mut remaining: Vec<Diagnostic>) -> Outcome {
        for diagnostic in &mut remaining {
            let why_not = self.why_passed(diagnostic).cloned();
            diagnostic.notes.extend(why_not.into_iter().flatten());
        }
        Outcome { source: self.source, steps: self.steps, to_review: 0, remaining }
    }
}

/// Where the text at `offset` is after the edits.
fn shift(offset: usize, edits: &[TextEdit]) -> usize {
    let before = edits.iter().filter(|edit| edit.span.end <= offset);
    before.fold(offset, |moved, edit| moved + edit.text.len() - edit.span.range().len())
}
