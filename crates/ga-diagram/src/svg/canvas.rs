//! Shapes and text in SVG. Everything is an attribute, since a strict content security policy
//! forbids styles.

use crate::text::columns;

/// The pixels that one column of the font takes at most, and those of one line.
pub(super) const COLUMN: usize = 8;
pub(super) const LINE: usize = 17;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Colour {
    Foreground,
    Background,
    Muted,
    Accent,
    Error,
}

#[derive(Clone)]
pub(super) struct Line {
    pub text: String,
    pub colour: Colour,
}

#[derive(Clone, Copy)]
pub(super) struct Area {
    pub x: usize,
    pub y: usize,
    pub width: usize,
    pub height: usize,
}

pub(super) struct Canvas {
    /// Whether colours come from CSS variables, which only browsers read.
    themed: bool,
    pub svg: String,
}

pub(super) fn width(lines: &[Line]) -> usize {
    lines.iter().map(|line| columns(&line.text) * COLUMN).max().unwrap_or(0)
}

impl Canvas {
    pub(super) fn new(themed: bool) -> Canvas {
        Canvas { themed, svg: String::new() }
    }

    pub(super) fn paint(&self, colour: Colour) -> String {
        let (name, value) = match colour {
            Colour::Foreground => ("foreground", "#1f2328"),
            Colour::Background => ("background", "#ffffff"),
            Colour::Muted => ("muted", "#6e7781"),
            Colour::Accent => ("accent", "#0550ae"),
            Colour::Error => ("error", "#cf222e"),
        };
        if self.themed { format!("var(--ga-{name}, {value})") } else { value.into() }
    }

    /// `more` is further attributes, each after a space.
    pub(super) fn rect(
        &mut self,
        Area { x, y, width, height }: Area,
        fill: Option<Colour>,
        more: &str,
    ) {
        let fill = fill.map_or_else(|| "none".into(), |colour| self.paint(colour));
        self.svg += &format!(
            "<rect x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\" fill=\"{fill}\"{more}/>\n"
        );
    }

    pub(super) fn outline(
        &mut self,
        area: Area,
        fill: Option<Colour>,
        stroke: Colour,
        radius: usize,
    ) {
        self.rect(area, fill, &format!(" stroke=\"{}\" rx=\"{radius}\"", self.paint(stroke)));
    }

    pub(super) fn stroke(&mut self, path: &str, colour: Colour, more: &str) {
        let colour = self.paint(colour);
        self.svg += &format!("<path d=\"{path}\" fill=\"none\" stroke=\"{colour}\"{more}/>\n");
    }

    pub(super) fn arrow(&mut self, from: usize, to: usize, y: usize, colour: Colour) {
        let base = if from < to { to - 9 } else { to + 9 };
        self.stroke(&format!("M{from} {y}H{base}"), colour, " stroke-width=\"1.5\"");
        let (top, colour) = (y - 4, self.paint(colour));
        self.svg += &format!("<path d=\"M{to} {y}L{base} {top}v8z\" fill=\"{colour}\"/>\n");
    }

    /// Lines from `top` down, centred on `x` or starting there, each on a patch of background.
    pub(super) fn text(&mut self, x: usize, top: usize, lines: &[Line], centred: bool) {
        for (index, line) in lines.iter().enumerate() {
            let (y, width) = (top + index * LINE, columns(&line.text) * COLUMN);
            let left = if centred { x - width / 2 } else { x };
            self.rect(Area { x: left, y, width, height: LINE }, Some(Colour::Background), "");
            let anchor = if centred { " text-anchor=\"middle\"" } else { "" };
            let (y, colour, text) = (y + LINE - 4, self.paint(line.colour), escape(&line.text));
            self.svg += &format!(
                "<text x=\"{x}\" y=\"{y}\" fill=\"{colour}\"{anchor} xml:space=\"preserve\">{text}</text>\n"
            );
        }
    }
}

pub(super) fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
