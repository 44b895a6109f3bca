//! Gathers plain lines that differ only in colour and width, so that version 2 can list them as one shape. A random
//! plant has a colour and a width for every step, and their keys would take more room than their points.

use glam::DVec3;

use super::contours::is_closed;
use super::numbers::{Buffer, Numbers};
use crate::geometry::ContourList;
use crate::scene::{Color, Entry, Figure, Stored};

#[derive(Default)]
pub struct Lines {
    /// The keys that they share, each after a comma.
    pub keys: Buffer,
    points: ContourList<DVec3>,
    pens: Vec<(Color, f64)>,
}

impl Lines {
    /// Fewer are clearer as shapes of their own.
    const FEWEST: usize = 16;
    /// So that no line of the file is very long.
    const MOST: usize = 1000;

    /// The points, the colour and the width of an entry that can be one of them. With a node, a shape stays by itself.
    pub fn plain<'a>(entry: &Entry<'a>) -> Option<(&'a [DVec3], Color, f64)> {
        let Stored::Shape(style, Figure::Line { runs, .. }) = entry.stored else { return None };
        let is_plain = style.stroked
            && runs.breaks.is_empty()
            && !runs.smooth.contains(&true)
            && !is_closed(runs.points);
        let color = style.pen.color.filter(|color| !color.has_fine_opacity());
        (is_plain && entry.node.is_none() && !entry.continues).then_some((
            runs.points,
            color?,
            style.pen.width.fixed()?,
        ))
    }

    pub fn is_full(&self) -> bool {
        self.pens.len() == Self::MOST
    }

    pub fn push(&mut self, (points, color, width): (&[DVec3], Color, f64)) {
        self.points.push(points.iter().copied());
        self.pens.push((color, width));
    }

    /// Puts those that have gathered, and starts again. `begin` starts a shape of a type.
    pub fn flush(&mut self, numbers: Numbers, text: &mut Buffer, mut begin: impl FnMut(&str, &mut Buffer)) {
        let (lines, is_list) = (self.points.view().iter(), self.pens.len() >= Self::FEWEST);
        if is_list {
            begin("lines", text);
            text.append(&self.keys);
            for (at, (color, _)) in self.pens.iter().enumerate() {
                [if at == 0 { ",\"colors\":[\"" } else { "\",\"" }, &color.hex()]
                    .into_iter()
                    .for_each(|piece| text.put(piece));
            }
            text.numbers("\"],\"widths\":[", self.pens.iter().map(|pen| numbers.extent(pen.1)));
            lines.enumerate().for_each(|(at, line)| {
                text.points(if at == 0 { "],\"lines\":[[" } else { "],[" }, line, numbers)
            });
            text.put("]]}");
        } else {
            for (line, (color, width)) in lines.zip(&self.pens) {
                begin("polyline", text);
                text.append(&self.keys);
                [",\"color\":\"", &color.hex()].into_iter().for_each(|piece| text.put(piece));
                text.number("\",\"width\":", numbers.extent(*width));
                text.points(",\"contours\":[{\"points\":[", line, numbers);
                text.put("]}]}");
            }
        }
        self.points.clear();
        self.pens.clear();
    }
}
