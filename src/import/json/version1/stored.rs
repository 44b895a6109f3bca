//! The styles and shapes of version 1, as the types that serde reads and validates.

use std::sync::Arc;

use serde::Deserialize;
use serde_json::value::RawValue;

use crate::geometry::{Cap, Join, MiterLimit, StrokeStyle};
use crate::import::json::stored::{
    Css, Extent, FillRule, Optional, Point, StoredGradient, Whole, unit_normal,
};
use crate::scene::{Disc, GroupId, ResolvedStyle, Role};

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

impl From<StoredStyle> for ResolvedStyle {
    fn from(style: StoredStyle) -> Self {
        let join = match (style.join.among(&Join::ALL, Join::name), style.miter_limit.known()) {
            (Join::Miter(_), Some(limit)) => Join::Miter(MiterLimit::new(limit)),
            (join, _) => join,
        };
        let (width, opacity) = (style.width.map(|Extent(width)| width), style.stroke_opacity.known());
        let stroke = style.stroke.map(|color| match opacity {
            // A line of no width is written as clear.
            Some(opacity) if width == Some(0.0) && !color.0.is_visible() => {
                color.0.with_opacity(opacity.clamp(0.0, 1.0))
            }
            _ => color.refined(opacity),
        });
        Self {
            stroke_style: StrokeStyle { cap: style.cap.among(&Cap::ALL, Cap::name), join },
            stroke,
            width,
            fill: style.fill.map(|color| color.refined(style.fill_opacity.known())),
            gradient: style.gradient.known().and_then(StoredGradient::gradient),
            even_odd: style.fill_rule == Some(FillRule::EvenOdd),
            role: match style.disc.known() {
                _ if style.pixel => Role::Pixel,
                Some(true) => Role::Disc,
                _ => style.role.among(&Role::ALL, Role::name),
            },
            layer: style.layer.map(Arc::new),
            group: GroupId::ROOT,
            node: None,
        }
    }
}

#[derive(Deserialize)]
#[serde(expecting = "a shape: an object with \"type\" and \"style\"")]
pub struct StoredShape<'a> {
    #[serde(rename = "type")]
    pub kind: Kind,
    pub style: Whole,
    pub points: Option<Vec<Point>>,
    pub center: Option<Point>,
    pub radius: Option<Extent>,
    #[serde(default)]
    pub group: Optional<usize>,
    #[serde(default)]
    pub node: Optional<usize>,
    #[serde(borrow)]
    pub id: Option<&'a RawValue>,
    #[serde(borrow)]
    pub data: Option<&'a RawValue>,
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
        Some(Disc { center: self.center.at, radius: self.radius.0, normal: unit_normal(self.normal.at)? })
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
