//! Marks: what a scene becomes on its page, and all that a picture format has to draw.

use std::ops::Range;
use std::sync::Arc;

use glam::DVec2;

use super::Image;
use crate::geometry::{Contours, Rect, StrokeStyle};
use crate::limits::Charge;
use crate::raster::Impostor;
use crate::scene::{Color, GroupId, Layer, PageGradient, Role};

/// A mark's style. The width is in pixels.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct PageStyle {
    pub stroke: Option<Color>,
    pub width: f64,
    pub stroke_style: StrokeStyle,
    pub fill: Option<Color>,
    /// If there is one, the fill is its average.
    pub gradient: Option<Arc<PageGradient>>,
    pub even_odd: bool,
    pub role: Role,
    pub layer: Option<Layer>,
    pub group: GroupId,
}

impl PageStyle {
    /// How far the stroke can lie from its line.
    #[inline]
    pub fn stroke_margin(&self) -> f64 {
        self.width / 2.0 * self.stroke_style.max_extent()
    }

    /// Only its layer and its group.
    pub fn unpainted(&self) -> Self {
        Self { layer: self.layer.clone(), group: self.group, ..Self::default() }
    }

    pub fn only_stroke(&self) -> Self {
        Self { fill: None, gradient: None, ..self.clone() }
    }

    pub fn only_fill(&self) -> Self {
        Self { stroke: None, width: 0.0, ..self.clone() }
    }
}

#[derive(Clone, Copy)]
pub enum Shape<'a> {
    /// As in [`Figure::Line`](crate::scene::Figure::Line). A run that ends where it began is closed.
    Line {
        runs: Contours<'a>,
        continues: bool,
    },
    Area(Contours<'a>),
    Circle {
        center: DVec2,
        radius: f64,
    },
    Image(&'a Arc<Image>),
    /// A part drawn from a sprite. Only [`Layout::with_impostors`](super::Layout::with_impostors) gives any.
    Impostor(&'a Impostor),
}

impl Shape<'_> {
    #[inline]
    pub fn bounds(&self) -> Rect {
        match *self {
            Self::Line { runs: contours, .. } | Self::Area(contours) => Rect::bounding(contours.points),
            Self::Circle { center, radius } => Rect::bounding(&[center]).inflate(radius),
            Self::Image(image) => image.rect,
            Self::Impostor(impostor) => impostor.bounds,
        }
    }
}

#[derive(Clone, Copy)]
pub struct Mark<'a> {
    pub style: &'a PageStyle,
    pub shape: Shape<'a>,
    /// Rises in the order in which the turtle drew, which in 3D is not the paint order.
    pub order: u32,
}

impl Mark<'_> {
    /// Whether this is the line that the turtle drew as it began to walk round `fill`.
    pub fn outlines(&self, fill: Mark) -> bool {
        let (Shape::Line { runs, .. }, Shape::Area(rings), None) =
            (self.shape, fill.shape, fill.style.stroke)
        else {
            return false;
        };
        runs.points[..2].iter().all(|end| rings.points.iter().any(|corner| corner.abs_diff_eq(*end, 1e-3)))
    }

    /// A bounding box that includes the stroke.
    #[inline]
    pub fn bounds(&self) -> Rect {
        self.shape.bounds().inflate(self.style.stroke_margin())
    }
}

/// Marks kept for later.
#[derive(Default)]
pub struct Marks {
    styles: Vec<PageStyle>,
    points: Vec<DVec2>,
    breaks: Vec<u32>,
    smooth: Vec<bool>,
    /// Each mark's shape, the index of its style, and its `order`.
    entries: Vec<(Stored, u32, u32)>,
    charge: Charge,
}

enum Stored {
    /// Ranges of the points and of the breaks. The flags of smooth points lie beside the points.
    Line([Range<usize>; 2], bool),
    Area([Range<usize>; 2]),
    Circle(DVec2, f64),
    Image(Arc<Image>),
    Impostor(Box<Impostor>),
}

impl Marks {
    #[inline]
    pub fn push(&mut self, mark: Mark) {
        let mut store = |Contours { points, breaks, smooth }: Contours| {
            if !smooth.is_empty() {
                self.smooth.resize(self.points.len(), false);
                self.smooth.extend_from_slice(smooth);
            }
            let starts = [self.points.len(), self.breaks.len()];
            self.points.extend_from_slice(points);
            self.breaks.extend_from_slice(breaks);
            [starts[0]..self.points.len(), starts[1]..self.breaks.len()]
        };
        let stored = match mark.shape {
            Shape::Line { runs, continues } => Stored::Line(store(runs), continues),
            Shape::Area(rings) => Stored::Area(store(rings)),
            Shape::Circle { center, radius } => Stored::Circle(center, radius),
            Shape::Image(image) => Stored::Image(image.clone()),
            Shape::Impostor(impostor) => Stored::Impostor(Box::new(impostor.clone())),
        };
        if self.styles.last() != Some(mark.style) {
            self.styles.push(mark.style.clone());
        }
        self.entries.push((stored, self.styles.len() as u32 - 1, mark.order));
        let Self { styles, points, entries, charge, .. } = self;
        charge.raise_to(size_of_val(&styles[..]) + size_of_val(&points[..]) + size_of_val(&entries[..]));
    }

    #[inline]
    pub fn get(&self, index: usize) -> Mark<'_> {
        let (stored, style, order) = &self.entries[index];
        let contours = |[points, breaks]: &[Range<usize>; 2]| Contours {
            points: &self.points[points.clone()],
            breaks: &self.breaks[breaks.clone()],
            smooth: &self.smooth[points.start.min(self.smooth.len())..points.end.min(self.smooth.len())],
        };
        let shape = match stored {
            Stored::Line(ranges, continues) => Shape::Line { runs: contours(ranges), continues: *continues },
            Stored::Area(ranges) => Shape::Area(contours(ranges)),
            &Stored::Circle(center, radius) => Shape::Circle { center, radius },
            Stored::Image(image) => Shape::Image(image),
            Stored::Impostor(impostor) => Shape::Impostor(impostor),
        };
        Mark { style: &self.styles[*style as usize], shape, order: *order }
    }

    pub fn after(&self, index: usize) -> Option<Mark<'_>> {
        (index + 1 < self.count()).then(|| self.get(index + 1))
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = Mark<'_>> + ExactSizeIterator {
        (0..self.entries.len()).map(|index| self.get(index))
    }

    pub fn count(&self) -> usize {
        self.entries.len()
    }

    /// A rough measure of the memory held.
    pub fn memory_cost(&self) -> usize {
        self.points.len() + self.entries.len()
    }
}
