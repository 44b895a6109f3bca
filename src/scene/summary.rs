//! What is known of a part without expanding it.

use glam::DVec3;
use rustc_hash::FxHashMap;

use super::part::Item;
use super::{Counts, Fill, Part, Pen, Style, Width};
use crate::geometry::StrokeStyle;
use crate::limits::grow_stack;

/// Facts about a part with everything in it expanded.
#[derive(Default)]
pub struct Summary {
    pub counts: Counts,
    /// Steps in lines, edges of areas, and circles: what counts against the segment limit.
    pub weight: u128,
    /// The total length of the lines, and the size of the other shapes.
    pub length: f64,
    /// With `radius`, a sphere that holds every shape.
    pub center: DVec3,
    pub radius: f64,
    /// The least and greatest coordinates, if the part has nothing but lines and areas.
    pub(super) corners: Option<[DVec3; 2]>,
    widest_fixed: f64,
    widest_inherited: f64,
    has_own_hairlines: bool,
    /// Whether anything in it has another colour than that of the pen which places it.
    pub has_own_colors: bool,
    pub(super) has_orders: bool,
    /// The farthest reach of the nibs that the part sets for itself, or 0 if all are round.
    sharpest: f64,
    /// From the start of the first shape to the end of the last, in the last one's style.
    pub(super) chord: Option<(Style, [DVec3; 2])>,
    /// Whether the part is one unbroken line in one style.
    pub is_one_line: bool,
}

impl Summary {
    /// The widest stroke, in the part's units, when it is placed by a pen of width `outer`.
    pub fn widest(&self, outer: Width) -> f64 {
        self.widest_fixed.max(self.widest_inherited * outer.fixed().unwrap_or(0.0))
    }

    #[inline]
    pub fn has_hairlines(&self, outer: Width) -> bool {
        self.has_own_hairlines || (self.widest_inherited > 0.0 && outer == Width::Hairline)
    }

    /// How far ink can lie from a line, in half widths, when the part is placed by `pen`.
    #[inline]
    pub fn ink_reach(&self, pen: &Pen) -> f64 {
        self.sharpest.max(pen.stroke_style().reach())
    }

    /// Whether the part sets any but round caps and joins.
    pub fn is_sharp(&self) -> bool {
        self.sharpest > 0.0
    }

    #[inline]
    fn sharpen(&mut self, stroke_style: StrokeStyle) {
        if stroke_style != StrokeStyle::ROUND {
            self.sharpest = self.sharpest.max(stroke_style.reach());
        }
    }

    #[inline]
    fn note_style(&mut self, style: &Style) {
        self.has_own_colors |= style.pen.color.is_some() || matches!(style.fill, Fill::Color(_));
        if style.stroked {
            self.widen(style.pen.width);
        }
    }

    fn widen(&mut self, width: Width) {
        match width {
            Width::Hairline => self.has_own_hairlines = true,
            Width::Fixed(width) => self.widest_fixed = self.widest_fixed.max(width),
            Width::Inherited(multiple) => self.widest_inherited = self.widest_inherited.max(multiple),
        }
    }

    #[inline]
    fn count(&mut self, weight: u128, length: f64) {
        self.weight = self.weight.saturating_add(weight);
        self.length += length;
    }
}

