//! From scene to page: camera, fit and units.

mod advice;
mod animation_bounds;
mod camera;
mod contact_sheet;
mod depth;
mod draw_progress;
mod embedded_source;
mod groups;
mod hidden_line;
mod image;
mod impostor;
mod light;
mod lod_proxy;
mod mark;
mod page;
mod project;
mod rasterize;
mod settings;

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

pub use animation_bounds::AnimationBounds;
pub use contact_sheet::{ContactSheet, SheetCell};
pub use embedded_source::EmbeddedSource;
pub use image::Image;
pub use light::{Light, Shading, fibonacci_point, tone_map};
pub use mark::{Mark, Marks, PageStyle, Shape};
pub use page::{Page, upright_rect};
pub use settings::RenderSettings;

use crate::error::{Error, Result};
use crate::geometry::Rect;
use crate::limits::Budget;
use crate::scene::{Arrow, Detail, Figure, GroupTree, Instance, Part, Rendition, ResolvedStyle, Scene};
use crate::solid::{Hairline, MinSize, ModelSettings, Models, Tracer};
use impostor::ImpostorCache;
use lod_proxy::CoverageCache;
use page::upright;
use project::Projector;

/// What the marks are for.
#[derive(Clone, Copy, PartialEq)]
pub enum Medium {
    Picture,
    /// A picture within another. Marks end exactly at the window, since nothing else will clip them.
    Inset,
    /// A plotter, which follows lines. Strokes stay strokes, and pixels are squares.
    Pen,
    /// A picture that draws itself, in which the body of a stroke appears along its spine.
    Animation,
}

/// A scene on its page.
#[derive(Clone)]
pub struct Layout<'a> {
    pub scene: Scene,
    pub page: Page,
    pub budget: &'a Budget,
    /// A reused part smaller than this many pixels becomes one stroke.
    pub min_size: f64,
    pub medium: Medium,
    pub show_turtle: bool,
    pub is_draft: bool,
    /// Whether its marks tell which of their points are smooth.
    keeps_curves: bool,
    groups: Option<Rc<RefCell<GroupTree>>>,
    insets: Vec<Arc<Image>>,
    /// The part that is being painted, if parts that are much lighter may become [`Shape::Impostor`]s.
    impostors_within: Option<Arc<Part>>,
    /// And their greatest size in pixels.
    max_impostor_size: f64,
    impostors: Rc<ImpostorCache>,
    coverages: Rc<CoverageCache>,
}

impl<'a> Layout<'a> {
    pub fn new(scene: &Scene, settings: &RenderSettings, budget: &'a Budget) -> Result<Self> {
        let layout = Self {
            page: Page::fit(scene, settings)?,
            scene: scene.clone(),
            budget,
            min_size: settings.options.min_size.unwrap_or(0.0),
            medium: Medium::Picture,
            show_turtle: settings.options.show_turtle,
            is_draft: settings.is_draft,
            keeps_curves: false,
            groups: None,
            impostors_within: None,
            max_impostor_size: 0.0,
            impostors: Rc::default(),
            coverages: Rc::default(),
            insets: settings.insets.clone(),
        };
        match settings.draw_progress {
            Some(share) if share < 1.0 => layout.partly_drawn(share),
            _ => Ok(layout),
        }
    }

    pub fn for_medium(&self, medium: Medium) -> Self {
        Self { medium, ..self.clone() }
    }

    pub fn with_curves(&self) -> Self {
        Self { keeps_curves: true, ..self.clone() }
    }

    /// A scene whose coordinates are the page's, but for the sign of y, on this layout's page.
    pub fn with_page_scene(&self, scene: Scene) -> Self {
        let page = Page { window: Rect::from_size(self.page.size), ..self.page.flattened() };
        Self { scene, page, min_size: 0.0, show_turtle: false, ..self.for_medium(Medium::Picture) }
    }

    /// The same, with this layout's turtle where it shows.
    pub fn overlaid(&self, mut scene: Scene) -> Self {
        scene.arrow = self.scene.arrow.map(|arrow| Arrow {
            position: upright(self.page.point(arrow.position)),
            heading: upright(self.page.direction(arrow.heading)),
            ..arrow
        });
        let mut overlaid = self.with_page_scene(scene);
        (overlaid.page.window, overlaid.show_turtle) = (self.page.window, self.show_turtle);
        overlaid
    }

    /// Whether its shapes go onto the page as they are, and in their own order.
    pub fn is_flat(&self) -> bool {
        self.scene.is_flat() && self.page.perspective.is_none() && self.page.light.is_none()
    }

