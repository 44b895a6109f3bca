//! The single-stroke font: NewStroke, by Vladimir Uryvaev, which is in the public domain (CC0).
//!
//! Its crate misplaces every glyph that the font makes by turning or raising another, and every second
//! accent. So only the glyphs listed here are taken from it, and accents and small figures are placed here.

use std::ops::RangeInclusive;
use std::sync::{Arc, LazyLock, Mutex};

use glam::DVec2;
use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::canonical_combining_class;
use vector_text_core::{Point, Renderer};
use vector_text_newstroke::NewstrokeRenderer;

use super::TextLayout;
use crate::geometry::{ContourList, Rect};
use crate::limits::locked;
use crate::scene::GlyphOutline;

/// The font's units in an em, which makes a capital 0.7 high, and its baseline. Its y is down.
const EM: f64 = 30.0;
const BASELINE: f64 = 9.0;
pub(super) const CAP_HEIGHT: f64 = 0.7;

/// ASCII, Latin-1, Latin Extended-A, Greek and Cyrillic; and some signs.
const ALPHABETS: [RangeInclusive<char>; 4] = [' '..='~', '\u{a1}'..='\u{17f}', 'Α'..='ω', 'Ѐ'..='џ'];
const SIGNS: &str = "Ґґ–—’‚”„†‡•‰‹›€←↑→↖↗⇒∂∃∅∆∈∏∑−√∞∠∪∫≈≠≡≤≥⊂⊃";
/// Glyphs that the crate leaves this much too low.
const SUNK: [(&str, f64); 3] = [("¡¿ɔəэ", 14.0), ("↓↘↙⇐∩", 16.0), ("Э‘“∀∇", 21.0)];

#[derive(Default)]
struct Glyph {
    strokes: ContourList,
    advance: f64,
}

