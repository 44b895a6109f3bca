//! The styles, parts and shapes of version 2, as the types that serde reads and validates.

use std::sync::Arc;

use serde::{Deserialize, Deserializer};
use serde_json::value::RawValue;

use super::contours::StoredContour;
use crate::geometry::{Cap, Join, MiterLimit};
use crate::import::json::stored::{Css, Extent, FillRule, Point, StoredGradient, Whole};
use crate::scene::{Fill, Pen, Role, Style, Width};

#[derive(Deserialize)]
#[serde(expecting = "a part: an object with \"shapes\"")]
pub struct StoredPart<'a> {
    #[serde(borrow)]
    pub shapes: Vec<&'a RawValue>,
}

#[derive(Clone, Copy, Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    Polyline,
    Lines,
    Polygon,
    Circle,
    Dot,
    Part,
}

/// A shape, or a style, which is any of a shape's keys for its pen and its paint.
#[derive(Default, Deserialize)]
#[serde(default, expecting = "an object")]
pub struct Keys<'a> {
    #[serde(rename = "type")]
    pub kind: Option<Kind>,
    pub style: Option<Whole>,
    pub group: Option<Whole>,
    pub node: Option<Whole>,
    #[serde(borrow)]
    pub id: Option<&'a RawValue>,
    #[serde(borrow)]
    pub data: Option<&'a RawValue>,

    pub contours: Option<Vec<StoredContour>>,
    pub spine: Option<Vec<StoredContour>>,
    pub lines: Option<Vec<Vec<Point>>>,
    pub colors: Option<Vec<Css>>,
    pub widths: Option<Vec<Extent>>,
    pub center: Option<Point>,
    pub radius: Option<Extent>,
    pub normal: Option<Point>,
    pub part: Option<Whole>,
    pub matrix: Option<Vec<f64>>,
    pub z_scale: Option<Extent>,

    color: Option<Css>,
    color_opacity: Option<f64>,
    #[serde(deserialize_with = "nullable")]
    width: Option<Option<Extent>>,
    width_scale: Option<Extent>,
    opacity: Option<f32>,
    cap: Option<String>,
    join: Option<String>,
    miter_limit: Option<f64>,
    layer: Option<Arc<String>>,
    #[serde(deserialize_with = "nullable")]
    fill: Option<Option<Css>>,
    fill_opacity: Option<f64>,
    fill_rule: Option<FillRule>,
    gradient: Option<StoredGradient>,
    outline: Option<bool>,
    role: Option<String>,
}

/// For a key whose `null` means something else than its absence.
fn nullable<'de, D: Deserializer<'de>, T: Deserialize<'de>>(value: D) -> Result<Option<Option<T>>, D::Error> {
    Option::deserialize(value).map(Some)
}

impl Keys<'_> {
    pub fn width_scale(&self, shared: &Keys) -> f64 {
        self.width_scale.or(shared.width_scale).map_or(1.0, |scale| scale.0)
    }

    /// Its look, where `shared` gives the keys that it lacks. It is stroked only if it has an outline.
    pub fn style(&self, shared: &Keys) -> Result<Style, String> {
        macro_rules! key {
            ($name:ident) => {
                self.$name.as_ref().or(shared.$name.as_ref())
            };
        }
        let opacity = key!(opacity).copied().unwrap_or(1.0);
        if !(0.0..=1.0).contains(&opacity) {
            return Err(format!("the opacity is {opacity}, and has to be from 0 to 1"));
        }
        let width = key!(width)
            .map_or(Width::Inherited(1.0), |width| width.map_or(Width::Hairline, |own| Width::Fixed(own.0)));
        let pen = Pen {
            color: key!(color).map(|color| color.refined(key!(color_opacity).copied())),
            width: width.times(self.width_scale(shared)),
            cap: named("cap", key!(cap), &Cap::ALL, Cap::name)?,
            join: match (named("join", key!(join), &Join::ALL, Join::name)?, key!(miter_limit)) {
                (Some(Join::Miter(_)), Some(&limit)) => Some(Join::Miter(MiterLimit::new(limit))),
                (join, _) => join,
            },
            layer: key!(layer).cloned(),
            opacity,
            ..Pen::INHERITED
        };
        let fill = |color: Css| Fill::Color(color.refined(key!(fill_opacity).copied()));
        let unsound =
            || "a gradient is linear or radial, and has 1 to 1,000 stops in order from 0 to 1".to_owned();
        let gradient =
            key!(gradient).map(|stored| stored.clone().gradient().ok_or_else(unsound)).transpose()?;
        Ok(Style {
            pen,
            stroked: key!(outline) == Some(&true),
            fill: match (key!(fill), &gradient) {
                (Some(own), _) => own.map_or(Fill::None, fill),
                (None, Some(gradient)) if key!(color).is_none() => Fill::Color(gradient.average()),
                (None, _) => Fill::Pen,
            },
            gradient: gradient.filter(|_| !matches!(key!(fill), Some(None))),
            even_odd: key!(fill_rule) == Some(&FillRule::EvenOdd),
            // A reader may ignore a role, so one that a later release adds is no fault.
            role: named("role", key!(role), &Role::ALL, Role::name).ok().flatten().unwrap_or_default(),
        })
    }
}

fn named<T: Copy>(
    key: &str,
    word: Option<&String>,
    all: &[T],
    name: fn(T) -> &'static str,
) -> Result<Option<T>, String> {
    let Some(word) = word else { return Ok(None) };
    let names = || all.iter().map(|&one| name(one));
    match names().position(|other| other == word) {
        Some(index) => Ok(Some(all[index])),
        None => {
            Err(format!("the {key} is {word:?}, and has to be one of {}", Vec::from_iter(names()).join(", ")))
        }
    }
}
