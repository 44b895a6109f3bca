//! Scenes: shapes, styles, bounds and reused parts, as plain data.

mod angle;
mod blade;
mod builder;
mod clipping;
mod color;
mod counts;
mod extent;
mod flat;
mod gradient;
mod graph;
mod group;
mod oklch;
mod order;
mod part;
mod placement;
mod rendition;
mod restyle;
mod sharing;
mod skeleton;
mod stretched;
mod style;
mod summary;
mod taper;
mod text;
mod view_settings;
mod walk;

use std::sync::{Arc, OnceLock};

use glam::{DVec2, DVec3};

pub use angle::Degrees;
pub use blade::Blade;
pub use builder::{Builder, Checkpoint, ReservedPlace};
pub use clipping::{Clipper, Stroke};
pub use color::Color;
pub use counts::Counts;
pub use extent::Reach;
pub use flat::{FlatShape, Patch};
pub use gradient::{Gradient, GradientKind, PageGradient, Stop, with_clean_fades};
pub use graph::{Entry, PartGraph, Stored};
pub use group::{Content, Datum, GroupId, GroupLimits, GroupPath, GroupTree, Label, ShapeKeys};
pub use oklch::Oklch;
pub use order::sorted_by_z;
pub use part::Part;
pub use placement::{Disc, Placement, size_key};
pub use rendition::{Detail, Figure, LodProxy, Rendition};
pub use restyle::Restyling;
pub use skeleton::{Node, NodeId, Skeleton};
pub use style::{Fill, Layer, Pen, ResolvedStyle, Role, Style, Width, ZIndex};
pub use taper::{Knot, Taper, lerp_knots, tubes};
pub use text::{Glyph, GlyphOutline, Text, TextLine, with_texts_upright};
pub use view_settings::{AzimuthElevation, Fov, Look, ViewSettings};
pub use walk::Instance;

use crate::error::Result;
use crate::geometry::{Aabb3, Rect};
use crate::limits::{Budget, Limits, least_share};

/// No coordinate may pass this, so that squares and sums of coordinates stay finite.
pub const FARTHEST: f64 = 1e150;

/// A bounding box in world coordinates, where y is up. In a flat scene both z values are 0.
///
/// ```
/// let bounds = frond::Host::new().run_str("(forward 3)")?.bounds().unwrap();
/// assert_eq!((bounds.min, bounds.max), ([0.0; 3], [3.0, 0.0, 0.0]));
/// # Ok::<(), frond::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    /// The least x, y and z.
    pub min: [f64; 3],
    /// The greatest x, y and z.
    pub max: [f64; 3],
}

/// Where the turtle stood when the scene was taken.
#[derive(Clone, Copy, Debug)]
pub struct Arrow {
    pub position: DVec3,
    pub heading: DVec3,
    pub color: Color,
}

/// What takes a search of the whole scene to find, and so is kept.
#[derive(Clone, Copy)]
struct Measures {
    aabb: Aabb3,
    is_flat: bool,
}

/// A finished drawing. Cloning one is cheap, and it may cross threads. Two are equal if they share the very same shapes.
///
/// Whatever is made from it obeys the limits and the [`Handle`](crate::Handle) of the host that it came from.
///
/// ```
/// let scene = frond::Host::new().run_str("(repeat 3 (forward 1) (left 120))")?;
/// assert_eq!((scene.segment_count(), scene.is_flat()), (3, true));
/// # Ok::<(), frond::Error>(())
/// ```
#[derive(Clone)]
pub struct Scene {
    root: Arc<Part>,
    measures: OnceLock<Option<Measures>>,
    /// Of a gradient, its average.
    pub(crate) background: Color,
    /// In the coordinates of the camera's view, as the canvas is.
    pub(crate) background_gradient: Option<Arc<Gradient>>,
    pub(crate) canvas: Option<Rect>,
    /// The size that the canvas has on paper, in pixels, if it came from a file that says so.
    pub(crate) paper: Option<DVec2>,
    pub(crate) arrow: Option<Arrow>,
    pub(crate) title: Option<Arc<str>>,
    pub(crate) view_settings: ViewSettings,
    pub(crate) skeleton: Option<Arc<Skeleton>>,
    /// Whether it is what the body of a `with-scene` drew, and so was meant to hold something.
    pub(crate) is_from_body: bool,

    pub(crate) seed: u64,
    pub(crate) parameters: serde_json::Map<String, serde_json::Value>,
    /// Those of the run that made it, for its exports.
    pub(crate) limits: Option<Arc<Limits>>,
}

impl Scene {
    pub(crate) fn new(root: Arc<Part>) -> Self {
        Self {
            root,
            measures: OnceLock::new(),
            background: Color::WHITE,
            background_gradient: None,
            canvas: None,
            paper: None,
            arrow: None,
            title: None,
            is_from_body: false,
            view_settings: ViewSettings::default(),
            skeleton: None,

            seed: 0,
            parameters: serde_json::Map::new(),
            limits: None,
        }
    }

    pub(crate) fn empty() -> Self {
        Self::new(Builder::default().finish())
    }

    /// The same but for its shapes.
    pub(crate) fn with_root(&self, root: Arc<Part>) -> Self {
        Self { root, measures: OnceLock::new(), ..self.clone() }
    }

    pub(crate) fn root(&self) -> &Arc<Part> {
        &self.root
    }

