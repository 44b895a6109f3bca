//! Fits a scene to its page.

use std::sync::Arc;

use glam::{DAffine2, DMat3, DVec2, DVec3};

use super::camera::{Perspective, seen_box};
use super::{Light, PageStyle, RenderSettings};
use crate::error::{Error, Result};
use crate::geometry::{ContourList, Rect, StrokeStyle, Tolerance};
use crate::limits::{Budget, Limits};
use crate::options::{Length, Options, Size};
use crate::scene::{
    Color, Detail, Figure, Look, PageGradient, Reach, Rendition, ResolvedStyle, Scene, Width,
};
use crate::solid::Ray;

/// Page coordinates are pixels from the top left corner, with y down.
#[derive(Clone, Debug)]
pub struct Page {
    pub size: DVec2,
    /// Pixels to the inch, if the page has a physical size.
    pub density: Option<f64>,
    /// What is drawn outside this is cut off.
    pub window: Rect,
    /// Of a gradient, its average.
    pub background: Color,
    pub background_gradient: Option<Arc<PageGradient>>,
    pub hairline: f64,
    /// Pixels to the world unit.
    pub scale: f64,
    /// The point of the view that lies at the page's centre.
    pub focus: DVec2,
    pub camera: DMat3,
    pub perspective: Option<Perspective>,
    /// Only the lit look has one.
    pub light: Option<Light>,
    /// The size of page that the ink needs, if a fixed unit makes that larger than this one.
    pub overflow: Option<DVec2>,
}

impl Page {
    pub const LONGER_SIDE: f64 = 1000.0;
    /// With only a width given, a tall drawing gets at most this many widths of height.
    const TALLEST: f64 = 8.0;
    /// A flat line still gets this share of the longer side.
    const THINNEST: f64 = 0.1;

    /// The bounding box of all the ink and its shadow, as the camera sees it. `None` if there is none.
    pub fn ink_bounds(scene: &Scene, settings: &RenderSettings) -> Option<Rect> {
        ink_bounds(scene, basis(scene, settings), &settings.options)
    }

    pub fn fit(scene: &Scene, settings: &RenderSettings) -> Result<Self> {
        let options = &settings.options;
        let basis @ (camera, perspective, light) = basis(scene, settings);
        let of_all_frames = settings.animation_bounds.and_then(|bounds| bounds.seen(camera));
        let inked = || {
            let ink = of_all_frames.or_else(|| ink_bounds(scene, basis, options));
            with_extent(ink.unwrap_or(Rect::from_size(DVec2::ZERO)))
        };
        let fixed = options.fixed_view(scene);
        let shown = fixed.unwrap_or_else(inked);
        let (size, margin) = size_and_margin(shown.size(), fixed.is_some(), settings);
        let room = size - 2.0 * margin;
        if room.min_element() <= 0.0 {
            let (width, height) = (size.x.round(), size.y.round());
            let message =
                format!("a margin of {margin:.0} px leaves no room on a page of {width} × {height} px");
            return Err(Error::usage(message));
        }
        let scale = options.unit.map_or((room / shown.size()).min_element(), |unit| unit.0);
        if size.max_element() > Length::LONGEST && options.unit.is_some() {
            let metres = Length(Length::LONGEST).millimetres() / 1e3;
            return Err(Error::usage(format!("at this --unit the drawing is over {metres:.0} m long")));
        }
        let extent = shown.size() * scale;
        let half = if fixed.is_some() { extent.min(size) / 2.0 } else { size / 2.0 };
        // A size rounded to whole pixels would leave a sliver beside a fixed view.
        let half = DVec2::select((size / 2.0 - half).cmplt(DVec2::splat(0.5)), size / 2.0, half);
        // Of a canvas, only the part with ink has to fit.
        let overflows = |needed: &DVec2| needed.cmpgt(size + 0.01).any();
        let needed_by_ink = || {
            let ink = inked();
            (2.0 * (ink.max - shown.center()).max(shown.center() - ink.min) * scale).min(extent)
        };
        let is_paper = options.page.is_some() || (options.unit.is_some() && options.size.is_none());
        let pen = options.plot || is_paper;
        let on_page = |at: DVec3| (at.truncate() - shown.center()) * DVec2::new(scale, -scale) + size / 2.0;
        let gradient = scene.background_gradient.as_ref().filter(|_| options.background.is_none());
        Ok(Self {
            size,
            background_gradient: gradient.and_then(|gradient| gradient.projected(on_page)).map(Arc::new),
            density: is_paper.then_some(Length::INCH),
            window: Rect { min: size / 2.0 - half, max: size / 2.0 + half },
            background: options.background.unwrap_or(scene.background),
            hairline: options.pen_width.map_or(if pen { 0.3 * Length::MM } else { 1.0 }, |width| width.0),
            scale,
            focus: shown.center(),
            camera,
            perspective,
            light,
            overflow: overflows(&extent).then(needed_by_ink).filter(overflows),
        })
    }

