//! Stacks of parser states that share their lower parts, so that going back costs nothing.

use tree_sitter_ga::START_STATE;

use super::{Action, Dialect, Token};

#[derive(Clone, Copy)]
pub(super) struct Stack(u32);

struct Frame {
    state: u16,
    below: Stack,
    /// Of all the states down from here.
    hash: u64,
}

pub(super) struct Stacks<'d, D> {
    pub dialect: &'d D,
    frames: Vec<Frame>,
}

impl<'d, D: Dialect> Stacks<'d, D> {
    pub(crate) fn new(dialect: &'d D) -> Self {
        Stacks { dialect, frames: vec![Frame { state: START_STATE, below: Stack(0), hash: 0 }] }
    }

    pub(crate) fn empty(&self) -> Stack {
        Stack(0)
    }

    pub(crate) fn hash(&self, stack: Stack) -> u64 {
        self.top(stack).hash
    }

    pub(crate) fn mark(&self) -> usize {
        self.frames.len()
    }

    /// Frees the stacks that were made since `mark`.
    pub(crate) fn forget(&mut self, mark: usize) {
        self.frames.truncate(mark);
    }

    /// The stack after a token of the text, if it fits.
    pub(crate) fn take(&mut self, stack: Stack, token: &Token) -> Option<Stack> {
        let (mut stack, mut token) = (stack, *token);
        while self.action(stack, token.symbol) == Action::Reject {
            if token.is_word {
                return self.feed(stack, self.dialect.name_symbol());
            }
            let [first, second, rest] = self.dialect.pieces(&token)?;
            stack = self.take(stack, &first)?;
            (stack, token) = (self.take(stack, &second)?, rest);
        }
        self.feed(stack, token.symbol)
    }

    /// The stack after tokens that we add, if they fit.
    pub(crate) fn add(&mut self, stack: Stack, tokens: &[&str]) -> Option<Stack> {
        tokens.iter().try_fold(stack, |stack, token| self.feed(stack, self.dialect.symbol(token)))
    }

    fn feed(&mut self, mut stack: Stack, symbol: u16) -> Option<Stack> {
        loop {
            match self.action(stack, symbol) {
                Action::Reject => return None,
                Action::Accept => return Some(stack),
                Action::Shift(state) => return Some(self.push(stack, state)),
                Action::Reduce { symbol: rule, count } => {
                    let below = (0..count).fold(stack, |stack, _| self.top(stack).below);
                    let Action::Shift(state) = self.action(below, rule) else { return None };
                    stack = self.push(below, state);
                }
            }
        }
    }

    fn action(&self, stack: Stack, symbol: u16) -> Action {
        self.dialect.action(self.top(stack).state, symbol)
    }

    fn top(&self, stack: Stack) -> &Frame {
        &self.frames[stack.0 as usize]
    }

    fn push(&mut self, below: Stack, state: u16) -> Stack {
        let mixed = self.hash(below).rotate_left(23) ^ u64::from(state);
        self.frames.push(Frame { state, below, hash: mixed.wrapping_mul(0x9E37_79B9_7F4A_7C15) });
        Stack(self.frames.len() as u32 - 1)
    }
}
