//! Where the lifelines go: far enough apart for every label between them.

use ga_model::{Message, Protocol};

use super::{
    Item,
    canvas::{COLUMN, width},
};
use crate::{
    rows::{Row, role_title},
    text::columns,
};

pub(super) const MARGIN: usize = 16;
/// How far each frame is set in from the one around it.
pub(super) const INSET: usize = 10;
pub(super) const PADDING: usize = 10;

pub(super) struct Layout {
    /// The lifeline of each role.
    pub xs: Vec<usize>,
    pub width: usize,
}

pub(super) fn role_width(name: &str) -> usize {
    (columns(name) * COLUMN + 2 * PADDING).max(56)
}

/// The first and the last lifeline that a message touches.
pub(super) fn extent(message: &Message) -> (usize, usize) {
    let sender = message.sender.0;
    message.receivers.iter().fold((sender, sender), |(a, b), role| (a.min(role.0), b.max(role.0)))
}

impl Layout {
    pub(super) fn new(protocol: &Protocol, items: &[Item]) -> Layout {
        let boxes: Vec<_> =
            protocol.roles.iter().map(|role| role_width(&role_title(role))).collect();
        let mut gaps: Vec<_> = boxes.windows(2).map(|two| (two[0] + two[1]) / 2 + 40).collect();
        let (mut depth, mut deepest, mut least) = (0, 0, 2 * MARGIN + 120);
        let mut labels = Vec::new();
        for item in items {
            let needed = width(&item.lines) + 3 * PADDING;
            match &item.row {
                Row::Message { message, .. } if extent(message).0 < extent(message).1 => {
                    labels.push((extent(message), needed));
                    continue;
                }
                Row::Loop { .. } | Row::Choice { .. } => depth += 1,
                Row::Close => depth -= 1,
                _ => {}
            }
            deepest = deepest.max(depth);
            least = least.max(needed + 2 * (MARGIN + depth * INSET));
        }
        // Short arrows first: the room that they get may be enough for the long ones.
        labels.sort_by_key(|&((first, last), _)| last - first);
        for ((first, last), needed) in labels {
            widen(&mut gaps[first..last], needed);
        }
        let side = |role: Option<&usize>| {
            MARGIN + role.map_or(0, |own| own / 2).max(deepest * INSET + PADDING)
        };
        let (left, right) = (side(boxes.first()), side(boxes.last()));
        widen(&mut gaps, least.saturating_sub(left + right));
        let mut xs = vec![left];
        gaps.iter().for_each(|gap| xs.push(xs[xs.len() - 1] + gap));
        let width = least.max(xs[xs.len() - 1] + right);
        xs.truncate(boxes.len());
        Layout { xs, width }
    }
}

fn widen(gaps: &mut [usize], total: usize) {
    let extra = total.saturating_sub(gaps.iter().sum()).div_ceil(gaps.len().max(1));
    gaps.iter_mut().for_each(|gap| *gap += extra);
}