    /// The same page with `factor` times as many pixels each way, rounded to whole ones.
    pub fn magnified(&self, factor: f64) -> Self {
        let size = (self.size * factor).round().max(DVec2::ONE);
        let stretch = size / self.size;
        Self {
            size,
            density: self.density.map(|density| density * factor),
            window: Rect { min: self.window.min * stretch, max: self.window.max * stretch },
            hairline: self.hairline * factor,
            scale: self.scale * factor,
            background_gradient: (self.background_gradient.as_ref())
                .map(|old| Arc::new(old.with_transform(DAffine2::from_scale(stretch) * old.transform))),
            ..*self
        }
    }

    /// The style of a shape that shows the background.
    pub fn background_style(&self) -> PageStyle {
        PageStyle {
            fill: Some(self.background),
            gradient: self.background_gradient.clone(),
            ..PageStyle::default()
        }
    }

    /// The part of the camera's view that the whole page shows.
    pub fn view(&self) -> Rect {
        let half = self.size / 2.0 / self.scale;
        Rect { min: self.focus - half, max: self.focus + half }
    }

    /// Whether the window cuts off more than the page's own edges do.
    pub fn is_cropped(&self) -> bool {
        self.window != Rect::from_size(self.size)
    }

    #[inline]
    pub fn point(&self, world: DVec3) -> DVec2 {
        if self.perspective.is_some() {
            return self.project(world).truncate();
        }
        let seen = DVec2::new(world.dot(self.camera.x_axis), world.dot(self.camera.y_axis));
        (seen - self.focus) * DVec2::new(self.scale, -self.scale) + self.size / 2.0
    }

    #[inline]
    pub fn direction(&self, world: DVec3) -> DVec2 {
        DVec2::new(world.dot(self.camera.x_axis), -world.dot(self.camera.y_axis)) * self.scale
    }

    /// Where lines are cut off. One along the window's edge stays, even if it was read in single precision.
    pub fn reach_of_pen(&self) -> Rect {
        self.window.inflate(self.size.max_element() * 1e-6)
    }

    /// A point of the page in millimetres from its bottom left corner, with y up.
    pub fn on_bed(&self, point: DVec2) -> DVec2 {
        DVec2::new(point.x, self.size.y - point.y).clamp(DVec2::ZERO, self.size) / Length::MM
    }

    /// A point on the page with its depth, of which more is nearer.
    pub fn project(&self, world: DVec3) -> DVec3 {
        let seen = self.camera.transpose() * world;
        let seen = self.perspective.map_or(seen, |perspective| perspective.project(seen));
        ((seen.truncate() - self.focus) * DVec2::new(self.scale, -self.scale) + self.size / 2.0)
            .extend(seen.z * self.scale)
    }

    /// Pixels to the world unit, at a point.
    #[inline]
    pub fn scale_at(&self, world: DVec3) -> f64 {
        self.perspective.map_or(self.scale, |perspective| {
            self.scale * perspective.magnification(world.dot(self.camera.z_axis))
        })
    }

    /// So many pixels to the unit are enough to hold a sphere, which perspective stretches outward.
    #[inline]
    pub fn most_scale(&self, center: DVec3, radius: f64) -> f64 {
        let Some(perspective) = self.perspective else { return self.scale };
        let seen = self.camera.transpose() * center;
        let off_axis = (seen - perspective.center).truncate().length();
        let stretch = 1.0 + off_axis * perspective.magnification(seen.z) / perspective.distance;
        self.scale_at(center + self.camera.z_axis * radius) * stretch
    }

