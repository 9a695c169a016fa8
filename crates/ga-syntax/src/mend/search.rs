//! Chooses the fix for one error: the one that lets the parser get furthest, and of those the
//! cheapest.

use std::{cmp::Reverse, ops::Range};

use rustc_hash::FxHashSet;

use super::{
    Dialect, Fix, LookAlike, Reason, Token,
    stack::{Stack, Stacks},
};

/// How many tokens before the error the slip may lie.
const LOOK_BACK: usize = 16;
/// How many tokens after the error's line a fix is tried on.
const LOOK_AHEAD: usize = 12;
/// How many tokens of a long line count as the error's line.
const LONGEST_LINE: usize = 60;
/// How many ways to finish a line are tried, and how many to finish the file.
const LINE_ENDINGS: usize = 150;
const FILE_ENDINGS: usize = 50_000;
/// How many tokens back an unclosed bracket is looked for.
const LONGEST_BLOCK: usize = 5_000;

// The costs of fixes. Most slips are at the end of a line.
const SURE_LOOK_ALIKE: usize = 1;
const ADD_AT_LINE_END: usize = 2;
const ADD: usize = 3;
const OTHER_LOOK_ALIKE: usize = 4;
const DROP: usize = 5;
// A line that is indented further goes on with the one above, and other lines do not.
const JOIN_LINES: usize = 3;
const PART_LINES: usize = 6;

pub(super) struct Search<'a, 'd, D> {
    pub stacks: &'a mut Stacks<'d, D>,

    pub tokens: &'a [Token<'a>],
    /// The first token that a fix may touch.
    pub floor: usize,
    /// The stack before each token from `floor` up to the one that does not fit.
    pub before: &'a [Stack],
}

struct Trial {
    fix: Fix,
    /// The first token that does not fit after the fix.
    reach: usize,
    cost: usize,
}

impl<D: Dialect> Search<'_, '_, D> {
    pub(crate) fn best(&mut self) -> Option<Fix> {
        let error = self.error();
        let last = self.tokens.len() - 1;
        let line = (error + 1..last).take(LONGEST_LINE);
        let line_end = error + 1 + line.take_while(|&at| !self.tokens[at].starts_line).count();
        let horizon = (line_end + LOOK_AHEAD).min(last + 1);
        // A line that only has the wrong start may have a slip of its own further on.
        let goal = if self.tokens[error].starts_line { line_end.min(error + 4) } else { line_end };
        let near = error.saturating_sub(LOOK_BACK).max(self.floor)..error + 1;

        let mut trials = Vec::new();
        for at in near.clone() {
            self.try_one_token(at, horizon, &mut trials);
        }
        if !trials.iter().any(|trial| trial.reach == horizon && trial.cost <= ADD_AT_LINE_END) {
            for at in near.clone() {
                self.try_to_finish(at, horizon, &mut trials);
            }
        }
        trials.retain(|trial| trial.reach >= goal);
        if trials.is_empty() {
            for next in error + 1..=line_end.min(last) {
                let dropping = fix(error..next, &[], Reason::Search);
                self.try_endings(dropping, DROP * (next - error), horizon, &mut trials);
            }
        }
        for trial in &mut trials {
            trial.cost += JOIN_LINES * self.joined_lines(near.start, &trial.fix);
        }
        let rank =
            |trial: &Trial| (Reverse(trial.reach), trial.cost, Reverse(trial.fix.dropped.start));
        match trials.into_iter().min_by_key(rank) {
            Some(trial) => Some(self.follow_indentation(&trial, horizon).unwrap_or(trial.fix)),
            None if error < last => Some(fix(error..line_end, &[], Reason::Search)),
            None => self.finish_file(Reason::Search),
        }
    }

    pub(crate) fn give_up(&mut self) -> Option<Fix> {
        self.finish_file(Reason::TooMany)
    }

    fn finish_file(&mut self, reason: Reason) -> Option<Fix> {
        let (error, last) = (self.error(), self.tokens.len() - 1);
        let mut endings = self.endings(self.stack(error), FILE_ENDINGS).into_iter();
        let (_, added) =
            endings.find(|(end, _)| self.stacks.take(*end, &self.tokens[last]).is_some())?;
        Some(fix(error..last, &added, reason))
    }

    fn error(&self) -> usize {
        self.floor + self.before.len() - 1
    }

    fn stack(&self, at: usize) -> Stack {
        self.before[at - self.floor]
    }

