//! Finds the smallest changes that make a text parse.
//!
//! tree-sitter's own recovery can swallow a whole construct, and cannot say what it expected. So
//! when a parse fails, we run the tokens through the generated parse table, try small changes where
//! it stops, and keep the one that gets furthest. tree-sitter then parses the mended text.

mod search;
mod spelling;
mod stack;

use std::{cell::RefCell, ops::Range};

use ga_model::Span;
pub(crate) use tree_sitter_ga::Action;

pub(crate) use self::spelling::{quoted, shown, spelled};
use self::{search::Search, stack::Stacks};
use crate::limits::MAX_SLIPS;

/// What the search must know about a language.
pub(crate) trait Dialect {
    /// The tokens that can finish a half-typed line, likeliest first.
    const ENDINGS: &[&str];
    /// Other tokens that people leave out.
    const OMISSIONS: &[&str];

    /// The generated parse table.
    fn action(&self, state: u16, symbol: u16) -> Action;

    /// The symbol of a token that we add, and of the name that a keyword is where it is no keyword.
    fn symbol(&self, token: &str) -> u16;
    fn name_symbol(&self) -> u16;

    /// For a token that is read as several where it does not fit: the first two, and the rest.
    fn pieces<'t>(&self, _token: &Token<'t>) -> Option<[Token<'t>; 3]> {
        None
    }

    /// What the first of `tokens` may be a slip for. With `plain`, only what is beyond doubt,
    /// and closing brackets of the wrong kind.
    fn look_alikes(&self, tokens: &[Token], plain: bool) -> Vec<LookAlike>;

    /// How much less likely than usual it is that `token` was left out between these two, or
    /// `None` if it never is.
    fn oddity(&self, before: &str, token: &str, after: &str) -> Option<usize>;
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Token<'t> {
    /// Empty for the end of the file, which is the last token.
    pub text: &'t str,
    pub start: usize,
    pub symbol: u16,
    pub is_word: bool,
    /// Whether it is the first token on its line.
    pub starts_line: bool,
    /// The width of its line's indentation.
    pub indent: usize,
}

impl Token<'_> {
    pub(crate) fn span(&self) -> Span {
        Span::new(self.start, self.start + self.text.len())
    }
}

#[derive(Clone, Copy)]
pub(crate) struct LookAlike {
    /// The number of tokens that it replaces.
    pub length: usize,
    pub meant: &'static str,
    /// Whether nothing else can have been meant.
    pub sure: bool,
}

/// Some tokens dropped, and others put in their place.
#[derive(Clone, Debug)]
pub(crate) struct Fix {
    pub dropped: Range<usize>,
    pub added: Vec<&'static str>,
    pub reason: Reason,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Reason {
    /// It is the cheapest way to go on.
    Search,
    LookAlike {
        sure: bool,
    },
    /// The indentation shows that a bracket closes here.
    Indentation,
    /// The text is a construct from another language.
    Foreign,
    /// The limit on slips is passed, and the rest of the file is dropped.
    TooMany,
}

/// The fixes in order, or `None` if nothing can finish the file.
pub(crate) fn mend(dialect: &impl Dialect, tokens: &[Token]) -> Option<Vec<Fix>> {
    mend_with(dialect, &[], tokens, &mut |_, _| None)
}

/// Whether some tokens could stand before the token at an index, which is at most the error's.
pub(crate) type Fits<'a> = dyn Fn(usize, &[&str]) -> bool + 'a;

/// As [`mend`], but as if `prefix` came first, and `known` is asked first at each token that does not fit.
pub(crate) fn mend_with(
    dialect: &impl Dialect,
    prefix: &[&str],
    tokens: &[Token],
    known: &mut dyn FnMut(usize, &Fits) -> Option<Fix>,
) -> Option<Vec<Fix>> {
    let mut stacks = Stacks::new(dialect);
    let mut fixes: Vec<Fix> = Vec::new();
    // The parser's stack before each token from `floor`, the first one after the last fix.
    let (mut floor, mut before) = (0, vec![stacks.add(stacks.empty(), prefix)?]);
    // The same for the tokens before `floor`, each with the number of fixes up to it.
    let mut passed = Vec::new();
    while let Some(token) = tokens.get(floor + before.len() - 1) {
        if let Some(stack) = stacks.take(before[before.len() - 1], token) {
            before.push(stack);
            continue;
        }
        let mark = stacks.mark();
        let error = floor + before.len() - 1;
        let shared = RefCell::new(&mut stacks);
        let fits = |at: usize, added: &[&str]| {
            let stack = at.checked_sub(floor).and_then(|index| before.get(index));
            stack.is_some_and(|&stack| shared.borrow_mut().add(stack, added).is_some())
        };
        let is_possible = |fix: &Fix| fits(fix.dropped.start, &fix.added);
        let recognised = known(error, &fits).filter(is_possible);
        let mut search = Search { stacks: &mut stacks, tokens, floor, before: &before };
        let fix = match fixes.len() < MAX_SLIPS {
            true => recognised.or_else(|| search.best()),
            false => search.give_up(),
        };
        stacks.forget(mark);
        let Some(fix) = fix else {
            // Nothing finishes what was begun, so it goes: the file ends at the last place where it can.
            let last = tokens.len() - 1;
            passed.extend((floor..).zip(before).map(|(at, stack)| (fixes.len(), at, stack)));
            let can_end =
                |&(_, at, stack): &_| at < last && stacks.take(stack, &tokens[last]).is_some();
            let (kept, at, _) = passed.into_iter().rfind(can_end)?;
            fixes.truncate(kept);
            fixes.push(Fix { dropped: at..last, added: Vec::new(), reason: Reason::Search });
            break;
        };
        passed.extend(
            (floor..=fix.dropped.start).zip(&before).map(|(at, &stack)| (fixes.len(), at, stack)),
        );
        before = vec![stacks.add(before[fix.dropped.start - floor], &fix.added)?];
        floor = fix.dropped.end;
        fixes.push(fix);
    }
    Some(fixes)
}
