//! The schema of scene JSON, as the types that serde reads and validates.

use std::sync::Arc;

use glam::{DAffine3, DVec2, DVec3};
use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::{Map, Value};

use super::groups::StoredGroup;
use crate::error::counted;
use crate::geometry::{Cap, Join, MiterLimit, StrokeStyle};
use crate::scene::{
    AzimuthElevation, Color, Disc, FARTHEST, Fov, Gradient, GradientKind, GroupId, Look, ResolvedStyle, Role,
    Stop, ViewSettings,
};

#[derive(Deserialize)]
#[serde(expecting = "a scene: an object with \"format\" and \"version\"")]
pub struct Label {
    #[serde(default)]
    pub format: Value,
    #[serde(default)]
    pub version: Value,
}

#[derive(Deserialize)]
pub struct Header {
    pub dimensions: Option<Whole>,
    pub seed: Option<Whole>,
    pub parameters: Option<Map<String, Value>>,
    #[serde(default = "white")]
    pub background: Option<Css>,
    #[serde(default)]
    pub background_gradient: Optional<StoredGradient>,
    pub canvas: Option<StoredCanvas>,
    #[serde(default)]
    pub styles: Vec<StoredStyle>,
    #[serde(default)]
    pub groups: Optional<Vec<StoredGroup>>,
    #[serde(default)]
    pub title: Optional<String>,
    #[serde(default)]
    look: Optional<String>,
    #[serde(default)]
    camera: Optional<[f64; 2]>,
    #[serde(default)]
    fov: Optional<f64>,
    #[serde(default)]
    sun: Optional<[f64; 2]>,
    #[serde(default)]
    ground: Optional<bool>,
    #[serde(rename = "shapes")]
    _shapes: IgnoredAny,
}

impl Header {
    pub fn take_view_settings(&mut self) -> ViewSettings {
        use std::mem::take;
        ViewSettings {
            look: take(&mut self.look).known().and_then(|name| Look::named(&name)),
            camera: take(&mut self.camera).known().map(AzimuthElevation::from),
            fov: take(&mut self.fov).known().and_then(Fov::new),
            sun: take(&mut self.sun).known().map(AzimuthElevation::from),
            has_ground: take(&mut self.ground).known() == Some(true),
        }
    }
}

fn white() -> Option<Css> {
    Some(Css(Color::WHITE))
}

#[derive(Deserialize)]
#[serde(expecting = "a frame: an object with \"min\" and \"max\"")]
pub struct StoredCanvas {
    pub min: Point,
    pub max: Point,
}

#[derive(Deserialize)]
#[serde(expecting = "a style: an object with \"stroke\" or \"fill\"")]
pub struct StoredStyle {
    pub stroke: Option<Css>,
    pub width: Option<Extent>,
    pub fill: Option<Css>,
    pub fill_rule: Option<FillRule>,
    pub layer: Option<String>,
    #[serde(default)]
    pub pixel: bool,
    #[serde(default)]
    disc: Optional<bool>,
    #[serde(default)]
    cap: Optional<String>,
    #[serde(default)]
    join: Optional<String>,
    #[serde(default)]
    miter_limit: Optional<f64>,
    #[serde(default)]
    role: Optional<String>,
    #[serde(default)]
    stroke_opacity: Optional<f64>,
    #[serde(default)]
    fill_opacity: Optional<f64>,
    #[serde(default)]
    gradient: Optional<StoredGradient>,
}

#[derive(Deserialize)]
pub struct StoredGradient {
    #[serde(rename = "type")]
    kind: String,
    origin: Point,
    axes: [Point; 2],
    focus: Option<Point>,
    stops: Vec<StoredStop>,
}

#[derive(Deserialize)]
struct StoredStop {
    position: f64,
    color: Css,
    opacity: Option<f64>,
}

impl StoredGradient {
    /// `None` if it is not one, and so another program means something else by the key.
    pub fn gradient(self) -> Option<Arc<Gradient>> {
        let focus = self.focus.map_or(DVec2::ZERO, |focus| focus.at.truncate());
        let kind = match self.kind.as_str() {
            "linear" => GradientKind::Linear,
            "radial" => GradientKind::Radial(focus.clamp_length_max(GradientKind::FARTHEST_FOCUS)),
            _ => return None,
        };
        let stop = |StoredStop { position, color: Css(color), opacity }| {
            (position, opacity.map_or(color, |opacity| color.with_opacity(opacity)))
        };
        let stops: Arc<[Stop]> = self.stops.into_iter().map(stop).collect();
        let positions = [0.0].into_iter().chain(stops.iter().map(|stop| stop.0)).chain([1.0]);
        let transform = plane(self.origin, self.axes);
        (positions.is_sorted() && (1..=<Gradient>::MOST_STOPS).contains(&stops.len()))
            .then(|| Arc::new(Gradient { kind, transform, stops }))
    }
}

/// The transform that has this origin, and these axes for x and y.
pub fn plane(origin: Point, axes: [Point; 2]) -> DAffine3 {
    let [x, y] = axes.map(|axis| axis.at);
    DAffine3::from_cols(x, y, x.cross(y).normalize_or_zero() * x.length(), origin.at)
}

/// The value of a key that version 1 lets a reader ignore. Another program may mean something else by it.
#[derive(Default, Deserialize)]
#[serde(untagged)]
pub enum Optional<T> {
    Known(T),
    Other(IgnoredAny),
    #[default]
    Absent,
}

