//! What to say about the thing under the pointer.

mod declaration;
mod knowers;
mod page;
mod role;
mod step;
mod variable;

use ga_model::{Occurrence, Span, SymbolKind};

use self::page::{Page, Paragraphs};
use crate::{
    markup::Markup,
    navigation::references,
    snapshot::{Place, Snapshot},
};

pub struct Hover {
    pub span: Span,
    pub text: String,
}

pub fn hover(snapshot: &Snapshot, offset: usize, markup: Markup) -> Option<Hover> {
    let name = snapshot.occurrence(offset);
    let places = snapshot.places_at(offset);
    if let Some(hover) = name.and_then(|name| declared(snapshot, name, places.first(), markup)) {
        return Some(hover);
    }
    let Some(&place) = places.first() else {
        return declared_role(snapshot, name.filter(|name| name.kind == SymbolKind::Role)?, markup);
    };
    let page = Page::new(snapshot, place.protocol, markup);
    let about_name = name.and_then(|name| {
        let paragraphs = match name.kind {
            SymbolKind::Variable | SymbolKind::Parameter => {
                page.variable(place.node, snapshot.variable(place, name.definition)?)
            }
            SymbolKind::Role => {
                page.role(Some(place.node), snapshot.role(place, name)?, snapshot.slice(name.span))
            }
            _ => return None,
        };
        Some((name.span, paragraphs))
    });
    let (span, mut paragraphs) = about_name.unwrap_or_else(|| {
        let step = page.protocol[place.node].span;
        (if step.touches(offset) { step } else { Span::at(offset) }, page.step(place.node))
    });
    paragraphs.push((places.len() > 1).then(|| {
        format!("The protocol reaches this step in {} ways. This is the first.", places.len())
    }));
    Some(Hover { span, text: join(paragraphs) })
}

/// A name that the file declares for all its protocols. For the field in `order.qty`, it goes on to
/// say who knows `order`.
fn declared(
    snapshot: &Snapshot,
    name: Occurrence,
    place: Option<&Place>,
    markup: Markup,
) -> Option<Hover> {
    let declared = snapshot.declared().find(|declared| declared.span() == name.definition)?;
    let page = Page::new(snapshot, place.map_or(0, |place| place.protocol), markup);
    let mut paragraphs = page.declared(declared);
    let mut earlier = snapshot.occurrences_in(Span::new(0, name.span.start)).iter().rev();
    if let Some(&place) = place.filter(|_| name.kind == SymbolKind::Field)
        && let Some(record) = earlier.find(|name| name.kind != SymbolKind::Field)
        && let Some(var) = snapshot.variable(place, record.definition)
    {
        paragraphs.extend(page.knowers(place.node, var));
    }
    Some(Hover { span: name.span, text: join(paragraphs) })
}

/// A role in the head of its protocol.
fn declared_role(snapshot: &Snapshot, name: Occurrence, markup: Markup) -> Option<Hover> {
    let listed = snapshot.file().protocols.iter().enumerate().find_map(|(index, protocol)| {
        Some((index, protocol.role_ids().find(|&role| protocol[role].span == name.definition)?))
    });
    // In a protocol that only `do` runs, the steps show who is passed for it.
    let passed = || {
        references(snapshot, name.span.start).into_iter().find_map(|used| {
            let place = *snapshot.places_at(used.span.start).first()?;
            Some((place.protocol, snapshot.role(place, used)?))
        })
    };
    let (index, role) = listed.or_else(passed)?;
    let paragraphs = Page::new(snapshot, index, markup).role(None, role, snapshot.slice(name.span));
    Some(Hover { span: name.span, text: join(paragraphs) })
}

fn join(paragraphs: Paragraphs) -> String {
    paragraphs.into_iter().flatten().collect::<Vec<_>>().join("\n\n")
}