    /// Tries to add a token before `at`, to drop the one there, and to take it for another.
    fn try_one_token(&mut self, at: usize, horizon: usize, trials: &mut Vec<Trial>) {
        let mut fixes = self.look_alikes(at);
        for &token in D::ENDINGS.iter().chain(D::OMISSIONS) {
            let cost = self.cost_of_adding(at, &[token]);
            fixes.extend(cost.map(|cost| (fix(at..at, &[token], Reason::Search), cost)));
        }
        if at + 1 < self.tokens.len() {
            let token = self.tokens[at];
            let is_twin = |last: &Token| last.text == token.text && last.span().end == token.start;
            let is_doubled = self.tokens[..at].last().is_some_and(is_twin);
            let cost = if self.is_lone_closer(at) || is_doubled {
                ADD_AT_LINE_END
            } else {
                DROP + usize::from(token.is_word)
            };
            fixes.push((fix(at..at + 1, &[], Reason::Search), cost));
        }
        for (fix, cost) in fixes {
            if let Some(stack) = self.stacks.add(self.stack(at), &fix.added) {
                let reach = self.reach(stack, fix.dropped.end, horizon);
                trials.push(Trial { fix, reach, cost });
            }
        }
    }

    fn look_alikes(&self, at: usize) -> Vec<(Fix, usize)> {
        let priced = |like: LookAlike| {
            let cost = if like.sure { SURE_LOOK_ALIKE } else { OTHER_LOOK_ALIKE };
            (fix(at..at + like.length, &[like.meant], Reason::LookAlike { sure: like.sure }), cost)
        };
        self.stacks.dialect.look_alikes(&self.tokens[at..], false).into_iter().map(priced).collect()
    }

    /// Tries to finish a line that stops before `at`, or in the middle of the token there.
    fn try_to_finish(&mut self, at: usize, horizon: usize, trials: &mut Vec<Trial>) {
        if at == self.error() || self.tokens[at].starts_line {
            self.try_endings(fix(at..at, &[], Reason::Search), 0, horizon, trials);
        }
        for (start, _) in self.look_alikes(at) {
            if self.tokens[start.dropped.end].starts_line
                && start.added[0].starts_with(self.tokens[at].text)
            {
                let start = Fix { reason: Reason::LookAlike { sure: false }, ..start };
                self.try_endings(start, 0, horizon, trials);
            }
        }
    }

    /// Tries the fix `start` with each way to finish it.
    fn try_endings(&mut self, start: Fix, cost: usize, horizon: usize, trials: &mut Vec<Trial>) {
        let next = start.dropped.end;
        let Some(stack) = self.stacks.add(self.stack(start.dropped.start), &start.added) else {
            return;
        };
        for (stack, ending) in self.endings(stack, LINE_ENDINGS) {
            // What never stands after the last token kept does not replace dropped text either.
            let first = &ending[..ending.len().min(1)];
            if start.added.is_empty()
                && !start.dropped.is_empty()
                && self.cost_of_adding(start.dropped.start, first).is_none()
            {
                continue;
            }
            let reach = self.reach(stack, next, horizon);
            let is_new = start.added.is_empty() || !ending.is_empty();
            if let Some(more) =
                self.cost_of_adding(next, &ending).filter(|_| reach > next && is_new)
            {
                let fix = Fix { added: [&start.added[..], &ending].concat(), ..start.clone() };
                trials.push(Trial { fix, reach, cost: cost + more });
            }
        }
    }

    fn cost_of_adding(&self, at: usize, added: &[&str]) -> Option<usize> {
        let (Some(first), Some(last)) = (added.first(), added.last()) else { return Some(0) };
        let before = at.checked_sub(1).map_or("", |at| self.tokens[at].text);
        let after = added.get(1).unwrap_or(&self.tokens[at].text);
        let oddity = self.stacks.dialect.oddity(before, first, after)?;
        if !(self.tokens[at].starts_line && D::ENDINGS.contains(first)) {
            return Some(oddity + ADD * added.len());
        }
        let parts = *last == "," && self.is_continuation(at);
        Some(oddity + ADD_AT_LINE_END + added.len() - 1 + if parts { PART_LINES } else { 0 })
    }

    /// How many lines from `from` the fix leaves to run on into one that is not their continuation.
    fn joined_lines(&self, from: usize, fix: &Fix) -> usize {
        let passed = from..fix.dropped.start + usize::from(!fix.dropped.is_empty());
        let is_open = |at: usize| at > 0 && !matches!(self.tokens[at - 1].text, "." | "," | ";");
        let joined = passed.filter(|&at| self.tokens[at].starts_line && !self.is_lone_closer(at));
        joined.filter(|&at| is_open(at) && !self.is_continuation(at)).count()
    }

