//! How shapes are painted. Inside a reused part, whatever the part did not set for itself is left
//! open, and comes from the pen that placed it.

use std::num::NonZeroU32;
use std::sync::Arc;

use super::{Color, Gradient, GroupId, GroupPath, NodeId, Placement};
use crate::geometry::{Cap, Join, StrokeStyle};

/// A layer's name.
pub type Layer = Arc<String>;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Width {
    Hairline,
    Fixed(f64),
    /// This multiple of the placing pen's width.
    Inherited(f64),
}

impl Width {
    #[inline]
    pub fn times(self, factor: f64) -> Self {
        match self {
            Self::Hairline => Self::Hairline,
            Self::Fixed(width) => Self::Fixed(width * factor),
            Self::Inherited(multiple) => Self::Inherited(multiple * factor),
        }
    }

    #[inline]
    pub fn within(self, outer: Self) -> Self {
        match self {
            Self::Inherited(multiple) => outer.times(multiple),
            own => own,
        }
    }

    /// The width in world units, or `None` for a hairline.
    #[inline]
    pub fn fixed(self) -> Option<f64> {
        match self {
            Self::Fixed(width) => Some(width),
            _ => None,
        }
    }
}

/// A z-index: the bits of a number in single precision, arranged to sort as it does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ZIndex(NonZeroU32);

impl ZIndex {
    pub fn of(z: f64) -> Self {
        let z = z as f32 + 0.0;
        let bits = if z < 0.0 { !z.to_bits() } else { z.to_bits() | 1 << 31 };
        Self(NonZeroU32::new(bits).unwrap_or(NonZeroU32::MIN))
    }

    /// The number with the fewest digits that has this z-index.
    pub fn number(self) -> f64 {
        let bits = self.0.get();
        let z = f32::from_bits(if bits >> 31 == 0 { !bits } else { bits & !(1 << 31) });
        z.clamp(f32::MIN, f32::MAX).to_string().parse().unwrap_or(0.0)
    }
}

/// What is `None` is inherited.
#[derive(Clone, Debug, PartialEq)]
pub struct Pen {
    pub color: Option<Color>,
    pub width: Width,
    pub cap: Option<Cap>,
    pub join: Option<Join>,
    pub layer: Option<Layer>,
    /// Multiplies that of every colour, and that of the placing pen.
    pub opacity: f32,
    /// No finished scene has one: see [`super::sorted_by_z`].
    pub z_index: Option<ZIndex>,
    /// They go on from those of the placing pen.
    pub groups: GroupPath,
    /// The node of the skeleton that carries what it draws. For a step, that is the one at its end.
    pub node: Option<NodeId>,
}

impl Pen {
    pub const PLAIN: Self = Self {
        color: Some(Color::BLACK),
        width: Width::Hairline,
        cap: Some(Cap::Round),
        join: Some(Join::Round),
        layer: None,
        opacity: 1.0,
        z_index: None,
        groups: GroupPath::ROOT,
        node: None,
    };
    pub const INHERITED: Self = Self {
        color: None,
        width: Width::Inherited(1.0),
        cap: None,
        join: None,
        layer: None,
        opacity: 1.0,
        z_index: None,
        groups: GroupPath::ROOT,
        node: None,
    };

    /// Its colour, at its opacity.
    #[inline]
    pub fn faded_color(&self) -> Option<Color> {
        self.color.map(|color| color.faded(self.opacity))
    }

    #[inline]
    pub fn stroke_style(&self) -> StrokeStyle {
        StrokeStyle { cap: self.cap.unwrap_or_default(), join: self.join.unwrap_or_default() }
    }

    #[inline(always)]
    pub fn within(&self, outer: &Self) -> Self {
        Self {
            color: self.color.or(outer.color),
            width: self.width.within(outer.width),
            cap: self.cap.or(outer.cap),
            join: self.join.or(outer.join),
            layer: self.layer.as_ref().or(outer.layer.as_ref()).cloned(),
            opacity: self.opacity * outer.opacity,
            z_index: self.z_index.or(outer.z_index),
            groups: self.groups.within(&outer.groups),
            node: self.node.or(outer.node),
        }
    }

    /// Whether a line can be cut in two without a trace, as far as this pen decides that.
    pub fn can_split(&self) -> bool {
        self.opacity == 1.0
            && self.color.is_none_or(Color::is_opaque)
            && self.stroke_style() == StrokeStyle::ROUND
    }

