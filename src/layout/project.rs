//! Turns a scene's figures into marks: projected, clipped to the window, and styled in page units.

use std::sync::Arc;

use glam::{DVec2, DVec3};

use super::image::PixelRun;
use super::{Image, Layout, Mark, Medium, Page, PageStyle, Shape};
use crate::error::Result;
use crate::geometry::{Cap, ContourList, Contours, Rect, StrokeStyle, Tolerance};
use crate::raster::Impostor;
use crate::scene::{Arrow, Color, Disc, Figure, ResolvedStyle, Role};

pub(super) struct Projector<'a, V> {
    page: &'a Page,
    medium: Medium,
    keeps_curves: bool,
    visit: V,
    contours: ContourList,
    pixel_run: Option<PixelRun>,
    order: u32,
}

impl<'a, E, V: FnMut(Mark) -> Result<(), E>> Projector<'a, V> {
    /// Renderers lose precision on circles and pens larger than this many pixels.
    const LARGEST: f64 = 2e4;
    /// A line whose ends are this near is closed.
    const TOUCH: f64 = 1e-3;
    /// How many pixels a curve may stray from the outline of a stroke's body.
    const GENTLE: f64 = 0.04;

    pub fn new(page: &'a Page, layout: &Layout, visit: V) -> Self {
        let Layout { medium, keeps_curves, .. } = *layout;
        Self {
            page,
            medium,
            keeps_curves,
            visit,
            contours: ContourList::default(),
            pixel_run: None,
            order: 0,
        }
    }

    #[inline]
    pub fn figure(&mut self, resolved: &ResolvedStyle, figure: Figure) -> Result<(), E> {
        self.begin(matches!(figure, Figure::Line { continues: true, .. }));
        let has_roles = matches!(self.medium, Medium::Pen | Medium::Animation);
        let is_followed = resolved.role == Role::Spine && has_roles;
        let fill = resolved.fill.filter(|color| color.is_visible() && !matches!(figure, Figure::Line { .. }));
        let gradient = resolved.gradient.as_ref().filter(|_| fill.is_some());
        let has_line = resolved.width != Some(0.0) || is_followed;
        let stroke = resolved.stroke.filter(|color| color.is_visible() && has_line);
        let width = resolved.width.map_or(self.page.hairline, |width| (width * self.page.scale).min(1e100));
        let style = PageStyle {
            stroke,
            width: if stroke.is_some() { width } else { 0.0 },
            stroke_style: resolved.stroke_style,
            fill,
            gradient: gradient
                .and_then(|gradient| gradient.projected(|at| self.page.point(at)))
                .map(Arc::new),
            even_odd: resolved.even_odd,
            role: if has_roles { resolved.role } else { Role::Plain },
            layer: resolved.layer.clone(),
            group: resolved.group,
        };
        if style.stroke.is_none() && style.fill.is_none() {
            return Ok(());
        }
        let mut contours = std::mem::take(&mut self.contours);
        contours.clear();
        let mut project =
            |world: Contours<DVec3>| contours.append_mapped(world, |point| self.page.point(point));
        let shape = match figure {
            Figure::Taper(_) | Figure::Part { .. } => return Ok(()),
            Figure::Line { runs, continues } => {
                project(runs);
                contours = contours.with_ends_met(Self::TOUCH);
                Shape::Line { runs: contours.view(), continues }
            }
            Figure::Circle(disc @ Disc { center, radius, .. })
                if resolved.is_dot() || (disc.is_level() && self.page.camera.z_axis.z.abs() == 1.0) =>
            {
                Shape::Circle { center: self.page.point(center), radius: radius * self.page.scale }
            }
            Figure::Circle(disc) => {
                project(ContourList::smooth(disc.ring()).view());
                Shape::Area(contours.view())
            }
            Figure::Area(rings) => {
                project(rings);
                if self.keeps_curves && resolved.role == Role::Body && rings.smooth.is_empty() {
                    contours = contours.with_gentle_turns_smooth(Self::GENTLE);
                }
                Shape::Area(contours.view())
            }
        };
        // An image has eight bits of opacity, in which faint coats would not add up.
        let is_faint = || style.fill.is_some_and(Color::has_fine_opacity);
        let has_images =
            matches!(self.medium, Medium::Picture | Medium::Animation) && style.gradient.is_none();
        let is_pixel = resolved.role == Role::Pixel && has_images && stroke.is_none() && !is_faint();
        match is_pixel.then(|| PixelRun::square(&contours.points)).flatten() {
            Some(square) => self.pixel(square, style)?,
            None if self.needs_area(&style, shape) => self.as_area(&style, shape)?,
            None => self.clip(&style, shape)?,
        }
        self.contours = contours;
        Ok(())
    }