    /// The direction of the eye from a point, and its distance.
    #[inline]
    pub fn toward_eye(&self, world: DVec3) -> (DVec3, f64) {
        let Some(perspective) = self.perspective else { return (self.camera.z_axis, f64::MAX) };
        let eye = self.camera * (perspective.center + DVec3::Z * perspective.distance);
        (eye - world).normalize_and_length()
    }

    /// The ray that a point of the page sees along, from in front of a sphere round the scene.
    #[inline]
    pub fn ray(&self, point: DVec2, (center, radius): (DVec3, f64)) -> Ray {
        let seen = (point - self.size / 2.0) / DVec2::new(self.scale, -self.scale) + self.focus;
        let Some(perspective) = self.perspective else {
            let origin = self.camera * seen.extend(center.dot(self.camera.z_axis) + 1.01 * radius);
            return Ray { origin, direction: -self.camera.z_axis };
        };
        let target = self.camera * seen.extend(perspective.center.z);
        let (back, distance) = self.toward_eye(target);
        Ray { origin: target + back * distance, direction: -back }
    }

    /// The same page, for a drawing whose coordinates are the page's but for the sign of y.
    pub fn flattened(&self) -> Self {
        let focus = self.size * DVec2::new(0.5, -0.5);
        Self { scale: 1.0, focus, camera: DMat3::IDENTITY, perspective: None, light: None, ..self.clone() }
    }
}

/// A point of the page, for a flattened one.
pub(super) fn upright(point: DVec2) -> DVec3 {
    DVec3::new(point.x, -point.y, 0.0)
}

/// A whole page of this size, for a flattened one.
pub fn upright_rect(size: DVec2) -> Rect {
    Rect { min: DVec2::new(0.0, -size.y), max: DVec2::new(size.x, 0.0) }
}

/// The page's size and margin, for a drawing of the given extent.
fn size_and_margin(extent: DVec2, fixed: bool, settings: &RenderSettings) -> (DVec2, f64) {
    let options = &settings.options;
    let given = options.margin.map(|margin| margin.0);
    if let Some(paper) = options.page {
        let wide = DVec2::new(paper.0.max_element(), paper.0.min_element());
        let size = if options.landscape { wide } else { paper.0 };
        return (size, given.unwrap_or((10.0 * Length::MM).min(size.min_element() / 10.0)));
    }
    if let Some(unit) = options.unit.filter(|_| options.size.is_none()) {
        let margin = given.unwrap_or(if fixed { 0.0 } else { 10.0 * Length::MM });
        return ((extent * unit.0).max(DVec2::ONE) + 2.0 * margin, margin);
    }
    let asked = options.size.or(settings.natural_width.map(|width| Size { width, height: None }));
    let margin_for = |side: f64| given.unwrap_or(if fixed { 0.0 } else { side / 50.0 });
    let aspect = if fixed { extent } else { extent.max(DVec2::splat(extent.max_element() * Page::THINNEST)) };
    let (side, along) = match asked {
        Some(Size { width, height: Some(height) }) => {
            let size = DVec2::new(width.into(), height.into());
            return (size, margin_for(size.min_element()));
        }
        Some(Size { width, .. }) => (f64::from(width), aspect.x.max(aspect.y / Page::TALLEST)),
        None => (Page::LONGER_SIDE, aspect.max_element()),
    };
    let margin = margin_for(side);
    let mut size = (aspect / along * (side - 2.0 * margin).max(0.0) + 2.0 * margin).round().max(DVec2::ONE);
    if asked.is_some() {
        size.x = side;
    }
    (if side <= 2.0 * margin { DVec2::splat(side) } else { size }, margin)
}

/// The camera's axes, its perspective and the light.
type ViewBasis = (DMat3, Option<Perspective>, Option<Light>);

fn basis(scene: &Scene, settings: &RenderSettings) -> ViewBasis {
    let (view, bounds) = (settings.options.view_settings(scene), settings.animation_bounds);
    let camera = view.camera().axes();
    let perspective = Perspective::new(scene, bounds, camera, view.fov.unwrap_or_default());
    (camera, perspective, Light::new(scene, bounds, &view))
}

