//! Writes text: each glyph's outline once, as a form, and the words in a font that paints nothing, for readers to find
//! and select.

use glam::{DAffine2, DVec2};
use pdf_writer::types::{SystemInfo, TextRenderingMode, UnicodeCmap};
use pdf_writer::writers::Resources;
use pdf_writer::{Content, Filter, Finish, Name, Pdf, Ref, Str, TextStr};
use rustc_hash::FxHashMap;
use unicode_bidi::{BidiClass, bidi_class};

use super::deflated;
use super::path::{Painting, UNITS_PER_PIXEL, trace};
use crate::error::Result;
use crate::export::glyphs::{EM, GlyphUse, PageText, in_file};
use crate::scene::{GlyphOutline, TextLine};

/// A transform between two spaces of pixels, as one between their units.
pub fn matrix(transform: DAffine2) -> [f32; 6] {
    DAffine2 { translation: transform.translation * UNITS_PER_PIXEL, ..transform }
        .to_cols_array()
        .map(|it| it as f32 + 0.0)
}

#[derive(Default)]
pub struct GlyphForms(FxHashMap<((*const GlyphOutline, bool), Painting), Ref>);

impl GlyphForms {
    /// The form that paints a glyph, and whether it has just been written.
    pub fn form(
        &mut self,
        glyph: &GlyphUse,
        painting: Painting,
        pdf: &mut Pdf,
        next: &mut Ref,
    ) -> Result<(Ref, bool)> {
        /// In the form's units. It leaves room for a pen that is far wider than the letter.
        const REACH: f32 = (20.0 * EM * UNITS_PER_PIXEL) as f32;
        if let Some(&known) = self.0.get(&(glyph.key(), painting)) {
            return Ok((known, false));
        }
        let (id, mut content) = (next.bump(), Content::new());
        glyph.with_shape(|shape| trace(shape, &mut content));
        painting.write(&mut content);
        let packed = deflated(&content.finish())?;
        let mut form = pdf.form_xobject(id, &packed);
        form.bbox(pdf_writer::Rect::new(-REACH, -REACH, REACH, REACH)).filter(Filter::FlateDecode);
        self.0.insert((glyph.key(), painting), id);
        Ok((id, true))
    }
}

/// A character, and its width in thousandths of an em.
type Letter = (char, i32);

/// Type 3 fonts whose glyphs are empty. A character has a code for each width that it has had.
#[derive(Default)]
pub struct BlankFonts {
    letters: Vec<Letter>,
    numbers: FxHashMap<Letter, usize>,
}

impl BlankFonts {
    const CODES: usize = 256;

    pub fn write_words(&mut self, PageText { text, transform }: &PageText, content: &mut Content) {
        for line in text.lines.iter().filter(|line| !line.string.trim().is_empty()) {
            let own = DAffine2::from_scale_angle_translation(DVec2::new(EM, -EM), 0.0, in_file(line.origin));
            // The size is 1, and so an em is one unit.
            self.write_line(
                line,
                *transform * own * DAffine2::from_scale(DVec2::splat(UNITS_PER_PIXEL)),
                content,
            );
        }
    }

    fn write_line(&mut self, line: &TextLine, transform: DAffine2, content: &mut Content) {
        // Readers break up a line that slants or is mirrored, unless they are told its words. But they reverse any that
        // run from right to left.
        let ahead = transform.matrix2.x_axis;
        let is_plain = ahead.y.abs() <= ahead.x * 1e-6 && transform.matrix2.determinant() < 0.0;
        let is_told =
            !is_plain && !line.string.chars().any(|c| matches!(bidi_class(c), BidiClass::R | BidiClass::AL));
        if is_told {
            content
                .begin_marked_content_with_properties(Name(b"Span"))
                .properties()
                .actual_text(TextStr(&line.string));
        }
        content.save_state().begin_text().set_text_rendering_mode(TextRenderingMode::Invisible);
        content.set_text_matrix(matrix(transform));
        let numbers: Vec<usize> = line.letters.iter().map(|&letter| self.number(letter)).collect();
        for run in numbers.chunk_by(|a, b| a / Self::CODES == b / Self::CODES) {
            let codes: Vec<u8> = run.iter().map(|number| (number % Self::CODES) as u8).collect();
            content.set_font(Name(font_name(run[0] / Self::CODES).as_bytes()), 1.0).show(Str(&codes));
        }
        content.end_text().restore_state();
        if is_told {
            content.end_marked_content();
        }
    }

    fn number(&mut self, (character, width): (char, f64)) -> usize {
        let letter = (character, (width * 1000.0).round() as i32);
        *self.numbers.entry(letter).or_insert_with(|| {
            self.letters.push(letter);
            self.letters.len() - 1
        })
    }

    /// Writes the fonts, and returns their ids.
    pub fn write(&self, pdf: &mut Pdf, next: &mut Ref) -> Vec<Ref> {
        /// What a reader highlights, in thousandths of an em.
        const HEIGHTS: [f32; 2] = [-250.0, 850.0];
        let font = |letters: &[Letter]| {
            let [id, unicode] = [(); 2].map(|()| next.bump());
            let info = SystemInfo { registry: Str(b"Adobe"), ordering: Str(b"UCS"), supplement: 0 };
            let (mut map, mut glyphs) = (UnicodeCmap::<u8>::new(Name(b"Words"), info), Vec::new());
            for (code, &(character, width)) in letters.iter().enumerate() {
                map.pair(code as u8, character);
                let (mut content, glyph) = (Content::new(), next.bump());
                content.start_shape_glyph(width as f32, 0.0, HEIGHTS[0], width as f32, HEIGHTS[1]);
                pdf.stream(glyph, &content.finish());
                glyphs.push((format!("blank{code}"), glyph));
            }
            pdf.cmap(unicode, &map.finish());
            let mut font = pdf.type3_font(id);
            font.bbox(pdf_writer::Rect::new(0.0, HEIGHTS[0], 1000.0, HEIGHTS[1])).to_unicode(unicode);
            font.matrix([0.001, 0.0, 0.0, 0.001, 0.0, 0.0])
                .first_char(0)
                .last_char((letters.len() - 1) as u8);
            font.widths(letters.iter().map(|letter| letter.1 as f32));
            font.char_procs().pairs(glyphs.iter().map(|(name, glyph)| (Name(name.as_bytes()), *glyph)));
            font.encoding_custom()
                .differences()
                .consecutive(0, glyphs.iter().map(|(name, _)| Name(name.as_bytes())));
            font.finish();
            id
        };
        self.letters.chunks(Self::CODES).map(font).collect()
    }

    pub fn list(fonts: &[Ref], resources: &mut Resources) {
        if !fonts.is_empty() {
            let mut listed = resources.fonts();
            fonts
                .iter()
                .enumerate()
                .for_each(|(index, id)| _ = listed.pair(Name(font_name(index).as_bytes()), id));
        }
    }
}

fn font_name(index: usize) -> String {
    format!("F{index}")
}
