//! A name in a payload passes on the value that has it. Since a name can be used again by accident,
//! an error about such a value says where it comes from.

use ga_model::{Code, Diagnostic, Expr, File, Node, Var};

pub(crate) fn explain(file: &File, diagnostic: &mut Diagnostic) {
    let Some(var) = passed_value(file, diagnostic) else { return };
    let protocol = &file.protocols[diagnostic.sites[0].protocol];
    let (name, line) = (&protocol.binding(var).name, file.line(protocol[var].span));
    diagnostic.notes.push(format!(
        "this passes on the `{name}` of line {line}; a new value needs a name of its own"
    ));
}

/// The value that a message passes on, if the diagnostic is an error about that.
pub fn passed_value(file: &File, diagnostic: &Diagnostic) -> Option<Var> {
    let site = diagnostic.sites.first()?;
    let node = &file.protocols[site.protocol][site.node];
    let mut passed = node.message()?.passed.iter().map(|passed| passed.var);
    match diagnostic.code {
        Code::HistorySensitivity => passed.find(|&var| site.var == Some(var)),
        Code::TemporalSatisfiability => {
            let conjuncts = node.written().conjuncts();
            let is_marked = |part: &&Expr| part.span.touches(diagnostic.span.start);
            let part = conjuncts.iter().filter(is_marked).find(|part| !is_about_new(node, part))?;
            passed.find(|&var| part.mentions(var))
        }
        _ => None,
    }
}

fn is_about_new(node: &Node, conjunct: &Expr) -> bool {
    node.vars.iter().any(|&var| conjunct.mentions(var))
}

#[cfg(test)]
mod tests {
    use crate::tests::diagnostics;

    #[test]
    fn only_an_error_about_the_passed_value_says_where_it_comes_from() {
        let says = |step: &str| {
            let found = diagnostics(&format!("A -> B : {{ qty }}.\n{step}"));
            found[0].notes.iter().any(|note| note.contains("passes on the `qty` of line 1"))
        };
        assert!(says("C -> A : { qty }"));
        assert!(says("B -> C : { qty | qty <= 10 }"));
        assert!(!says("B -> C : { qty, n | 0 < n < qty }"));
    }
}
