//! Finds the marks that are whole glyphs, so that a file can store each outline once.

use std::sync::Arc;

use glam::{DAffine2, DVec2, DVec3};

use crate::geometry::{ContourList, Contours, Ellipse};
use crate::layout::{Layout, Mark, Shape};
use crate::scene::{Content, GlyphOutline, GroupId, Text};

/// A file holds an outline as if its em were this many pixels, with y down.
pub const EM: f64 = 1000.0;

/// A text, and the transform onto the page from the units of [`EM`].
#[derive(Clone)]
pub struct PageText {
    pub text: Arc<Text>,
    pub transform: DAffine2,
}

/// One glyph of a text.
#[derive(Clone)]
pub struct GlyphUse {
    pub outline: Arc<GlyphOutline>,
    pub is_area: bool,
    /// Where its origin lies in the text.
    pub offset: DVec2,
}

/// From ems, where y is up, into the units of [`EM`].
pub fn in_file(point: DVec2) -> DVec2 {
    point * DVec2::new(EM, -EM) + 0.0
}

impl PageText {
    /// `None` if the group is no text. Under perspective the transform is only near.
    pub fn of(group: GroupId, layout: &Layout) -> Option<Self> {
        let tree = layout.groups().filter(|_| group != GroupId::ROOT)?;
        let Content::Text(text, to_world) = tree.content(group) else { return None };
        let [origin, x, y] =
            [DVec3::ZERO, DVec3::X, DVec3::NEG_Y].map(|at| layout.page.point(to_world.transform_point3(at)));
        let transform = DAffine2::from_cols((x - origin) / EM, (y - origin) / EM, origin);
        // A text that has no size, or a vast one, has numbers that a file cannot hold.
        let is_sound = transform.matrix2.determinant().abs() > 1e-16
            && transform.to_cols_array().iter().all(|it| it.abs() < 1e6);
        is_sound.then(|| Self { text: text.clone(), transform })
    }

    /// The most and the least by which it scales a length.
    pub fn scales(&self) -> [f64; 2] {
        Ellipse { from_circle: self.transform.matrix2 }.radii()
    }
}

impl GlyphUse {
    /// Equal for glyphs that a file stores as one.
    pub fn key(&self) -> (*const GlyphOutline, bool) {
        (Arc::as_ptr(&self.outline), self.is_area)
    }

    /// Hands over its outline, in the units of [`EM`].
    pub fn with_shape<T>(&self, write: impl FnOnce(Shape) -> T) -> T {
        let contours = ContourList::mapped(self.outline.contours.view(), |at| in_file(at / self.outline.em));
        let runs = contours.view();
        write(if self.is_area { Shape::Area(runs) } else { Shape::Line { runs, continues: false } })
    }
}

/// Follows marks through the glyphs of their texts.
#[derive(Default)]
pub struct GlyphFinder {
    group: GroupId,
    /// That of the last mark, if it has one.
    pub text: Option<PageText>,
    /// The index of the last glyph that was found.
    reached: usize,
}

impl GlyphFinder {
    /// `None` for any other mark, as for a glyph that has been cut, dashed or given a gradient.
    #[inline]
    pub fn find(&mut self, mark: Mark, layout: &Layout) -> Option<GlyphUse> {
        if mark.style.group != self.group {
            *self =
                Self { group: mark.style.group, text: PageText::of(mark.style.group, layout), reached: 0 };
        }
        if self.text.is_some() { self.find_in_text(mark) } else { None }
    }

    fn find_in_text(&mut self, mark: Mark) -> Option<GlyphUse> {
        /// Glyphs off the page make no marks, so the search goes this far ahead.
        const AHEAD: usize = 256;
        /// With an em of more than this times [`EM`], the stored curves would stray by a tenth of a pixel.
        const LARGEST: f64 = 1.5;
        /// A wider pen could reach out of the box that a PDF gives to a glyph.
        const WIDEST: f64 = 2.0 * EM;
        let page_text @ PageText { text, transform } = self.text.as_ref()?;
        let (contours, is_area): (Contours, bool) = match mark.shape {
            Shape::Area(rings) => (rings, true),
            Shape::Line { runs, .. } => (runs, false),
            _ => return None,
        };
        let [most, least] = page_text.scales();
        if mark.style.gradient.is_some()
            || most > LARGEST
            || (mark.style.stroke.is_some() && (least < most * 0.9999 || mark.style.width > WIDEST * least))
        {
            return None;
        }
        let (index, glyph) =
            text.glyphs.iter().enumerate().skip(self.reached).take(AHEAD).find(|(_, glyph)| {
                let own = &glyph.outline.contours;
                let is_at = |(&own, &point)| {
                    transform.transform_point2(in_file(text.place(glyph, own))).abs_diff_eq(point, 0.01)
                };
                (own.points.len(), &own.breaks[..]) == (contours.points.len(), contours.breaks)
                    && own.points.iter().zip(contours.points).all(is_at)
            })?;
        self.reached = index;
        Some(GlyphUse {
            outline: glyph.outline.clone(),
            is_area,
            offset: in_file(text.place(glyph, DVec2::ZERO)),
        })
    }
}