    fn is_lone_closer(&self, at: usize) -> bool {
        self.tokens[at].starts_line && matches!(self.tokens[at].text, ")" | "}")
    }

    fn is_continuation(&self, at: usize) -> bool {
        at > 0 && self.tokens[at].indent > self.tokens[at - 1].indent
    }

    /// The stacks that adding tokens can lead to, each by its shortest way, shortest first.
    fn endings(&mut self, from: Stack, most: usize) -> Vec<(Stack, Vec<&'static str>)> {
        let is_opener = |token: &&str| matches!(*token, "(" | "{");
        let mut found = vec![(from, Vec::new())];
        let mut seen = FxHashSet::default();
        let mut done = 0;
        while done < found.len() && found.len() < most {
            let has_opened = found[done].1.iter().any(is_opener);
            let last = found[done].1.last().copied().unwrap_or_default();
            let dialect = self.stacks.dialect;
            let plausible =
                D::ENDINGS.iter().filter(|token| dialect.oddity(last, token, "").is_some());
            for token in plausible.filter(|token| !(has_opened && is_opener(token))) {
                let next = self.stacks.add(found[done].0, &[token]);
                if let Some(next) = next.filter(|&next| seen.insert(self.stacks.hash(next))) {
                    found.push((next, [&found[done].1[..], &[token]].concat()));
                }
            }
            done += 1;
        }
        found
    }

    /// The first token from `at` that does not fit, or `horizon`. Plain look-alikes pass for
    /// what they stand for, so that a second `and` does not count against the fix of the first.
    fn reach(&mut self, mut stack: Stack, mut at: usize, horizon: usize) -> usize {
        let mut previous = None;
        while at < horizon {
            if let Some(next) = self.stacks.take(stack, &self.tokens[at]) {
                (previous, stack, at) = (Some((stack, at)), next, at + 1);
                continue;
            }
            let places = [Some((stack, at)), previous.take()].into_iter().flatten();
            let error = self.error();
            let mended = places.filter(|&(_, at)| at > error).find_map(|(stack, at)| {
                let likes = self.stacks.dialect.look_alikes(&self.tokens[at..], true);
                likes.iter().find_map(|like| {
                    let (stack, next) = (self.stacks.add(stack, &[like.meant])?, at + like.length);
                    self.stacks.take(stack, &self.tokens[next]).map(|_| (stack, next))
                })
            });
            let Some(mended) = mended else { return at };
            (stack, at) = mended;
        }
        horizon
    }

    /// A bracket that is never closed shows only at the end of the block around it. Moves the
    /// closing bracket that `trial` adds up to the first line that is indented too little.
    fn follow_indentation(&mut self, trial: &Trial, horizon: usize) -> Option<Fix> {
        let (opener, closer) = match trial.fix.added[..] {
            [")"] if trial.fix.dropped.is_empty() => ("(", ")"),
            ["}"] if trial.fix.dropped.is_empty() => ("{", "}"),
            _ => return None,
        };
        let (tokens, end) = (self.tokens, trial.fix.dropped.start);
        let indent = |at: usize| tokens[at].indent;
        // For each open bracket that has an indented block after it, the indentation of its line.
        let mut open: Vec<Option<usize>> = Vec::new();
        for at in end.saturating_sub(LONGEST_BLOCK)..=end {
            let token = tokens[at];
            let outer = open.last().copied().flatten().filter(|_| token.starts_line);
            if outer.is_some_and(|outer| indent(at) + usize::from(token.text == closer) <= outer) {
                let at = at - usize::from(tokens[at - 1].text == "," && token.text != closer);
                let stack = self.before.get(at.checked_sub(self.floor)?)?;
                let stack = self.stacks.add(*stack, &[closer])?;
                let works = self.reach(stack, at, horizon) >= trial.reach;
                return works.then(|| fix(at..at, &[closer], Reason::Indentation));
            }
            if token.text == opener {
                let is_block = tokens[at + 1].starts_line && indent(at + 1) > indent(at);
                open.push(is_block.then(|| indent(at)));
            } else if token.text == closer {
                open.pop();
            }
        }
        None
    }
}

fn fix(dropped: Range<usize>, added: &[&'static str], reason: Reason) -> Fix {
    Fix { dropped, added: added.to_vec(), reason }
}