    pub fn impostor(&mut self, impostor: Impostor, continues: bool) -> Result<(), E> {
        self.begin(continues);
        self.emit(&PageStyle::default(), Shape::Impostor(&impostor))
    }

    #[inline]
    fn begin(&mut self, continues: bool) {
        self.order = self.order.saturating_add((!continues).into());
    }

    /// The turtle, as an arrowhead of a fixed size on the page.
    pub fn arrow(&mut self, arrow: &Arrow) -> Result<(), E> {
        let size = (self.page.size.min_element() / 55.0).max(5.0 * self.page.hairline.min(1.0));
        let ahead = self.page.direction(arrow.heading).normalize_or(DVec2::NEG_Y) * size;
        let corner = |[x, y]: [f64; 2]| self.page.point(arrow.position) + ahead * x + ahead.perp() * y;
        let corners = [[1.0, 0.0], [-0.6, 0.65], [-0.25, 0.0], [-0.6, -0.65]].map(corner);
        let (stroke, fill) = (Some(Color::WHITE), Some(arrow.color));
        let style = PageStyle { stroke, width: size / 14.0, fill, ..PageStyle::default() };
        self.order = u32::MAX;
        self.clip(&style, Shape::Area(Contours::one(&corners)))
    }

    /// An image whose rectangle is in world coordinates.
    pub fn inset(&mut self, image: &Image) -> Result<(), E> {
        let corners = [image.rect.min, image.rect.max].map(|corner| self.page.point(corner.extend(0.0)));
        let image = Image { rect: Rect::bounding(&corners), cells: image.cells.clone(), ..*image };
        self.order = u32::MAX;
        self.emit(&PageStyle::default(), Shape::Image(&Arc::new(image)))
    }

    /// Emits the pixels that have been gathered, as images.
    pub fn finish(&mut self) -> Result<(), E> {
        let Some(pixel_run) = self.pixel_run.take() else { return Ok(()) };
        for image in pixel_run.images() {
            self.emit(&pixel_run.style, Shape::Image(&Arc::new(image)))?;
            self.begin(false);
        }
        Ok(())
    }

    fn pixel(&mut self, square: Rect, style: PageStyle) -> Result<(), E> {
        let Some(color) = style.fill.filter(|_| square.overlaps(self.page.window)) else { return Ok(()) };
        if square.size().x > self.page.size.max_element() {
            return self.clip(&style, Shape::Area(Contours::one(&square.corners())));
        }
        if !self.pixel_run.as_mut().is_some_and(|pixel_run| pixel_run.add(square, color, &style)) {
            self.finish()?;
            self.pixel_run = Some(PixelRun::new(square, color, &style));
        }
        Ok(())
    }

