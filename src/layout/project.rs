//! Turns a scene's figures into marks: projected, clipped to the window, and styled in page units.

use std::sync::Arc;

use glam::{DVec2, DVec3};

use super::image::PixelRun;
use super::{Image, Mark, Medium, Page, PageStyle, Shape};
use crate::error::Result;
use crate::geometry::{Cap, ContourList, Contours, Rect, StrokeStyle, Tolerance, closed};
use crate::raster::Stamp;
use crate::scene::{Arrow, Color, Disc, Figure, ResolvedStyle, Role};

pub(super) struct Projector<'a, V> {
    page: &'a Page,
    medium: Medium,
    visit: V,
    contours: ContourList,
    lattice: Option<PixelRun>,
    order: u32,
}

impl<'a, V: FnMut(Mark) -> Result<()>> Projector<'a, V> {
    /// Renderers lose precision on circles and pens larger than this many pixels.
    const LARGEST: f64 = 2e4;
    /// A line whose ends are this near is closed.
    const TOUCH: f64 = 1e-3;

    pub fn new(page: &'a Page, medium: Medium, visit: V) -> Self {
        Self { page, medium, visit, contours: ContourList::default(), lattice: None, order: 0 }
    }

    #[inline]
    pub fn figure(&mut self, paint: &ResolvedStyle, figure: Figure) -> Result<()> {
        self.begin(matches!(figure, Figure::Line { continues: true, .. }));
        let is_followed = paint.role == Role::Spine && self.medium == Medium::Pen;
        let stroke =
            paint.stroke.filter(|color| color.is_visible() && (paint.width != Some(0.0) || is_followed));
        let width = paint.width.map_or(self.page.hairline, |width| (width * self.page.scale).min(1e100));
        let ink = PageStyle {
            stroke,
            width: if stroke.is_some() { width } else { 0.0 },
            stroke_style: paint.stroke_style,
            fill: paint.fill.filter(|color| color.is_visible() && !matches!(figure, Figure::Line { .. })),
            even_odd: paint.even_odd,
            role: if self.medium == Medium::Pen { paint.role } else { Role::Plain },
            layer: paint.layer.clone(),
        };
        if ink.stroke.is_none() && ink.fill.is_none() {
            return Ok(());
        }
        let mut contours = std::mem::take(&mut self.contours);
        contours.clear();
        let mut project = |world: Contours<DVec3>| {
            contours.points.extend(world.points.iter().map(|&point| self.page.point(point)));
            contours.breaks.extend(world.breaks);
        };
        let shape = match figure {
            Figure::Part { .. } => return Ok(()),
            Figure::Line { runs, continues } => {
                project(runs);
                contours = contours.with_ends_met(Self::TOUCH);
                Shape::Line { runs: contours.view(), continues }
            }
            Figure::Circle { center, radius }
                if paint.stroke.is_none() || self.page.camera.z_axis.z.abs() == 1.0 =>
            {
                Shape::Circle { center: self.page.point(center), radius: radius * self.page.scale }
            }
            Figure::Circle { center, radius } => {
                project(Contours::one(&Disc::flat(center, radius).rim()[1..]));
                Shape::Area(contours.view())
            }
            Figure::Area(rings) => {
                project(rings);
                Shape::Area(contours.view())
            }
        };
        let is_pixel = paint.role == Role::Pixel && self.medium == Medium::Picture && stroke.is_none();
        match is_pixel.then(|| PixelRun::square(&contours.points)).flatten() {
            Some(square) => self.pixel(square, ink)?,
            None if self.needs_area(&ink, shape) => self.as_area(&ink, shape)?,
            None => self.cut(&ink, shape)?,
        }
        self.contours = contours;
        Ok(())
    }

    pub fn stamp(&mut self, stamp: Stamp, continues: bool) -> Result<()> {
        self.begin(continues);
        self.emit(&PageStyle::default(), Shape::Stamp(&stamp))
    }

    #[inline]
    fn begin(&mut self, continues: bool) {
        self.order = self.order.saturating_add((!continues).into());
    }

    /// The turtle, as an arrowhead of a fixed size on the page.
    pub fn arrow(&mut self, arrow: &Arrow) -> Result<()> {
        let size = (self.page.size.min_element() / 55.0).max(5.0 * self.page.hairline.min(1.0));
        let ahead = self.page.direction(arrow.heading).normalize_or(DVec2::NEG_Y) * size;
        let corner = |[x, y]: [f64; 2]| self.page.point(arrow.position) + ahead * x + ahead.perp() * y;
        let corners = [[1.0, 0.0], [-0.6, 0.65], [-0.25, 0.0], [-0.6, -0.65]].map(corner);
        let (stroke, fill) = (Some(Color::WHITE), Some(arrow.color));
        let ink = PageStyle { stroke, width: size / 14.0, fill, ..PageStyle::default() };
        self.order = u32::MAX;
        self.cut(&ink, Shape::Area(Contours::one(&corners)))
    }

    /// An image whose rectangle is in world coordinates.
    pub fn inset(&mut self, image: &Image) -> Result<()> {
        let corners = [image.rect.min, image.rect.max].map(|corner| self.page.point(corner.extend(0.0)));
        let image = Image { rect: Rect::bounding(&corners), cells: image.cells.clone(), ..*image };
        self.order = u32::MAX;
        self.emit(&PageStyle::default(), Shape::Image(&Arc::new(image)))
    }

