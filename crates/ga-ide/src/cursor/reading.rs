//! What a dialect makes of the words before the cursor.

use ga_model::Span;

pub(super) struct Reading<'a> {
    pub expected: Expected<'a>,
    pub call: Option<OpenCall<'a>>,
    /// Where the protocol around the cursor starts.
    pub start: usize,
    /// The arms and blocks before the cursor whose names are out of scope, in order.
    pub closed: Vec<Span>,
    /// Where the step at the cursor starts, if it has a word yet.
    pub step: Option<usize>,
}

pub(crate) enum Expected<'a> {
    Nothing,
    Declaration,
    /// `first` if no step is written yet; `after_block` if Scribble's `or` may come.
    Step {
        first: bool,
        after_block: bool,
    },
    /// The start of an arm that has no receivers of its own.
    Arm,
    /// The receivers of an arm. Unless it is `guarded` already, a guard may come first.
    AimedArm {
        chooser: &'a str,
        guarded: bool,
    },
    /// What follows `A -> B :`.
    Content,
    Role {
        except: Option<&'a str>,
    },
    Loop,
    Protocol,
    Keyword(&'static str),
    Type,
    Variable,
    /// A value of a message: a new name, or one to pass on.
    Payload {
        sender: &'a str,
        listed: Vec<Local<'a>>,
    },
    Argument,
    /// The value of a `const`.
    Constant,
    /// Without `sees_steps`, it is that of a type, and no variable of a protocol is in scope.
    Predicate {
        sender: Option<&'a str>,
        locals: Vec<Local<'a>>,
        sees_steps: bool,
    },
}

/// A name in the payload of the unfinished step, or of a quantifier there.
#[derive(Clone, Copy)]
pub(crate) struct Local<'a> {
    pub name: &'a str,
    /// The first word of its type. Without one, the name may be that of a value from above.
    pub ty: Option<&'a str>,
}

pub(crate) struct OpenCall<'a> {
    pub name: &'a str,
    pub callee: Callee,
    pub argument: usize,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Callee {
    /// The arguments are the values of its parameters.
    Loop,
    /// The arguments are its roles.
    Protocol,
    Function,
}

/// Adds a region whose names have gone out of scope, in place of those inside it.
pub(super) fn close(closed: &mut Vec<Span>, region: Span) {
    closed.truncate(closed.partition_point(|earlier| earlier.start < region.start));
    closed.push(region);
}
