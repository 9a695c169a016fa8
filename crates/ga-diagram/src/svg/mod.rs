//! A sequence diagram in SVG that needs no script, style sheet or font file.

mod canvas;
mod layout;
mod marks;

use ga_model::{Diagnostic, File, Message, NodeId, Protocol};

use self::{
    canvas::{Area, Canvas, Colour, LINE, Line, escape, width},
    layout::{INSET, Layout, MARGIN, PADDING, extent, role_width},
    marks::Marks,
};
use crate::{
    rows::{Row, rows},
    text::{LABEL_WIDTH, wrap},
};

const ROLE_HEIGHT: usize = 28;
/// Frames and notes span all the lifelines, so their text may be wider than a label.
const NOTE_WIDTH: usize = 64;
/// Above this height, the roles are named again at the bottom.
const TALL: usize = 600;

/// For a web page: colours come from the CSS variables `--ga-foreground`, `--ga-background`,
/// `--ga-muted`, `--ga-accent` and `--ga-error`. Each step has `data-line` and `data-column`,
/// and the class `violation` or `warning` if it has such a diagnostic.
pub fn svg(file: &File, protocol: usize, diagnostics: &[Diagnostic]) -> String {
    draw(file, protocol, diagnostics, true)
}

/// [`svg`] in fixed colours, for any viewer.
pub fn standalone_svg(file: &File, protocol: usize, diagnostics: &[Diagnostic]) -> String {
    draw(file, protocol, diagnostics, false)
}

struct Item<'a> {
    row: Row<'a>,
    lines: Vec<Line>,
}

fn draw(file: &File, index: usize, diagnostics: &[Diagnostic], themed: bool) -> String {
    let protocol = &file.protocols[index];
    let marks = Marks::new(protocol, index, diagnostics);
    let item = |row| Item { lines: lines(&row, protocol, &marks), row };
    let items: Vec<_> = rows(file, protocol).into_iter().map(item).collect();
    let layout = Layout::new(protocol, &items);
    let (canvas, y) = (Canvas::new(themed), MARGIN + ROLE_HEIGHT + 14);
    let mut painter = Painter { file, protocol, marks, layout, canvas, y, frames: Vec::new() };
    items.iter().for_each(|item| painter.item(item));
    painter.finish(Canvas::new(themed))
}

fn lines(row: &Row, protocol: &Protocol, marks: &Marks) -> Vec<Line> {
    use Colour::{Accent, Foreground, Muted};
    let (node, limit, parts) = match row {
        Row::Message { node, text, .. } => {
            let mut parts: Vec<_> = text.iter().map(|text| (text.clone(), Foreground)).collect();
            if let Some(last) = parts.last_mut().filter(|_| !protocol[*node].predicate.is(true)) {
                last.1 = Accent;
            }
            (Some(*node), LABEL_WIDTH, parts)
        }
        Row::Loop { node, title, invariant } => {
            let mut parts = vec![(format!("loop {title}"), Foreground)];
            parts.extend(invariant.clone().map(|text| (text, Accent)));
            (Some(*node), NOTE_WIDTH, parts)
        }
        Row::Choice { node, title: text } | Row::Note { node, text } => {
            (Some(*node), NOTE_WIDTH, vec![(text.clone(), Foreground)])
        }
        Row::End => (None, NOTE_WIDTH, vec![("end".into(), Muted)]),
        Row::NextArm | Row::Close => return Vec::new(),
    };
    let wrapped = parts.into_iter().flat_map(|(text, colour)| {
        wrap(&text, limit).into_iter().map(move |text| Line { text, colour })
    });
    wrapped.chain(node.into_iter().flat_map(|node| marks.lines(node, limit))).collect()
}

struct Painter<'a> {
    file: &'a File,
    protocol: &'a Protocol,
    marks: Marks<'a>,
    layout: Layout,
    canvas: Canvas,
    /// The top of the next row.
    y: usize,
    /// The top and the colour of each open frame.
    frames: Vec<(usize, Colour)>,
}

