//! SVG 1.1.

mod animate;
mod document;

use std::io::Write;

pub use document::{decimal, millimetres};

use super::batch::Batches;
use crate::error::{Error, Result, counted};
use crate::layout::{Layout, Options};
use document::Svg;

/// librsvg opens no file with more elements.
const MOST_ELEMENTS: usize = 1_000_000;

/// Returns a warning if some viewers will refuse the file.
pub fn write(layout: &Layout, options: &Options, out: &mut dyn Write) -> Result<Option<Error>> {
    let mut svg = Svg::new(out);
    svg.open(layout)?;
    if let Some(seconds) = options.animate {
        animate::write(layout, seconds, &mut svg)?;
    } else {
        let mut batches = Batches::new(layout.page.size);
        let mut layer = None;
        layout.marks(|mark| {
            // A plot's layers and paths are in the order that the pen must follow.
            let next_pen = options.plot.is_some()
                && layer.replace(mark.ink.layer.clone()).is_some_and(|old| old != mark.ink.layer);
            if batches.is_full() || next_pen {
                svg.batches(std::mem::replace(&mut batches, Batches::new(layout.page.size)))?;
            }
            batches.add(mark);
            Ok(())
        })?;
        svg.batches(batches)?;
    }
    svg.finish()?;
    Ok((svg.elements > MOST_ELEMENTS).then(|| {
        Error::input(format!(
            "the SVG has {}, and some viewers open only a million",
            counted(svg.elements, "element")
        ))
        .note("fewer distinct colours and widths, or a PNG, would avoid this")
    }))
}