impl<T> Optional<T> {
    pub fn known(self) -> Option<T> {
        if let Self::Known(value) = self { Some(value) } else { None }
    }
}

impl Optional<String> {
    fn among<T: Copy + Default>(self, all: &[T], name: fn(T) -> &'static str) -> T {
        self.known().and_then(|word| all.iter().copied().find(|&one| name(one) == word)).unwrap_or_default()
    }
}

#[derive(Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
pub enum FillRule {
    NonZero,
    EvenOdd,
}

impl From<StoredStyle> for ResolvedStyle {
    fn from(style: StoredStyle) -> Self {
        let join = match (style.join.among(&Join::ALL, Join::name), style.miter_limit.known()) {
            (Join::Miter(_), Some(limit)) => Join::Miter(MiterLimit::new(limit)),
            (join, _) => join,
        };
        Self {
            stroke_style: StrokeStyle { cap: style.cap.among(&Cap::ALL, Cap::name), join },
            stroke: style.stroke.map(|color| color.refined(style.stroke_opacity)),
            width: style.width.map(|Extent(width)| width),
            fill: style.fill.map(|color| color.refined(style.fill_opacity)),
            gradient: style.gradient.known().and_then(StoredGradient::gradient),
            even_odd: style.fill_rule == Some(FillRule::EvenOdd),
            role: match style.disc.known() {
                _ if style.pixel => Role::Pixel,
                Some(true) => Role::Disc,
                _ => style.role.among(&Role::ALL, Role::name),
            },
            layer: style.layer.map(Arc::new),
            group: GroupId::ROOT,
        }
    }
}

#[derive(Deserialize)]
#[serde(expecting = "a shape: an object with \"type\" and \"style\"")]
pub struct StoredShape {
    #[serde(rename = "type")]
    pub kind: Kind,
    pub style: Whole,
    pub points: Option<Vec<Point>>,
    pub center: Option<Point>,
    pub radius: Option<Extent>,
    #[serde(default)]
    pub group: Optional<usize>,
    #[serde(default)]
    pub contours: Optional<Vec<u32>>,
    #[serde(default)]
    pub continues: Optional<bool>,
    #[serde(default)]
    pub widths: Optional<Vec<Extent>>,
    #[serde(default)]
    pub line: Optional<StoredLine>,
    #[serde(default)]
    pub circle: Optional<StoredCircle>,
}

/// The circle whose rim a polygon is.
#[derive(Deserialize)]
pub struct StoredCircle {
    center: Point,
    radius: Extent,
    normal: Point,
}

impl StoredCircle {
    pub fn disc(self) -> Option<Disc> {
        // Normalising a unit vector again could change its last bits.
        let normal = Some(self.normal.at).filter(|normal| (normal.length() - 1.0).abs() < 1e-12);
        let normal = normal.or(self.normal.at.try_normalize())?;
        Some(Disc { center: self.center.at, radius: self.radius.0, normal })
    }
}

/// The line whose stroke a polygon is.
#[derive(Deserialize)]
pub struct StoredLine {
    pub style: Whole,
    pub points: Vec<Point>,
    #[serde(default)]
    pub continues: Optional<bool>,
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    Polyline,
    Polygon,
    Circle,
}

#[derive(Deserialize)]
#[serde(try_from = "String")]
pub struct Css(pub Color);

impl Css {
    /// With the opacity of which its own is the rounding. One that is not means something else, or is out of date.
    fn refined(self, opacity: Optional<f64>) -> Color {
        let fine = opacity.known().map(|opacity| self.0.with_opacity(opacity));
        fine.filter(|fine| fine.bytes() == self.0.bytes()).unwrap_or(self.0)
    }
}

impl TryFrom<String> for Css {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse().map(Self)
    }
}

/// A width or a radius.
#[derive(Deserialize)]
#[serde(try_from = "f64")]
pub struct Extent(pub f64);

impl TryFrom<f64> for Extent {
    type Error = String;

    fn try_from(number: f64) -> Result<Self, String> {
        let extent = (0.0..=FARTHEST).contains(&number).then_some(Self(number));
        extent.ok_or_else(|| format!("{number:?} cannot be a width or a radius"))
    }
}

/// A whole number, which some writers spell 2.0.
#[derive(Deserialize)]
#[serde(try_from = "serde_json::Number")]
pub struct Whole(pub u64);

impl TryFrom<serde_json::Number> for Whole {
    type Error = String;

    fn try_from(number: serde_json::Number) -> Result<Self, String> {
        let spelled = number.as_f64().filter(|&float| float == float as u64 as f64).map(|float| float as u64);
        let whole = number.as_u64().or(spelled).map(Self);
        whole.ok_or_else(|| format!("expected a whole number from 0 up, but found {number}"))
    }
}

#[derive(Deserialize)]
#[serde(try_from = "Vec<f64>")]
pub struct Point {
    pub at: DVec3,
    pub numbers: u64,
}

impl TryFrom<Vec<f64>> for Point {
    type Error = String;

    fn try_from(numbers: Vec<f64>) -> Result<Self, String> {
        let at = match numbers[..] {
            [x, y] => DVec3::new(x, y, 0.0),
            [x, y, z] => DVec3::new(x, y, z),
            _ => return Err(format!("a point has {}, and needs 2 or 3", counted(numbers.len(), "number"))),
        };
        if at.abs().max_element() > FARTHEST {
            return Err(format!("a coordinate is past the limit of {FARTHEST:e}"));
        }
        Ok(Self { at, numbers: numbers.len() as u64 })
    }
}