impl Part {
    pub(super) fn summarize(&self) -> Summary {
        let (mut summary, mut has_only_points) = (Summary::default(), true);
        for item in &self.items {
            summary.has_orders |= item.pen().order.is_some();
            match item {
                Item::Line(style, range) | Item::Area(style, range) => {
                    let (mut steps, mut length) = (0, 0.0);
                    for contour in self.contours(range) {
                        steps += contour.len() as u128 - 1;
                        length += contour.windows(2).map(|ends| ends[0].distance(ends[1])).sum::<f64>();
                    }
                    match item {
                        Item::Line(..) => {
                            summary.counts.add_segments(steps);
                            summary.count(steps.max(1), length);
                            summary.sharpen(style.pen.stroke_style());
                        }
                        _ => {
                            summary.counts.add_area(style);
                            summary.count(range.len() as u128, length);
                        }
                    }
                    summary.note_style(style);
                }
                Item::Circle(style, disc) => {
                    summary.count(1, disc.radius);
                    summary.note_style(style);
                    summary.counts.add_disc(style);
                    has_only_points = false;
                }
                Item::Placed(part, placement) => {
                    let inner = &part.summary;
                    summary.count(inner.weight, inner.length * placement.scale);
                    summary.widen(Width::Fixed(inner.widest_fixed * placement.scale));
                    if inner.widest_inherited > 0.0 {
                        summary.widen(placement.pen.width.times(inner.widest_inherited * placement.scale));
                    }
                    summary.has_orders |= inner.has_orders;
                    summary.has_own_hairlines |= inner.has_own_hairlines;
                    summary.has_own_colors |= inner.has_own_colors || placement.pen.color.is_some();
                    summary.sharpen(placement.pen.stroke_style());
                    summary.sharpest = summary.sharpest.max(inner.sharpest);
                    summary.counts.add(&inner.counts);
                    has_only_points = false;
                }
            }
        }
        let (min, max) = self.spheres().fold((DVec3::MAX, DVec3::MIN), |(min, max), (at, radius)| {
            (min.min(at - radius), max.max(at + radius))
        });
        summary.corners = has_only_points.then_some([min, max]);
        summary.center = min / 2.0 + max / 2.0;
        let reaches = self.spheres().map(|(at, radius)| at.distance(summary.center) + radius);
        summary.radius = reaches.fold(0.0, f64::max);
        let chord = |item: Option<&Item>| self.chord(item?);
        summary.chord = chord(self.items.first())
            .zip(chord(self.items.last()))
            .map(|((_, [start, _]), (style, [_, end]))| (style, [start, end]));
        summary.is_one_line = self.is_one_line(summary.radius * 1e-9);
        summary
    }

    /// At least this much weight is left when each part under `least` across counts as one stroke.
    pub fn weight_above(&self, least: f64, known: &mut FxHashMap<(*const Self, u64), u128>) -> u128 {
        // Rounded up to four bits, so that answers recur.
        let least = f64::from_bits((least.to_bits() + (1 << 48) - 1) >> 48 << 48);
        if least == 0.0 || self.summary.weight == 1 {
            return self.summary.weight;
        }
        if 2.0 * self.summary.radius < least {
            return 1;
        }
        let key = (std::ptr::from_ref(self), least.to_bits());
        if let Some(&weight) = known.get(&key) {
            return weight;
        }
        let weights = self.items.iter().map(|item| match item {
            Item::Placed(part, placement) => {
                grow_stack(|| part.weight_above((least / placement.scale).min(f64::MAX), known))
            }
            Item::Line(_, range) | Item::Area(_, range) => range.len() as u128 / 2,
            Item::Circle(..) => 1,
        });
        let weight = weights.fold(0, u128::saturating_add);
        *known.entry(key).or_insert(weight)
    }

    fn is_one_line(&self, slack: f64) -> bool {
        let mut last: Option<(Style, DVec3)> = None;
        self.items.iter().all(|item| {
            let is_line = match item {
                Item::Line(..) => true,
                Item::Placed(part, _) => part.summary.is_one_line,
                _ => false,
            };
            let Some((style, [start, end])) = self.chord(item).filter(|_| is_line) else { return false };
            let runs_on =
                |(before, tip): (Style, DVec3)| before.is_like(&style) && tip.abs_diff_eq(start, slack);
            last.replace((style.clone(), end)).is_none_or(runs_on)
        })
    }

    fn spheres(&self) -> impl Iterator<Item = (DVec3, f64)> {
        let round = self.items.iter().filter_map(|item| match item {
            Item::Circle(_, disc) => Some((disc.center, disc.radius)),
            Item::Placed(part, placement) => {
                Some((placement.point(part.summary.center), part.summary.radius * placement.scale))
            }
            _ => None,
        });
        self.points.iter().map(|&point| (point, 0.0)).chain(round)
    }

    fn chord(&self, item: &Item) -> Option<(Style, [DVec3; 2])> {
        Some(match item {
            Item::Line(style, range) | Item::Area(style, range) => {
                let points = self.slice(range);
                (style.clone(), [*points.first()?, *points.last()?])
            }
            Item::Circle(style, disc) => (style.clone(), [disc.center; 2]),
            Item::Placed(part, placement) => {
                let (style, ends) = part.summary.chord.as_ref()?;
                (style.placed(&placement.pen, placement.scale), ends.map(|end| placement.point(end)))
            }
        })
    }
}