    /// Emits the pixels that have been gathered, as images.
    pub fn finish(&mut self) -> Result<()> {
        let Some(lattice) = self.lattice.take() else { return Ok(()) };
        let ink = PageStyle { layer: lattice.layer.clone(), ..PageStyle::default() };
        for image in lattice.images() {
            self.emit(&ink, Shape::Image(&Arc::new(image)))?;
            self.begin(false);
        }
        Ok(())
    }

    fn pixel(&mut self, square: Rect, ink: PageStyle) -> Result<()> {
        let Some(color) = ink.fill.filter(|_| square.overlaps(self.page.window)) else { return Ok(()) };
        if square.size().x > self.page.size.max_element() {
            return self.cut(&ink, Shape::Area(Contours::one(&square.corners())));
        }
        if !self.lattice.as_mut().is_some_and(|lattice| lattice.add(square, color, &ink.layer)) {
            self.finish()?;
            self.lattice = Some(PixelRun::new(square, color, ink.layer));
        }
        Ok(())
    }

    /// Whether viewers would get a stroke wrong: a vast one, one wider than its circle, in which they leave
    /// a hole, or a point with a square cap, which PDF does not draw.
    #[inline]
    fn needs_area(&self, ink: &PageStyle, shape: Shape) -> bool {
        let is_point = |run: &[DVec2]| run.iter().all(|point| point.abs_diff_eq(run[0], 0.02));
        let is_awkward = match shape {
            Shape::Circle { radius, .. } => ink.width > 2.0 * radius,
            Shape::Line { runs, .. } => ink.stroke_style.cap != Cap::Round && runs.iter().any(is_point),
            _ => false,
        };
        (is_awkward || ink.width > Self::LARGEST) && ink.stroke.is_some() && self.medium != Medium::Pen
    }

    #[cold]
    fn as_area(&mut self, ink: &PageStyle, shape: Shape) -> Result<()> {
        if ink.fill.is_some() {
            self.cut(&ink.only_fill(), shape)?;
            self.begin(false);
        }
        let area = PageStyle { fill: ink.stroke, layer: ink.layer.clone(), ..PageStyle::default() };
        let (tolerance, half) = (self.tolerance(2.0), ink.width / 2.0);
        let outline = |runs: Contours| {
            ink.stroke_style.outline(self.window(ink).clip_polylines(runs).view(), ink.width, tolerance)
        };
        let rings = match shape {
            Shape::Line { runs, .. } => outline(runs),
            Shape::Area(rings) => outline(rings.iter().map(closed).collect::<ContourList>().view()),
            Shape::Circle { center, radius } if radius <= half => {
                return self.cut(&area, Shape::Circle { center, radius: radius + half });
            }
            Shape::Circle { center, radius } => {
                let hole = tolerance.ring(center, radius - half).into_iter().rev().collect();
                [tolerance.ring(center, radius + half), hole].into_iter().collect()
            }
            Shape::Image(_) | Shape::Stamp(_) => return Ok(()),
        };
        self.cut(&area, Shape::Area(rings.view()))
    }

    fn tolerance(&self, margin: f64) -> Tolerance {
        Tolerance { max_error: 0.01, within: self.page.window.inflate(margin) }
    }

    /// The rectangle to which geometry is clipped. Where it is wider than the window, the format's own clip does the rest.
    #[inline]
    fn window(&self, ink: &PageStyle) -> Rect {
        let is_exact = self.medium == Medium::Inset && ink.width <= Self::LARGEST;
        self.page.window.inflate(if is_exact { 1e-6 } else { ink.reach() + 2.0 })
    }

    #[inline]
    fn cut(&mut self, ink: &PageStyle, shape: Shape) -> Result<()> {
        let (bounds, window) = (shape.bounds(), self.window(ink));
        if window.contains_rect(bounds) {
            return self.emit(ink, shape);
        }
        if !window.overlaps(bounds) {
            return Ok(());
        }
        let is_exact = self.medium == Medium::Inset;
        match shape {
            Shape::Line { runs, .. } => match window.clip_polylines(runs) {
                runs if runs.is_empty() => Ok(()),
                runs => self.emit(ink, Shape::Line { runs: runs.view(), continues: false }),
            },
            Shape::Area(rings) if is_exact && ink.stroke.is_some() => {
                if ink.fill.is_some() {
                    self.cut(&ink.only_fill(), shape)?;
                }
                let runs: ContourList = rings.iter().map(closed).collect();
                let line = PageStyle { fill: None, stroke_style: StrokeStyle::ROUND, ..ink.clone() };
                self.cut(&line, Shape::Line { runs: runs.view(), continues: false })
            }
            Shape::Area(rings) => match window.clip_polygons(rings) {
                rings if rings.is_empty() => Ok(()),
                rings => self.emit(ink, Shape::Area(rings.view())),
            },
            Shape::Circle { center, radius } if is_exact || radius > Self::LARGEST => {
                let ring = self.tolerance(ink.reach() + 2.0).ring(center, radius);
                self.cut(ink, Shape::Area(Contours::one(&ring)))
            }
            _ => self.emit(ink, shape),
        }
    }

    #[inline]
    fn emit(&mut self, ink: &PageStyle, shape: Shape) -> Result<()> {
        if self.lattice.is_some() {
            self.finish()?;
        }
        (self.visit)(Mark { ink, shape, order: self.order })
    }
}
