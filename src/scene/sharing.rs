//! Answers questions about all the parts within one part, visiting each once however often it is placed.

use std::sync::Arc;

use num_bigint::BigUint;
use rustc_hash::{FxHashMap, FxHashSet};

use super::part::Item;
use super::{Color, Fill, Part, Placement};
use crate::limits::grow_stack;

impl Part {
    /// The largest scale at which each part appears in this one, itself included. A part also counts as holding its
    /// `sources`, each at a scale.
    pub fn instance_scales<'a, Sources: Iterator<Item = (&'a Self, f64)>>(
        &'a self,
        sources: impl Fn(&Self) -> Sources,
    ) -> FxHashMap<*const Self, f64> {
        let within =
            |part: &'a Self| part.placements().map(|(inner, at)| (inner, at.scale)).chain(sources(part));
        let mut scales = FxHashMap::from_iter([(std::ptr::from_ref(self), 1.0)]);
        for part in self.outer_first_by(&|part| within(part).map(|(inner, _)| inner)) {
            let outer = scales[&std::ptr::from_ref(part)];
            for (inner, own) in within(part) {
                let scale = scales.entry(inner).or_insert(0.0_f64);
                *scale = scale.max(outer * own);
            }
        }
        scales
    }

    /// The parts that only hold a stretch of its own drawing, as taking a scene leaves them: each is placed as it is.
    pub fn wrappers(&self) -> FxHashSet<*const Self> {
        let (mut found, mut waiting) = (FxHashSet::default(), vec![self]);
        while let Some(part) = waiting.pop() {
            for (inner, placement) in part.placements() {
                let is_new = placement.is_identity() && found.insert(std::ptr::from_ref(inner));
                waiting.extend(is_new.then_some(inner));
            }
        }
        found
    }

    /// The number of steps in its lines, however many digits that has.
    pub fn exact_segment_count(&self) -> BigUint {
        if self.summary.counts.segments < u128::MAX {
            return self.summary.counts.segments.into();
        }
        let mut counts = FxHashMap::<*const Self, BigUint>::default();
        for part in self.outer_first().into_iter().rev() {
            let of_item = |item: &Item| match item {
                Item::Line(_, range) => part.steps_and_length(range).0.into(),
                Item::Taper(_, taper) => taper.spine.view().steps().into(),
                Item::Placed(inner, _) => counts[&Arc::as_ptr(inner)].clone(),
                Item::Area(..) | Item::Circle(..) => BigUint::ZERO,
            };
            counts.insert(part, part.items.iter().map(of_item).sum());
        }
        counts.remove(&std::ptr::from_ref(self)).unwrap_or_default()
    }

    /// The outermost parts within it that are `worth` sharing, for how often they occur outside the others.
    pub fn worth_instancing(&self, worth: impl Fn(&Self, f64) -> bool) -> FxHashSet<*const Self> {
        let mut counts = FxHashMap::from_iter([(std::ptr::from_ref(self), 1.0)]);
        let mut shared = FxHashSet::default();
        for part in self.outer_first() {
            let Some(&count) = counts.get(&std::ptr::from_ref(part)) else { continue };
            if count > 1.0 && worth(part, count) {
                shared.insert(std::ptr::from_ref(part));
            } else {
                part.placements().for_each(|(inner, _)| *counts.entry(inner).or_insert(0.0) += count);
            }
        }
        shared
    }

    /// At least this much weight is left when each part under `min_size` across counts as one stroke.
    pub fn weight_above(&self, min_size: f64, known: &mut FxHashMap<(*const Self, u64), u128>) -> u128 {
        // Rounded up to four bits of mantissa, so that the memoised answers recur.
        let min_size = f64::from_bits((min_size.to_bits() + (1 << 48) - 1) >> 48 << 48);
        if min_size == 0.0 || self.summary.weight == 1 {
            return self.summary.weight;
        }
        if 2.0 * self.summary.radius < min_size {
            return 1;
        }
        let key = (std::ptr::from_ref(self), min_size.to_bits());
        if let Some(&weight) = known.get(&key) {
            return weight;
        }
        let weights = self.items.iter().map(|item| match item {
            Item::Placed(part, placement) => {
                grow_stack(|| part.weight_above((min_size / placement.scale).min(f64::MAX), known))
            }
            Item::Line(_, range) | Item::Area(_, range) => range.len() as u128 / 2,
            Item::Taper(_, taper) => taper.outline.points.len() as u128 / 2,
            Item::Circle(..) => 1,
        });
        let weight = weights.fold(0, u128::saturating_add);
        *known.entry(key).or_insert(weight)
    }

    /// An opaque colour that no shape in it has, at any opacity.
    pub fn unused_color(&self) -> Color {
        let colors = |item: &Item| match item {
            Item::Area(style, _) | Item::Circle(style, _) if let Fill::Color(fill) = style.fill => {
                [style.pen.color, Some(fill)]
            }
            _ => [item.pen().color, None],
        };
        let items = self.outer_first().into_iter().flat_map(|part| &part.items);
        let used: FxHashSet<Color> = items.flat_map(colors).flatten().map(Color::opaque).collect();
        let mut all = (1..1 << 24).map(|number: u32| Color::from_bytes(number.to_le_bytes()).opaque());
        all.find(|color| !used.contains(color)).unwrap_or(Color::WHITE)
    }

    /// The weight of its parts, if each is counted once.
    pub fn stored_weight(&self) -> usize {
        self.outer_first().iter().map(|part| part.items.len().max(part.points.len() / 2)).sum()
    }

    /// The name of the outermost group round its first shape.
    pub fn first_group_name(&self) -> Option<Arc<str>> {
        let firsts = std::iter::successors(self.items.first(), |item| match item {
            Item::Placed(inner, _) if inner.summary.has_groups => inner.items.first(),
            _ => None,
        });
        firsts.into_iter().find_map(|item| item.pen().groups.outermost_name())
    }

    pub fn places_nothing(&self) -> bool {
        self.placements().next().is_none()
    }

    /// In topological order: each comes before all those that it places.
    pub(super) fn outer_first(&self) -> Vec<&Self> {
        self.outer_first_by(&|part| part.placements().map(|(inner, _)| inner))
    }

    fn outer_first_by<'a, I: Iterator<Item = &'a Self>>(
        &'a self,
        within: &impl Fn(&'a Self) -> I,
    ) -> Vec<&'a Self> {
        let mut parts = Vec::new();
        self.post_order(within, &mut FxHashSet::default(), &mut parts);
        parts.reverse();
        parts
    }

    fn post_order<'a, I: Iterator<Item = &'a Self>>(
        &'a self,
        within: &impl Fn(&'a Self) -> I,
        seen: &mut FxHashSet<*const Self>,
        inner_first: &mut Vec<&'a Self>,
    ) {
        if seen.insert(self) {
            within(self).for_each(|inner| grow_stack(|| inner.post_order(within, seen, inner_first)));
            inner_first.push(self);
        }
    }

    pub(super) fn placements(&self) -> impl Iterator<Item = (&Self, &Placement)> {
        self.items.iter().filter_map(|item| match item {
            Item::Placed(part, placement) => Some((&**part, &**placement)),
            _ => None,
        })
    }
}
