//! A sequence diagram in SVG that needs no script, style sheet or font file.

mod canvas;
mod layout;
mod marks;

use ga_model::{Diagnostic, File, Message, NodeId, Protocol, Run};

use self::{
    canvas::{Area, Canvas, Colour, LINE, Line, escape, width},
    layout::{INSET, Layout, MARGIN, PADDING, extent, role_width},
    marks::Marks,
};
use crate::{
    rows::{Row, role_title, rows, run_rows},
    text::{LABEL_WIDTH, wrap},
};

const ROLE_HEIGHT: usize = 28;
/// Frames and notes span all the lifelines, so their text may be wider than a label.
const NOTE_WIDTH: usize = 64;
/// Above this height, the roles are named again at the bottom.
const TALL: usize = 600;

/// How many errors have their run drawn below the protocol.
const RUNS: usize = 3;

/// For a web page: colours come from the CSS variables `--ga-foreground`, `--ga-background`,
/// `--ga-muted`, `--ga-accent` and `--ga-error`. Each step has `data-line` and `data-column`,
/// and the class `violation` or `warning` if it has such a diagnostic. The runs that lead to the
/// errors are drawn below the protocol.
pub fn svg(file: &File, protocol: usize, diagnostics: &[Diagnostic]) -> String {
    draw_protocol(file, protocol, diagnostics, true)
}

/// [`svg`] in fixed colours, for any viewer.
pub fn standalone_svg(file: &File, protocol: usize, diagnostics: &[Diagnostic]) -> String {
    draw_protocol(file, protocol, diagnostics, false)
}

/// One run with its values, in the form of [`svg`]. A step at which it is stuck is a `violation`,
/// and has the messages of those `diagnostics` that are about it.
pub fn run_svg(file: &File, run: &Run, diagnostics: &[Diagnostic]) -> String {
    let marks = Marks::new(&file.protocols[run.protocol], run.protocol, diagnostics);
    draw(file, run.protocol, &run_items(file, run, &marks), true)
}

struct Item<'a> {
    row: Row<'a>,
    lines: Vec<Line>,
    /// The class of the group that links it to its step, if it is linked.
    class: Option<&'static str>,
    is_violation: bool,
}

fn draw_protocol(file: &File, index: usize, diagnostics: &[Diagnostic], themed: bool) -> String {
    let protocol = &file.protocols[index];
    let marks = Marks::new(protocol, index, diagnostics);
    let mut items: Vec<_> =
        rows(file, protocol).into_iter().map(|row| item(row, Some(&marks))).collect();
    let runs = diagnostics.iter().filter_map(|found| Some((found, found.run.as_deref()?)));
    for (found, run) in
        runs.filter(|(_, run)| run.protocol == index && !run.messages.is_empty()).take(RUNS)
    {
        let title = format!("a run to the error on line {}", file.line(found.span));
        let frame = Row::Choice { node: NodeId(0), title };
        let steps = run_items(file, run, &Marks::new(protocol, index, std::slice::from_ref(found)));
        // Each step is linked once, where the protocol has it.
        let framed = [item(frame, None)].into_iter().chain(steps).chain([item(Row::Close, None)]);
        items.extend(framed.map(|item| Item { class: None, ..item }));
    }
    draw(file, index, &items, themed)
}

fn run_items<'a>(file: &'a File, run: &Run, marks: &Marks) -> Vec<Item<'a>> {
    let mut rows = run_rows(file, run);
    let stuck = rows.pop_if(|_| run.stuck.is_some()).map(|row| item(row, Some(marks)));
    let stuck =
        stuck.map(|item| Item { class: Some("step violation"), is_violation: true, ..item });
    rows.into_iter().map(|row| item(row, None)).chain(stuck).collect()
}

fn draw(file: &File, index: usize, items: &[Item], themed: bool) -> String {
    let protocol = &file.protocols[index];
    let layout = Layout::new(protocol, items);
    let (canvas, y) = (Canvas::new(themed), MARGIN + ROLE_HEIGHT + 14);
    let mut painter = Painter { file, protocol, layout, canvas, y, frames: Vec::new() };
    items.iter().for_each(|item| painter.item(item));
    painter.finish(Canvas::new(themed))
}

fn item<'a>(row: Row<'a>, marks: Option<&Marks>) -> Item<'a> {
    use Colour::{Accent, Foreground, Muted};
    let (limit, parts) = match &row {
        Row::Message { head, detail, .. } => {
            (LABEL_WIDTH, vec![(head.clone(), Foreground), (detail.clone(), Accent)])
        }
        Row::Loop { title, invariant, .. } => (
            NOTE_WIDTH,
            vec![(Some(format!("loop {title}")), Foreground), (invariant.clone(), Accent)],
        ),
        Row::Choice { title: text, .. } | Row::Note { text, .. } => {
            (NOTE_WIDTH, vec![(Some(text.clone()), Foreground)])
        }
        Row::Remark(text) => (NOTE_WIDTH, vec![(Some(text.clone()), Muted)]),
        Row::NextArm | Row::Close => (NOTE_WIDTH, Vec::new()),
    };
    let parts = parts.into_iter().filter_map(|(text, colour)| Some((wrap(&text?, limit), colour)));
    let mut lines: Vec<_> = parts
        .flat_map(|(lines, colour)| lines.into_iter().map(move |text| Line { text, colour }))
        .collect();
    let marked = marks.zip(row.node());
    lines.extend(marked.into_iter().flat_map(|(marks, node)| marks.lines(node, limit)));
    let class = marked.map_or("step", |(marks, node)| marks.class(node));
    let is_violation = marked.is_some_and(|(marks, node)| marks.has_error(node));
    Item { class: row.node().map(|_| class), row, lines, is_violation }
}

struct Painter<'a> {
    file: &'a File,
    protocol: &'a Protocol,
    layout: Layout,
    canvas: Canvas,
    /// The top of the next row.
    y: usize,
    /// The top and the colour of each open frame.
    frames: Vec<(usize, Colour)>,
}

impl Painter<'_> {
    fn item(&mut self, item: &Item) {
        let Some((class, node)) = item.class.zip(item.row.node()) else { return self.shapes(item) };
        let (line, column) =
            self.file.lines.position(&self.file.text, self.protocol[node].span.start);
        self.canvas.svg +=
            &format!("<g class=\"{class}\" data-line=\"{line}\" data-column=\"{column}\">\n");
        self.shapes(item);
        self.canvas.svg += "</g>\n";
    }

    fn shapes(&mut self, Item { row, lines, is_violation, .. }: &Item) {
        let (x, y, right) = (self.left(), self.y, self.layout.width - self.left());
        let colour = |usual| if *is_violation { Colour::Error } else { usual };
        match *row {
            Row::Message { message, .. } => {
                self.message(message, lines, colour(Colour::Foreground))
            }
            Row::Loop { .. } | Row::Choice { .. } => {
                self.tag(x, lines, colour(Colour::Muted), 4);
                self.frames.push((y, colour(Colour::Muted)));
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
            Row::Note { .. } | Row::Remark(_) => self.note(lines, colour(Colour::Muted)),
        }
    }

    /// The left edge of a frame that opens here.
    fn left(&self) -> usize {
        MARGIN + self.frames.len() * INSET
    }

    fn message(&mut self, message: &Message, lines: &[Line], colour: Colour) {
        let (xs, (first, last)) = (&self.layout.xs, extent(message));
        let from = xs[message.sender.0];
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
            let width = role_width(&role_title(role));
            let name = Line {
                text: wrap(&role_title(role), usize::MAX).concat(),
                colour: Colour::Foreground,
            };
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