/// Adds one line, and returns its width. A box stands for what is missing.
pub(super) fn set(line: &str, layout: &mut TextLayout) -> f64 {
    let is_invisible = |letter: &char| matches!(letter, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{fe00}'..='\u{feff}');
    let mut width = 0.0;
    for letter in line.nfc().filter(|letter| !is_invisible(letter)) {
        let glyph = shared(Some(letter));
        layout.missing.extend(glyph.is_none().then_some(letter));
        let Some((outline, advance)) = glyph.or_else(|| shared(None)) else { continue };
        layout.add(outline, DVec2::X * width);
        layout.letters.push((letter, advance / EM));
        width += advance;
    }
    width / EM
}

/// An outline and its advance.
type SharedGlyph = (Arc<GlyphOutline>, f64);

/// The glyph of a letter, or of the box. Each is made once, so that a file can tell that two are the same.
fn shared(letter: Option<char>) -> Option<SharedGlyph> {
    static MADE: LazyLock<Mutex<FxHashMap<Option<char>, SharedGlyph>>> = LazyLock::new(Mutex::default);
    let mut made = locked(&MADE);
    if let Some(known) = made.get(&letter) {
        return Some(known.clone());
    }
    let corners = [[3.0, 0.0], [15.0, 0.0], [15.0, 21.0], [3.0, 21.0], [3.0, 0.0]].map(DVec2::from);
    let Glyph { strokes, advance } = letter
        .map_or_else(|| Some(Glyph { strokes: [corners].into_iter().collect(), advance: 18.0 }), Glyph::of)?;
    Some(
        made.entry(letter).or_insert((Arc::new(GlyphOutline { contours: strokes, em: EM }), advance)).clone(),
    )
}

impl Glyph {
    /// A stored glyph, or one composed from the character's Unicode decomposition.
    fn of(letter: char) -> Option<Self> {
        let (parts, spelling): (Vec<char>, Vec<char>) = (letter.nfd().collect(), letter.nfkd().collect());
        match (letter, &parts[..]) {
            ('↔', _) => Self::stored('←')?.with(&Self::stored('→')?, DVec2::ZERO, 1.0).into(),
            ('↕', _) => Self::stored('↑')?.with(&Self::stored('↓')?, DVec2::ZERO, 1.0).into(),
            ('ª' | 'º' | '²' | '³' | '¹' | '⁰'..='ⁿ' | '™', _) => Self::row(&spelling, 0.6, 9.0),
            ('₀'..='ₜ', _) => Self::row(&spelling, 0.6, -4.0),
            _ if spelling.contains(&'⁄') && spelling.len() > 1 => {
                let (above, below) = spelling.split_at(spelling.iter().position(|&part| part == '⁄')?);
                let halves = [
                    Self::row(above, 0.55, 10.0)?,
                    Self::row(&['/'], 0.7, 3.0)?,
                    Self::row(&below[1..], 0.55, 0.0)?,
                ];
                Some(halves.iter().fold(Self::default(), |row, half| row.then(half, 0.0, 1.0).tightened()))
            }
            (_, [base, _, _, ..]) => Self::accented(*base, &parts[1..]),
            (_, [base, accent]) => Self::stored(letter).or_else(|| Self::accented(*base, &[*accent])),
            _ if spelling == [letter] => Self::stored(letter),
            _ => Self::stored(letter).or_else(|| Self::row(&spelling, 1.0, 0.0)),
        }
    }

    /// The crate does not give a glyph's advance, so that is measured by where a bar after it lands.
    fn stored(letter: char) -> Option<Self> {
        let sunk = SUNK.iter().find(|(letters, _)| letters.contains(letter)).map(|(_, depth)| depth);
        let is_sound = ALPHABETS.iter().any(|letters| letters.contains(&letter)) || SIGNS.contains(letter);
        if !is_sound && sunk.is_none() {
            return None;
        }
        let drawn = |text: &str| NewstrokeRenderer::render_text(text, ());
        let (bar, mut points) = (drawn("|"), drawn(&format!("{letter}|")));
        let advance = f64::from(points.split_off(points.len() - bar.len())[0].x - bar[0].x);
        let place =
            |point: &Point| DVec2::new(point.x.into(), BASELINE - f64::from(point.y) + sunk.unwrap_or(&0.0));
        let strokes = points.chunk_by(|_, next| next.pen).map(|stroke| stroke.iter().map(place)).collect();
        (advance > 0.0).then_some(Self { strokes, advance })
    }

    /// Letters side by side, scaled, and `rise` font units above the baseline.
    fn row(letters: &[char], scale: f64, rise: f64) -> Option<Self> {
        let append = |row: Self, &letter: &char| Some(row.then(&Self::stored(letter)?, rise, scale));
        letters.iter().try_fold(Self::default(), append)
    }

    fn then(self, next: &Self, rise: f64, scale: f64) -> Self {
        let (start, advance) = (self.advance, self.advance + next.advance * scale);
        Self { advance, ..self.with(next, DVec2::new(start, rise), scale) }
    }

    fn tightened(self) -> Self {
        Self { advance: self.advance - 2.0, ..self }
    }

    fn with(mut self, other: &Self, offset: DVec2, scale: f64) -> Self {
        for stroke in other.strokes.view().iter() {
            self.strokes.push(stroke.iter().map(|&point| point * scale + offset));
        }
        self
    }

    fn accented(base: char, accents: &[char]) -> Option<Self> {
        const ABOVE: u8 = 230;
        const GAP: f64 = 3.0;
        let is_above = |accent: &char| canonical_combining_class(*accent) == ABOVE;
        // On these tall letters a caron is written as an apostrophe.
        if let ('d' | 'l' | 'L' | 't', ['\u{30c}']) = (base, accents) {
            let letter = Self::stored(base)?.tightened().tightened();
            return Some(letter.then(&Self::stored('’')?, 0.0, 1.0).tightened());
        }
        let mut glyph = Self::stored(if base == 'i' && accents.iter().any(is_above) { 'ı' } else { base })?;
        let body = Rect::bounding(&glyph.strokes.points);
        for accent in accents {
            let (mark, all) = (Self::accent(*accent)?, Rect::bounding(&glyph.strokes.points));
            let own = Rect::bounding(&mark.strokes.points);
            let centered = body.center().x - own.center().x;
            let offset = match accent {
                // A horn hangs on the top right corner.
                '\u{31b}' => DVec2::new(body.max.x - own.min.x, body.max.y - own.min.y - 1.0),
                _ if is_above(accent) => DVec2::new(centered, all.max.y + GAP - own.min.y),
                _ => DVec2::new(centered, all.min.y - GAP - own.max.y),
            };
            glyph = glyph.with(&mark, offset, 1.0);
        }
        Some(glyph)
    }

    /// An accent's strokes are taken from a stored letter that has it, where they follow the letter's own.
    fn accent(accent: char) -> Option<Self> {
        let (plain, marked) = match accent {
            '\u{323}' => return Self::stored('.'),
            '\u{309}' | '\u{31b}' | '\u{326}' => return Self::stored(','),
            _ => ['e', 'a', 'u', 'c'].into_iter().find_map(|base| {
                let marked = [base, accent].into_iter().nfc().next().filter(|&marked| marked != base)?;
                Self::stored(base).zip(Self::stored(marked))
            })?,
        };
        let strokes = marked.strokes.view().iter().skip(plain.strokes.view().iter().count());
        Some(Self { strokes: strokes.map(|stroke| stroke.iter().copied()).collect(), advance: 0.0 })
    }
}
