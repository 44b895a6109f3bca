//! Turns a scene's figures into marks: projected, cut down to the window, and given their ink.

use std::sync::Arc;

use glam::{DVec2, DVec3};

use super::raster::Lattice;
use super::{Ink, Mark, Page, Rect, Shape, edges};
use crate::error::Result;
use crate::scene::{Arrow, Color, Degrees, Disc, Figure, Paint};

pub(super) struct Projector<'a, V> {
    page: &'a Page,
    /// Whether geometry must end exactly at the window. Otherwise the format's own clip finishes the job.
    exact: bool,
    visit: V,
    points: Vec<DVec2>,
    lattice: Option<Lattice>,
    pub order: u32,
}

impl<'a, V: FnMut(Mark) -> Result<()>> Projector<'a, V> {
    /// Renderers lose precision on circles larger than this many pixels.
    const LARGEST_CIRCLE: f64 = 2e4;
    const WIDEST: f64 = 1e6;

    pub fn new(page: &'a Page, exact: bool, visit: V) -> Self {
        Self { page, exact, visit, points: Vec::new(), lattice: None, order: 0 }
    }

    #[inline]
    pub fn figure(&mut self, paint: &Paint, figure: Figure) -> Result<()> {
        self.order = self.order.saturating_add(1);
        let stroke = paint.stroke.filter(|color| color.is_visible() && paint.width != Some(0.0));
        let width =
            paint.width.map_or(self.page.hairline, |width| (width * self.page.scale).min(Self::WIDEST));
        let ink = Ink {
            stroke,
            width: if stroke.is_some() { width } else { 0.0 },
            fill: paint.fill.filter(|color| color.is_visible() && !matches!(figure, Figure::Line { .. })),
            even_odd: paint.even_odd,
            layer: paint.layer.clone(),
        };
        let mut points = std::mem::take(&mut self.points);
        points.clear();
        let mut project = |world: &[DVec3]| points.extend(world.iter().map(|&point| self.page.point(point)));
        let shape = match figure {
            Figure::Part(instance) => return self.emit(&ink, Shape::Speck(instance)),
            _ if ink.stroke.is_none() && ink.fill.is_none() => return Ok(()),
            Figure::Line { points: world, continues } => {
                project(world);
                Shape::Line { points: &points, continues }
            }
            Figure::Circle { center, radius }
                if paint.stroke.is_none() || self.page.camera.z_axis.z.abs() == 1.0 =>
            {
                Shape::Circle { center: self.page.point(center), radius: radius * self.page.scale }
            }
            Figure::Circle { center, radius } => {
                project(&Disc::flat(center, radius).rim()[1..]);
                Shape::Area(&points)
            }
            Figure::Area(world) => {
                project(world);
                Shape::Area(&points)
            }
        };
        match (paint.pixel && !self.exact && stroke.is_none()).then(|| Lattice::square(&points)).flatten() {
            Some(square) => self.pixel(square, ink)?,
            None => self.cut(&ink, shape)?,
        }
        self.points = points;
        Ok(())
    }

    /// The turtle, as an arrowhead of a fixed size on the page.
    pub fn arrow(&mut self, arrow: &Arrow) -> Result<()> {
        let size = (self.page.size.min_element() / 55.0).max(5.0 * self.page.hairline.min(1.0));
        let ahead = self.page.direction(arrow.heading).normalize_or(DVec2::NEG_Y) * size;
        let corner = |[x, y]: [f64; 2]| self.page.point(arrow.position) + ahead * x + ahead.perp() * y;
        let corners = [[1.0, 0.0], [-0.6, 0.65], [-0.25, 0.0], [-0.6, -0.65]].map(corner);
        let ink =
            Ink { stroke: Some(Color::WHITE), width: size / 14.0, fill: Some(arrow.color), ..Ink::default() };
        self.order = u32::MAX;
        self.cut(&ink, Shape::Area(&corners))
    }

    pub fn finish(&mut self) -> Result<()> {
        let Some(lattice) = self.lattice.take() else { return Ok(()) };
        let ink = Ink { layer: lattice.layer.clone(), ..Ink::default() };
        lattice.images().into_iter().try_for_each(|image| self.emit(&ink, Shape::Image(&Arc::new(image))))
    }

    fn pixel(&mut self, square: Rect, ink: Ink) -> Result<()> {
        let Some(color) = ink.fill.filter(|_| square.meets(self.page.window)) else { return Ok(()) };
        if square.size().x > self.page.size.max_element() {
            return self.cut(&ink, Shape::Area(&square.corners()));
        }
        if !self.lattice.as_mut().is_some_and(|lattice| lattice.add(square, color, &ink.layer)) {
            self.finish()?;
            self.lattice = Some(Lattice::new(square, color, ink.layer));
        }
        Ok(())
    }

    #[inline]
    fn cut(&mut self, ink: &Ink, shape: Shape) -> Result<()> {
        let bounds = Mark { ink, shape, order: 0 }.bounds();
        let window = self.page.window.grown(if self.exact { 1e-6 } else { ink.width / 2.0 + 2.0 });
        if window.grown(ink.width / 2.0).holds(bounds) {
            return self.emit(ink, shape);
        }
        if !window.meets(bounds) {
            return Ok(());
        }
        match shape {
            Shape::Line { points, .. } => {
                let runs = window.cut_line(points);
                runs.iter().try_for_each(|points| self.emit(ink, Shape::Line { points, continues: false }))
            }
            Shape::Area(ring) if self.exact && ink.stroke.is_some() => {
                if ink.fill.is_some() {
                    self.cut(&Ink { stroke: None, width: 0.0, ..ink.clone() }, shape)?;
                }
                let points: Vec<DVec2> =
                    edges(ring).map(|[from, _]| from).chain(ring.first().copied()).collect();
                self.cut(
                    &Ink { fill: None, ..ink.clone() },
                    Shape::Line { points: &points, continues: false },
                )
            }
            Shape::Area(ring) => match &window.cut_area(ring)[..] {
                [] => Ok(()),
                ring => self.emit(ink, Shape::Area(ring)),
            },
            Shape::Circle { center, radius } if self.exact || radius > Self::LARGEST_CIRCLE => {
                self.cut(ink, Shape::Area(&ring(center, radius, 0.02)))
            }
            _ => self.emit(ink, shape),
        }
    }

    #[inline]
    fn emit(&mut self, ink: &Ink, shape: Shape) -> Result<()> {
        if self.lattice.is_some() {
            self.finish()?;
        }
        (self.visit)(Mark { ink, shape, order: self.order })
    }
}

/// A polygon that strays from a circle by at most `tolerance`.
pub fn ring(center: DVec2, radius: f64, tolerance: f64) -> Vec<DVec2> {
    let sides = (std::f64::consts::PI * (radius / (2.0 * tolerance)).sqrt()).ceil().clamp(8.0, 1e5);
    let corner = |index| {
        let (sin, cos) = Degrees(360.0 * f64::from(index) / sides).sin_cos();
        center + DVec2::new(cos, sin) * radius
    };
    (0..sides as u32).map(corner).collect()
}
