//! What the versions of scene JSON share, as the types that serde reads and validates.

use std::sync::Arc;

use glam::{DAffine3, DVec2, DVec3};
use serde::{Deserialize, Deserializer};
use serde_json::value::RawValue;
use serde_json::{Map, Value};

use crate::error::counted;
use crate::scene::{
    AzimuthElevation, Color, FARTHEST, Fov, Gradient, GradientKind, Look, Stop, ViewSettings,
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
pub struct Header<'a> {
    dimensions: Option<Whole>,
    pub seed: Option<Whole>,
    pub parameters: Option<Map<String, Value>>,
    #[serde(default = "white")]
    pub background: Option<Css>,
    #[serde(default)]
    pub background_gradient: Optional<StoredGradient>,
    pub canvas: Option<StoredCanvas>,
    #[serde(default)]
    pub precision: Optional<i32>,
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
    #[serde(borrow)]
    pub styles: Option<&'a RawValue>,
    #[serde(borrow)]
    pub groups: Option<&'a RawValue>,
    #[serde(borrow)]
    pub skeleton: Option<&'a RawValue>,
    #[serde(borrow)]
    pub parts: Option<&'a RawValue>,
    #[serde(borrow)]
    pub shapes: &'a RawValue,
}

impl Header<'_> {
    pub fn dimensions(&self) -> u64 {
        self.dimensions.map_or(2, |Whole(dimensions)| dimensions)
    }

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

/// With its numbers as Frond would write them. Under `arbitrary_precision` they keep their own spelling.
pub fn respelled(value: Value) -> Value {
    match value {
        Value::Number(number) if !(number.is_i64() || number.is_u64()) => number.as_f64().into(),
        Value::Array(items) => items.into_iter().map(respelled).collect(),
        Value::Object(entries) => entries.into_iter().map(|(key, value)| (key, respelled(value))).collect(),
        other => other,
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

#[derive(Clone, Deserialize)]
pub struct StoredGradient {
    #[serde(rename = "type")]
    kind: String,
    origin: Point,
    axes: [Point; 2],
    focus: Option<Point>,
    stops: Vec<StoredStop>,
}

#[derive(Clone, Deserialize)]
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

pub fn unit_normal(normal: DVec3) -> Option<DVec3> {
    // Normalising a unit vector again could change its last bits.
    Some(normal).filter(|normal| (normal.length() - 1.0).abs() < 1e-12).or(normal.try_normalize())
}

pub fn check_dimensions<'a>(
    points: impl IntoIterator<Item = &'a Point>,
    dimensions: u64,
) -> Result<(), String> {
    match points.into_iter().find(|point| point.numbers != dimensions) {
        Some(Point { numbers, .. }) => {
            Err(format!("a point has {numbers} numbers, but \"dimensions\" is {dimensions}"))
        }
        None => Ok(()),
    }
}

/// The value of a key that version 1 lets a reader ignore. Another program may mean something else by it.
#[derive(Clone, Copy)]
pub struct Optional<T>(Option<T>);

impl<T> Default for Optional<T> {
    fn default() -> Self {
        Self(None)
    }
}

// An untagged enum would do, but cannot hold a number once any crate turns on serde_json's `arbitrary_precision`.
impl<'a, T: Deserialize<'a>> Deserialize<'a> for Optional<T> {
    fn deserialize<D: Deserializer<'a>>(deserializer: D) -> Result<Self, D::Error> {
        <&RawValue>::deserialize(deserializer).map(|raw| Self(serde_json::from_str(raw.get()).ok()))
    }
}

impl<T> Optional<T> {
    pub fn known(self) -> Option<T> {
        self.0
    }
}

impl Optional<String> {
    pub fn among<T: Copy + Default>(self, all: &[T], name: fn(T) -> &'static str) -> T {
        self.known().and_then(|word| all.iter().copied().find(|&one| name(one) == word)).unwrap_or_default()
    }
}

#[derive(Clone, Copy, Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
pub enum FillRule {
    NonZero,
    EvenOdd,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(try_from = "String")]
pub struct Css(pub Color);

impl Css {
    /// With the opacity of which its own is the rounding. One that is not means something else, or is out of date.
    pub fn refined(self, opacity: Option<f64>) -> Color {
        let fine = opacity.map(|opacity| self.0.with_opacity(opacity));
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
#[derive(Clone, Copy, Deserialize)]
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
#[derive(Clone, Copy, Deserialize)]
#[serde(try_from = "serde_json::Number")]
pub struct Whole(pub u64);

impl Whole {
    pub fn index(self) -> usize {
        self.0.try_into().unwrap_or(usize::MAX)
    }
}

impl TryFrom<serde_json::Number> for Whole {
    type Error = String;

    fn try_from(number: serde_json::Number) -> Result<Self, String> {
        let spelled = number.as_f64().filter(|&float| float == float as u64 as f64).map(|float| float as u64);
        let whole = number.as_u64().or(spelled).map(Self);
        whole.ok_or_else(|| format!("expected a whole number from 0 up, but found {number}"))
    }
}

#[derive(Clone, Copy, Deserialize)]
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