    /// The number of straight steps in the scene's lines, counted without expanding reused parts.
    /// `u128::MAX` stands for that many or more.
    pub fn segment_count(&self) -> u128 {
        self.counts().segments
    }

    /// Its shapes in words, such as "322 segments, 12 dots".
    pub fn summary(&self) -> String {
        self.counts().to_string()
    }

    /// The same scene, for exports under these limits.
    pub(crate) fn limited(self, limits: Limits) -> Self {
        Self { limits: Some(Arc::new(limits)), ..self }
    }

    /// Does some work on it under its limits.
    pub(crate) fn within_limits<T>(&self, work: impl FnOnce(&Budget) -> Result<T>) -> Result<T> {
        // Work that is stopped may leave out a refinement, and still come to its end.
        let checked = |budget: &Budget| work(budget).and_then(|done| budget.check().map(|()| done));
        Budget::run(self.limits.as_deref().unwrap_or(&Limits::default()), checked)
    }

    pub(crate) fn counts(&self) -> Counts {
        self.root.summary.counts
    }

    /// The smallest box around the shapes, pen widths aside, or `None` for an empty scene.
    pub fn bounds(&self) -> Option<Bounds> {
        self.aabb().map(|Aabb3 { min, max }| Bounds { min: min.into(), max: max.into() })
    }

    /// The least x and y, then the greatest, with z after each pair in 3D.
    pub(crate) fn corners(&self) -> Option<Vec<f64>> {
        let axes = if self.is_flat() { 2 } else { 3 };
        self.bounds().map(|bounds| [&bounds.min[..axes], &bounds.max[..axes]].concat())
    }

    pub(crate) fn aabb(&self) -> Option<Aabb3> {
        self.measures().map(|measures| measures.aabb)
    }

    /// The seed and the parameters, as the formats store them.
    pub(crate) fn provenance(&self) -> serde_json::Value {
        serde_json::json!({ "seed": self.seed, "parameters": self.parameters })
    }

    /// Whether everything lies in the plane z = 0.
    pub fn is_flat(&self) -> bool {
        self.measures().is_none_or(|measures| measures.is_flat)
    }

    /// Whether it has no shapes.
    pub fn is_empty(&self) -> bool {
        self.root.is_empty()
    }

    /// Whether it has not even a background of its own.
    pub(crate) fn is_bare(&self) -> bool {
        self.is_empty() && self.background == Color::WHITE
    }

    fn measures(&self) -> Option<Measures> {
        if let Some(known) = self.measures.get() {
            return *known;
        }
        let measured = self.measure();
        // A search that was cut short must not be kept.
        if Budget::check_current().is_ok() { *self.measures.get_or_init(|| measured) } else { measured }
    }

    fn measure(&self) -> Option<Measures> {
        let (x, y) = (self.span(DVec3::X, Reach::Shapes)?, self.span(DVec3::Y, Reach::Shapes)?);
        // Pitching up and down again leaves rounding noise, which is not a third dimension. Noise from the way to
        // a distant drawing lifts all of it alike, so only that from within the drawing can give it depth.
        let distance = x.iter().chain(&y).fold(0.0, |most: f64, v| most.max(v.abs()));
        let size = (x[1] - x[0]).max(y[1] - y[0]).max(distance * 1e-3);
        let [low, high] = self.span(DVec3::Z, Reach::Centres)?;
        let is_flat = low.abs().max(high.abs()) <= 1e-11 * distance && high - low <= 1e-11 * size;
        let z = if is_flat { [0.0; 2] } else { self.span(DVec3::Z, Reach::Shapes)? };
        let [min, max] = [0, 1].map(|end| DVec3::new(x[end], y[end], z[end]));
        Some(Measures { aabb: Aabb3 { min, max }, is_flat })
    }

    /// The greatest coordinate along a unit vector. The scene must not be empty.
    pub(crate) fn farthest(&self, direction: DVec3, reach: Reach) -> f64 {
        extent::farthest(&self.root, direction, reach, Budget::current().as_ref())
    }

    /// The least and greatest coordinate along a unit vector.
    pub(crate) fn span(&self, direction: DVec3, reach: Reach) -> Option<[f64; 2]> {
        /// Fewer points than this are searched sooner than another thread is woken.
        const WORTH_A_THREAD: usize = 100_000;
        let budget = Budget::current();
        let farthest = |direction| extent::farthest(&self.root, direction, reach, budget.as_ref());
        let (least, greatest) = (|| 0.0 - farthest(-direction), || farthest(direction) + 0.0);
        let is_large = self.root.points.len() > WORTH_A_THREAD && least_share() == 1;
        (!self.is_empty())
            .then(|| if is_large { rayon::join(least, greatest).into() } else { [least(), greatest()] })
    }

    /// Visits every shape in paint order. `select_lod` decides how much of each reused part is seen.
    pub(crate) fn walk(
        &self,
        rendition: Rendition,
        budget: &Budget,
        select_lod: impl Fn(&Instance) -> Detail,
        visit: impl FnMut(&ResolvedStyle, Figure) -> Result<()>,
    ) -> Result<()> {
        Instance::whole(&self.root).walk(rendition, budget, select_lod, visit)
    }
}

impl PartialEq for Scene {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.root, &other.root)
    }
}

impl std::fmt::Debug for Scene {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.debug_struct("Scene").field("segments", &self.segment_count()).finish_non_exhaustive()
    }
}