impl Painter<'_> {
    fn item(&mut self, Item { row, lines }: &Item) {
        let (x, y, right) = (self.left(), self.y, self.layout.width - self.left());
        match *row {
            Row::Message { node, message, .. } => {
                self.step(node, |painter| painter.message(node, message, lines));
            }
            Row::Loop { node, .. } | Row::Choice { node, .. } => {
                let colour = self.marks.colour(node, Colour::Muted);
                self.step(node, |painter| painter.tag(x, lines, colour, 4));
                self.frames.push((y, colour));
            }
            Row::NextArm => {
                let path = format!("M{} {y}H{}", x - INSET, right + INSET);
                self.canvas.stroke(&path, Colour::Muted, " stroke-dasharray=\"6 4\"");
                self.y += 10;
            }
            Row::Close => {
                let Some((top, colour)) = self.frames.pop() else { return };
                let x = self.left();
                let area = Area { x, y: top, width: self.layout.width - 2 * x, height: y - top };
                self.canvas.outline(area, None, colour, 4);
                self.y += 10;
            }
            Row::Note { node, .. } => self.step(node, |painter| {
                painter.note(lines, painter.marks.colour(node, Colour::Muted));
            }),
            Row::End => self.note(lines, Colour::Muted),
        }
    }

    /// The left edge of a frame that opens here.
    fn left(&self) -> usize {
        MARGIN + self.frames.len() * INSET
    }

    fn step(&mut self, node: NodeId, draw: impl FnOnce(&mut Self)) {
        let (line, column) =
            self.file.lines.position(&self.file.text, self.protocol[node].span.start);
        let class = self.marks.class(node);
        self.canvas.svg +=
            &format!("<g class=\"{class}\" data-line=\"{line}\" data-column=\"{column}\">\n");
        draw(self);
        self.canvas.svg += "</g>\n";
    }

    fn message(&mut self, node: NodeId, message: &Message, lines: &[Line]) {
        let (xs, (first, last)) = (&self.layout.xs, extent(message));
        let (from, colour) = (xs[message.sender.0], self.marks.colour(node, Colour::Foreground));
        if first == last {
            return self.note(lines, colour);
        }
        let height = lines.len() * LINE + 7;
        // So that a click between the letters counts.
        let area =
            Area { x: xs[first], y: self.y, width: xs[last] - xs[first], height: height + 6 };
        self.canvas.rect(area, None, " pointer-events=\"all\"");
        self.canvas.text((xs[first] + xs[last]) / 2, self.y, lines, true);
        for receiver in message.receivers.iter().filter(|&&role| role != message.sender) {
            self.canvas.arrow(from, xs[receiver.0], self.y + height, colour);
        }
        if message.receivers.len() > 1 {
            let dot = Area { x: from - 3, y: self.y + height - 3, width: 6, height: 6 };
            self.canvas.outline(dot, Some(colour), colour, 3);
        }
        self.y += height + 18;
    }

    fn note(&mut self, lines: &[Line], colour: Colour) {
        self.tag((self.layout.width - width(lines)) / 2 - PADDING, lines, colour, 12);
    }

    /// Text in a box.
    fn tag(&mut self, x: usize, lines: &[Line], colour: Colour, radius: usize) {
        let (width, height) = (width(lines) + 2 * PADDING, lines.len() * LINE + 8);
        let area = Area { x, y: self.y, width, height };
        self.canvas.outline(area, Some(Colour::Background), colour, radius);
        self.canvas.text(x + PADDING, self.y + 4, lines, false);
        self.y += height + 10;
    }

    /// Puts the background, the lifelines and the roles behind the steps.
    fn finish(self, mut back: Canvas) -> String {
        let tops = if self.y > TALL { vec![MARGIN, self.y] } else { vec![MARGIN] };
        let (width, height) = (self.layout.width, self.y + (tops.len() - 1) * ROLE_HEIGHT + MARGIN);
        back.rect(Area { x: 0, y: 0, width, height }, Some(Colour::Background), " rx=\"6\"");
        for (role, &x) in self.protocol.roles.iter().zip(&self.layout.xs) {
            back.stroke(&format!("M{x} {MARGIN}V{}", self.y), Colour::Muted, " opacity=\"0.5\"");
            let width = role_width(&role.name);
            let name =
                Line { text: wrap(&role.name, usize::MAX).concat(), colour: Colour::Foreground };
            for &y in &tops {
                let area = Area { x: x - width / 2, y, width, height: ROLE_HEIGHT };
                back.outline(area, Some(Colour::Background), Colour::Foreground, 4);
                back.text(x, y + 5, std::slice::from_ref(&name), true);
            }
        }
        let name = escape(self.protocol.name.as_deref().unwrap_or("the protocol"));
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"0 0 {width} {height}\" aria-label=\"Sequence diagram of {name}\" \
             font-family=\"Menlo, Consolas, 'DejaVu Sans Mono', monospace\" \
             font-size=\"13\">\n{}{}</svg>\n",
            back.svg, self.canvas.svg
        )
    }
}