    #[inline]
    pub fn scaled(&self, scale: f64) -> Self {
        Self { width: self.width.times(scale), ..self.clone() }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fill {
    None,
    /// The pen's colour.
    Pen,
    Color(Color),
}

/// What a shape is, beyond its look.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Role {
    #[default]
    Plain,
    /// One square of a raster image, which must meet its neighbours without a seam.
    Pixel,
    /// A line that does not run on into another that it touches.
    Separate,
    /// The area of a stroke that no pen can make, such as a clipped one. Its spine goes with it.
    Body,
    /// A line of no width, which a plotter follows in place of the body.
    Spine,
    /// A triangle of a smooth surface. It goes on from those just before it if they share two corners.
    Facet,
    /// One of six in a row that make a block.
    Face,
    /// A filled circle that lies in its plane. Any other circle with no stroke is a dot, which is a ball in 3D.
    Disc,
}

impl Role {
    pub const ALL: [Self; 8] = [
        Self::Plain,
        Self::Pixel,
        Self::Separate,
        Self::Body,
        Self::Spine,
        Self::Facet,
        Self::Face,
        Self::Disc,
    ];

    pub fn name(self) -> &'static str {
        ["plain", "pixel", "separate", "body", "spine", "facet", "face", "disc"][self as usize]
    }
}

/// A shape's look as it is stored.
#[derive(Clone, Debug, PartialEq)]
pub struct Style {
    pub pen: Pen,
    pub stroked: bool,
    pub fill: Fill,
    /// If there is one, the fill is its average, for whatever cannot show it.
    pub gradient: Option<Arc<Gradient>>,
    pub even_odd: bool,
    pub role: Role,
}

impl Style {
    #[inline]
    pub fn stroke(pen: Pen) -> Self {
        Self { pen, stroked: true, fill: Fill::None, gradient: None, even_odd: false, role: Role::Plain }
    }

    pub fn fill(pen: Pen, fill: Fill) -> Self {
        Self { stroked: false, fill, ..Self::stroke(pen) }
    }

    /// Whether a circle in this style is a dot.
    #[inline]
    pub fn is_dot(&self) -> bool {
        !self.stroked && self.role != Role::Disc
    }

    pub fn in_groups(mut self, groups: GroupPath) -> Self {
        self.pen.groups = groups;
        self
    }

    /// The style of the area that a stroke in this one covers. Only that can show a stroke's gradient.
    pub fn body(&self) -> Self {
        Self { role: Role::Body, gradient: self.gradient.clone(), ..Self::fill(self.pen.clone(), Fill::Pen) }
    }

    /// And of the line that goes with that.
    pub fn spine(&self) -> Self {
        let (cap, join) = (Some(Cap::Round), Some(Join::Round));
        let pen = Pen { width: Width::Fixed(0.0), cap, join, ..self.pen.clone() };
        Self { role: Role::Spine, ..Self::stroke(pen) }
    }

    /// Whether a line goes on in the `next` style, which differs only in its groups and its node. It does if it cannot be
    /// split when it inherits from `outer`. It then keeps its own node and its own groups, which note that.
    pub fn overruns(&mut self, next: &Self, outer: &Pen) -> bool {
        let is_regrouped = self.pen.groups != next.pen.groups;
        let overruns = (is_regrouped || self.pen.node != next.pen.node)
            && !self.pen.within(outer).can_split()
            && self.paints_like(next);
        if overruns && is_regrouped {
            self.pen.groups = self.pen.groups.with_overrun();
        }
        overruns
    }

    /// Whether the two are equal, but for their groups and their nodes.
    pub fn paints_like(&self, other: &Self) -> bool {
        let mut other = other.clone().in_groups(self.pen.groups.clone());
        other.pen.node = self.pen.node;
        *self == other
    }

    /// Whether lines in the two styles join. Their widths may differ by rounding.
    pub(super) fn is_like(&self, other: &Self) -> bool {
        let quantised = |width: Width| match width {
            Width::Hairline => Width::Hairline,
            Width::Fixed(width) => Width::Fixed(quantise_width(width)),
            Width::Inherited(multiple) => Width::Inherited(quantise_width(multiple)),
        };
        let pen = |style: &Self| Pen {
            width: quantised(style.pen.width),
            groups: GroupPath::ROOT,
            node: None,
            ..style.pen.clone()
        };
        pen(self) == pen(other) && self.role != Role::Separate
    }

    /// This style as it appears when its part is placed. Under a stretch, the width is the greatest in any direction.
    pub fn placed(&self, Placement { transform, scale, pen, .. }: &Placement) -> Self {
        let gradient = self.gradient.as_ref().map(|gradient| gradient.placed(*transform));
        let pen = self.pen.within(pen).scaled(*scale);
        Self { pen: Pen { groups: pen.groups.placed(*transform), ..pen }, gradient, ..*self }
    }

    #[inline]
    pub(super) fn resolve(&self, placement: &Placement) -> ResolvedStyle {
        self.resolve_at(placement, placement.scale)
    }