fn ink_bounds(scene: &Scene, (camera, perspective, light): ViewBasis, options: &Options) -> Option<Rect> {
    if perspective.is_some() || light.is_some() {
        return seen_box(scene, camera, perspective, light);
    }
    let is_solid =
        !scene.is_flat() || camera.z_axis.z.abs() != 1.0 || options.view_settings(scene).look() == Look::Ink;
    let span = |axis| scene.span(axis, if is_solid { Reach::Bodies } else { Reach::Ink });
    let corners = exact_stroke_bounds(scene, camera, is_solid).or_else(|| {
        span(camera.x_axis).zip(span(camera.y_axis)).map(|(x, y)| [0, 1].map(|i| DVec2::new(x[i], y[i])))
    });
    let turtle = scene
        .arrow
        .filter(|_| options.show_turtle)
        .map(|arrow| (camera.transpose() * arrow.position).truncate());
    let points: Vec<DVec2> = corners.into_iter().flatten().chain(turtle).collect();
    (!points.is_empty()).then(|| Rect::bounding(&points))
}

/// The rectangle, made large enough to have a size in at least one direction.
fn with_extent(rect: Rect) -> Rect {
    let (extent, distance) = (rect.size().max_element(), rect.center().abs().max_element());
    // Up to a few steps between neighbouring numbers, a size is only rounding.
    if extent <= distance * 1e-15 + 1e-290 {
        return rect.inflate(distance.max(1e6) * 1e-6);
    }
    // Bounds found through reused parts and bounds of the same shapes read back from JSON differ in
    // their last bits. Rounding both to a grid makes the two pages equal.
    let grid = libm::ldexp(1.0, libm::ilogb(extent) - 30);
    Rect { min: (rect.min / grid).round() * grid, max: (rect.max / grid).round() * grid }
}

/// The corners of the bounding box of a flat scene whose caps and joins may reach further than round ones, or
/// less far. Finding them takes a walk, so a very large scene goes without.
fn exact_stroke_bounds(scene: &Scene, camera: DMat3, is_solid: bool) -> Option<[DVec2; 2]> {
    let summary = &scene.root().summary;
    let has_width = summary.widest(Width::Hairline) > 0.0;
    if !(summary.has_sharp_strokes() && has_width && summary.weight <= 2_000_000 && scene.is_flat()) {
        return None;
    }
    let (seen, mut all) = (|point: DVec3| (camera.transpose() * point).truncate(), Rect::bounding(&[]));
    let visit = |style: &ResolvedStyle, figure: Figure| {
        let width = style.width.unwrap_or(0.0);
        let rect = match figure {
            Figure::Line { runs, .. } if style.stroke_style != StrokeStyle::ROUND && width > 0.0 => {
                let runs = ContourList::mapped(runs, seen).with_ends_met(width * 1e-6);
                let tolerance = Tolerance::everywhere(width * 1e-4);
                Rect::bounding(&style.stroke_style.outline(runs.view(), width, tolerance).points)
            }
            Figure::Line { runs: contours, .. } | Figure::Area(contours) => {
                Rect::bounding(&ContourList::mapped(contours, seen).points).inflate(width / 2.0)
            }
            Figure::Circle(disc) => Rect::bounding(&[seen(disc.center)]).inflate(disc.radius + width / 2.0),
            Figure::Taper(_) | Figure::Part { .. } => return Ok(()),
        };
        all = all.union(rect);
        Ok(())
    };
    let fringe = if camera == DMat3::IDENTITY { scene.outer_shapes() } else { scene.clone() };
    let rendition = Rendition::for_pixel(2.0 * summary.radius / Page::LONGER_SIDE, is_solid);
    // The page must not depend on the limit on segments. Work that is stopped here ends at its next poll.
    let usual = Limits::default();
    let budget = Budget::current().map(|own| own.with_segments(usual.segments));
    fringe
        .walk(rendition, &budget.unwrap_or_else(|| Budget::unwatched(usual)), |_| Detail::All, visit)
        .ok()?;
    all.min.cmple(all.max).all().then_some([all.min, all.max])
}