    /// How its shapes are to be walked. Only a flat scene that faces the viewer shows no bodies.
    pub fn rendition(&self) -> Rendition<'_> {
        let is_solid = !self.is_flat() || self.page.camera.z_axis.z.abs() != 1.0;
        Rendition {
            keeps_curves: self.keeps_curves,
            groups: self.groups.as_deref(),
            ..Rendition::for_pixel(self.page.scale.recip(), is_solid)
        }
    }

    /// The bodies that the window and the least size leave.
    pub fn models(&self, settings: ModelSettings) -> Result<Models> {
        let is_whole = self.min_size == 0.0 && !self.page.window.size().is_finite();
        let sharing = |part: &Part, count| is_whole && (settings.sharing)(part, count);
        let settings = ModelSettings { sharing: &sharing, groups: self.groups.as_deref(), ..settings };
        Models::of(self.scene.root(), settings, |instance| self.select_lod(instance), self.budget)
    }

    /// For rays through all of the scene, since what is out of sight may cast a shadow.
    pub fn tracer(&self) -> Result<Tracer> {
        // A ray is quicker in one hierarchy than in several, so a part is shared only if that saves much memory.
        let sharing = |part: &Part, count: f64| {
            count >= 8.0 && part.summary.weight >= 24 && count * part.summary.weight as f64 > 200_000.0
        };
        let settings = ModelSettings {
            least: MinSize(self.min_size / self.page.hairline),
            ..ModelSettings::new(Hairline(self.page.hairline / self.page.scale), &sharing)
        };
        Ok(Tracer::new(Models::of(self.scene.root(), settings, |_| Detail::All, self.budget)?))
    }

    /// Visits the marks in paint order.
    pub fn marks(&self, mut visit: impl FnMut(Mark) -> Result<()>) -> Result<()> {
        if self.is_flat() {
            self.marks_of(&Instance::whole(self.scene.root()), &mut visit)?;
        } else {
            self.marks_in_depth(&mut visit)?;
        }
        let mut projector = Projector::new(&self.page, self, visit);
        self.insets.iter().try_for_each(|inset| projector.inset(inset))?;
        self.scene.arrow.iter().filter(|_| self.show_turtle).try_for_each(|arrow| projector.arrow(arrow))
    }

    pub fn all_marks(&self) -> Result<Marks> {
        let mut marks = Marks::default();
        self.marks(|mark| {
            marks.push(mark);
            Ok(())
        })?;
        Ok(marks)
    }

    /// Visits the marks of one part of a flat scene.
    pub fn marks_of<E: From<Error>>(
        &self,
        instance: &Instance,
        visit: impl FnMut(Mark) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut projector = Projector::new(&self.page, self, visit);
        let visit = |style: &ResolvedStyle, figure: Figure| match figure {
            Figure::Part { instance, continues } => projector.impostor(self.impostor(instance)?, continues),
            _ => projector.figure(style, figure),
        };
        instance.walk(self.rendition(), self.budget, |instance| self.select_lod(instance), visit)?;
        projector.finish()
    }

    /// Visits, in world coordinates, the figures that the window and the least size leave.
    pub fn figures(&self, visit: impl FnMut(&ResolvedStyle, Figure) -> Result<()>) -> Result<()> {
        self.figures_as(self.rendition(), visit)
    }

    pub fn figures_as(
        &self,
        rendition: Rendition,
        visit: impl FnMut(&ResolvedStyle, Figure) -> Result<()>,
    ) -> Result<()> {
        self.scene.walk(rendition, self.budget, |instance| self.select_lod(instance), visit)
    }

    /// Refuses at once a scene of which too much would be written.
    pub fn check_count(&self) -> Result<()> {
        let summary = &self.scene.root().summary;
        if summary.weight <= u128::from(self.budget.most_segments()) {
            return Ok(());
        }
        if self.impostors_within.is_some() {
            return self.check_impostors();
        }
        // Parts wholly inside the window are counted without being opened.
        let (plain, mut known) = (self.for_medium(Medium::Pen), FxHashMap::default());
        let open_at_edge = |instance: &Instance| match plain.select_lod(instance) {
            Detail::All if self.page.window.inflate(1.0).contains_rect(self.page_bounds(instance)) => {
                Detail::Whole
            }
            detail => detail,
        };
        let mut shown: u128 = 0;
        let counted = self.scene.walk(self.rendition(), self.budget, open_at_edge, |_, figure| {
            shown = shown.saturating_add(match figure {
                Figure::Part { instance, .. } => instance
                    .part
                    .weight_above(self.min_size / self.page.scale / instance.placement.scale, &mut known),
                Figure::Line { runs, .. } => runs.steps() as u128,
                _ => 1,
            });
            self.budget.check_segments(shown)
        });
        self.budget.check()?;
        counted.or_else(|_| {
            self.budget.check_segments(summary.weight).map_err(|error| error.note(self.way_to_fit()))
        })
    }

    /// A square on the page that holds all the ink of an instance.
    #[inline]
    fn page_bounds(&self, instance: &Instance) -> Rect {
        let (summary, pen) = (&instance.part.summary, &instance.placement.pen);
        let hairline = if summary.has_hairlines(pen.width) { self.page.hairline } else { 0.0 };
        let (center, radius) = (instance.center(), instance.inked_radius());
        let radius = radius * self.page.most_scale(center, radius) + hairline / 2.0 * summary.ink_reach(pen);
        Rect::bounding(&[self.page.point(center)]).inflate(radius)
    }

    /// Chooses the level of detail of an instance: culled, one stroke, an impostor, or all of it.
    #[inline]
    fn select_lod(&self, instance: &Instance) -> Detail {
        let bounds = self.page_bounds(instance);
        if !bounds.overlaps(self.page.window) {
            return Detail::Nothing;
        }
        let summary = &instance.part.summary;
        if 2.0 * instance.radius() * self.page.scale_at(instance.center()) < self.min_size
            && summary.weight > 1
        {
            return Detail::OneStroke(self.lod_proxy(instance));
        }
        if self.should_use_impostor(instance, bounds.size().x) { Detail::Whole } else { Detail::All }
    }
}