    /// Whether viewers would get a stroke wrong: a vast one, one wider than its circle, in which they leave
    /// a hole, or a point with a square cap, which PDF does not draw.
    #[inline]
    fn needs_area(&self, style: &PageStyle, shape: Shape) -> bool {
        let is_point = |run: &[DVec2]| run.iter().all(|point| point.abs_diff_eq(run[0], 0.02));
        let is_awkward = match shape {
            Shape::Circle { radius, .. } => style.width > 2.0 * radius,
            Shape::Line { runs, .. } => style.stroke_style.cap != Cap::Round && runs.iter().any(is_point),
            _ => false,
        };
        (is_awkward || style.width > Self::LARGEST) && style.stroke.is_some() && self.medium != Medium::Pen
    }

    #[cold]
    fn as_area(&mut self, style: &PageStyle, shape: Shape) -> Result<(), E> {
        if style.fill.is_some() {
            self.clip(&style.only_fill(), shape)?;
            self.begin(false);
        }
        let area = PageStyle { fill: style.stroke, ..style.unpainted() };
        let (tolerance, half) = (self.tolerance(2.0), style.width / 2.0);
        let outline = |runs: Contours| {
            style.stroke_style.outline(self.window(style).clip_polylines(runs).view(), style.width, tolerance)
        };
        let rings = match shape {
            Shape::Line { runs, .. } => outline(runs),
            Shape::Area(rings) => outline(rings.closed().view()),
            Shape::Circle { center, radius } if radius <= half => {
                return self.clip(&area, Shape::Circle { center, radius: radius + half });
            }
            Shape::Circle { center, radius } => {
                let hole = tolerance.circle(center, radius - half).into_iter().rev().collect();
                [tolerance.circle(center, radius + half), hole].into_iter().collect()
            }
            Shape::Image(_) | Shape::Impostor(_) => return Ok(()),
        };
        self.clip(&area, Shape::Area(rings.view()))
    }

    fn tolerance(&self, margin: f64) -> Tolerance {
        Tolerance { max_error: 0.01, within: self.page.window.inflate(margin) }
    }

    /// The rectangle to which geometry is clipped. Where it is wider than the window, the format's own clip does the rest.
    #[inline]
    fn window(&self, style: &PageStyle) -> Rect {
        let is_exact = self.medium == Medium::Inset && style.width <= Self::LARGEST;
        self.page.window.inflate(if is_exact { 1e-6 } else { style.stroke_margin() + 2.0 })
    }

    #[inline]
    fn clip(&mut self, style: &PageStyle, shape: Shape) -> Result<(), E> {
        let (bounds, window) = (shape.bounds(), self.window(style));
        if window.contains_rect(bounds) {
            return self.emit(style, shape);
        }
        if !window.overlaps(bounds) {
            return Ok(());
        }
        let is_exact = self.medium == Medium::Inset;
        match shape {
            Shape::Line { runs, .. } => match window.clip_polylines(runs) {
                runs if runs.is_empty() => Ok(()),
                runs => self.emit(style, Shape::Line { runs: runs.view(), continues: false }),
            },
            Shape::Area(rings) if is_exact && style.stroke.is_some() => {
                if style.fill.is_some() {
                    self.clip(&style.only_fill(), shape)?;
                }
                let runs = rings.without_curves().closed();
                let line = PageStyle { stroke_style: StrokeStyle::ROUND, ..style.only_stroke() };
                self.clip(&line, Shape::Line { runs: runs.view(), continues: false })
            }
            Shape::Area(rings) => match window.clip_polygons(rings) {
                rings if rings.is_empty() => Ok(()),
                rings => self.emit(style, Shape::Area(rings.view())),
            },
            Shape::Circle { center, radius } if is_exact || radius > Self::LARGEST => {
                let ring = self.tolerance(style.stroke_margin() + 2.0).circle(center, radius);
                self.clip(style, Shape::Area(Contours::one(&ring)))
            }
            _ => self.emit(style, shape),
        }
    }

    #[inline]
    fn emit(&mut self, style: &PageStyle, shape: Shape) -> Result<(), E> {
        if self.pixel_run.is_some() {
            self.finish()?;
        }
        (self.visit)(Mark { style, shape, order: self.order })
    }
}