    /// With its width multiplied by `scale`.
    #[inline(always)]
    pub(super) fn resolve_at(&self, placement: &Placement, scale: f64) -> ResolvedStyle {
        let pen = self.pen.within(&placement.pen);
        let (stroke_style, color, Pen { width, layer, opacity, .. }) =
            (pen.stroke_style(), pen.faded_color(), pen);
        ResolvedStyle {
            stroke_style: if self.stroked { stroke_style } else { StrokeStyle::ROUND },
            stroke: color.filter(|_| self.stroked),
            width: width.fixed().filter(|_| self.stroked).map(|width| quantise_width(width * scale)),
            fill: match self.fill {
                Fill::None => None,
                Fill::Pen => color,
                Fill::Color(fill) => Some(fill.faded(opacity)),
            },
            gradient: self.gradient.as_ref().map(|gradient| match opacity {
                1.0 => gradient.placed(placement.transform),
                _ => gradient.recolored(|color| color.faded(opacity)).placed(placement.transform),
            }),
            even_odd: self.even_odd,
            role: self.role,
            layer,
            group: GroupId::ROOT,
            node: None,
        }
    }
}

/// A shape's look with nothing left open: an entry of `styles` in scene JSON.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ResolvedStyle {
    pub stroke: Option<Color>,
    /// `None` is a hairline.
    pub width: Option<f64>,
    /// It is round for anything but a line.
    pub stroke_style: StrokeStyle,
    pub fill: Option<Color>,
    /// As in [`Style`].
    pub gradient: Option<Arc<Gradient>>,
    pub even_odd: bool,
    pub role: Role,
    pub layer: Option<Layer>,
    /// These are no part of the look, and only a walk that was asked for them sets them.
    pub group: GroupId,
    pub node: Option<NodeId>,
}

impl ResolvedStyle {
    /// Whether the two are equal, but for their groups and their nodes.
    #[inline]
    pub(super) fn looks_like(&self, other: &Self) -> bool {
        if (self.group, self.node) == (other.group, other.node) {
            self == other
        } else {
            Self { group: other.group, node: other.node, ..self.clone() } == *other
        }
    }

    /// Whether a circle in this style is a dot.
    #[inline]
    pub fn is_dot(&self) -> bool {
        self.stroke.is_none() && self.role != Role::Disc
    }

    /// A value that is equal exactly when the styles look alike, for use in hash tables.
    pub fn key(&self) -> impl Eq + std::hash::Hash + use<> {
        let Self { stroke, width, stroke_style, fill, gradient, even_odd, role, layer, group: _, node: _ } =
            self.clone();
        let gradient = gradient.map(|gradient| gradient.key());
        (stroke, width.map(f64::to_bits), stroke_style, fill, gradient, even_odd, role, layer)
    }

    pub fn without_fill(&self) -> Self {
        Self { fill: None, gradient: None, ..self.clone() }
    }

    /// As [`Style::body`].
    pub fn body(&self) -> Self {
        Self { fill: self.stroke, role: Role::Body, ..self.unpainted() }
    }

    /// As [`Style::spine`].
    pub fn spine(&self) -> Self {
        Self { stroke: self.stroke, width: Some(0.0), role: Role::Spine, ..self.unpainted() }
    }

    /// Only its layer, its group and its node.
    pub fn unpainted(&self) -> Self {
        Self { layer: self.layer.clone(), group: self.group, node: self.node, ..Self::default() }
    }
}

impl From<&ResolvedStyle> for Style {
    fn from(resolved: &ResolvedStyle) -> Self {
        let width = resolved.width.map_or(Width::Hairline, Width::Fixed);
        let StrokeStyle { cap, join } = resolved.stroke_style;
        let (color, layer) = (resolved.stroke, resolved.layer.clone());
        Self {
            pen: Pen { color, width, cap: Some(cap), join: Some(join), layer, ..Pen::INHERITED },
            stroked: resolved.stroke.is_some(),
            fill: resolved.fill.map_or(Fill::None, Fill::Color),
            gradient: resolved.gradient.clone(),
            even_odd: resolved.even_odd,
            role: resolved.role,
        }
    }
}

/// Rounds a width to 12 digits, so that the order in which scales were multiplied does not
/// split one style into several.
fn quantise_width(width: f64) -> f64 {
    if !(1e-10..1e10).contains(&width) {
        return width;
    }
    let mut power = 1e2;
    while width * power < 1e11 {
        power *= 10.0;
    }
    (width * power).round() / power
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn z_indices_sort_as_their_numbers_do() {
        assert!([-1e9, -2.0, -0.5, 0.0, 0.5, 2.0, 1e9].map(ZIndex::of).is_sorted_by(|a, b| a < b));
        assert_eq!(ZIndex::of(-0.0), ZIndex::of(0.0));
    }

    #[test]
    fn a_z_index_gives_back_up_to_six_digits() {
        let numbers = [-123.456, -0.1, 0.0, 0.9, 1e9];
        assert_eq!(numbers.map(|z| ZIndex::of(z).number()), numbers);
    }

    #[test]
    fn widths_are_rounded_to_twelve_digits() {
        assert_eq!(quantise_width(0.1 * 3.0), 0.3);
        assert_eq!(quantise_width(1.234_567_890_126), 1.234_567_890_13);
    }
}
