//! Writes text: a `<use>` of each glyph's outline, and the words as a `<text>` that cannot be seen but can be found.

use std::fmt::Write;

use glam::DVec2;
use rustc_hash::FxHashMap;

use super::xml::{escaped, matrix};
use crate::export::glyphs::{EM, GlyphUse, PageText, in_file};
use crate::export::path_data::PathData;
use crate::scene::GlyphOutline;

/// The number of each outline that has been defined.
#[derive(Default)]
pub(super) struct Glyphs(FxHashMap<(*const GlyphOutline, bool), usize>);

impl Glyphs {
    pub fn count(&self) -> usize {
        self.0.len()
    }

    /// Appends a use of a glyph to `out`, and its outline to `definitions` if that is new.
    pub fn push_use(&mut self, glyph: &GlyphUse, definitions: &mut String, out: &mut String) {
        let fresh = self.0.len() + 1;
        let number = *self.0.entry(glyph.key()).or_insert(fresh);
        if number == fresh {
            let mut data = PathData::default();
            glyph.with_shape(|shape| data.add(shape));
            let data = String::from_utf8_lossy(data.paths().next().unwrap_or_default());
            _ = writeln!(definitions, r#"<path id="glyph{number}" d="{data}"/>"#);
        }
        _ = write!(out, r##"<use xlink:href="#glyph{number}"{}/>"##, position(glyph.offset));
    }
}

/// An element for each line that has words. Its opacity hides it, since recolouring a group leaves that alone.
pub(super) fn words(PageText { text, transform }: &PageText) -> impl Iterator<Item = String> {
    text.lines.iter().filter(|line| !line.string.trim().is_empty()).map(|line| {
        format!(
            concat!(
                r#"<text transform="{}"{} font-size="{}" textLength="{}" lengthAdjust="spacingAndGlyphs" "#,
                r##"fill="#000" opacity="0" xml:space="preserve">{}</text>"##,
                "\n"
            ),
            matrix(*transform),
            position(in_file(line.origin)),
            EM,
            (line.width() * EM).round().max(0.0),
            escaped(&line.string)
        )
    })
}

fn position(point: DVec2) -> String {
    let rounded = (point * 100.0).round() / 100.0;
    let named = [("x", rounded.x), ("y", rounded.y)].into_iter().filter(|(_, at)| *at != 0.0);
    named.map(|(name, at)| format!(r#" {name}="{at}""#)).collect()
}
