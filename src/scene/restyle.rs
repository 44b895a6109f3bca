//! Gives a finished scene other colours, widths or a layer. Its reused parts stay shared wherever they can.

use std::sync::Arc;

use glam::DVec3;
use rustc_hash::FxHashMap;

use super::part::Item;
use super::{
    Builder, Color, Figure, Fill, Gradient, Layer, Part, Pen, Placement, Role, Scene, Style, Width, size_key,
    stretched,
};
use crate::error::Result;
use crate::geometry::{ContourList, Contours};
use crate::limits::{Budget, grow_stack};

/// What is `None` stays as it is. Widths and gradients are in the scene's coordinates.
pub struct Restyling {
    /// Of lines, and of all else that was drawn in the pen's colour.
    pub color: Option<Color>,
    /// Of closed shapes: a colour, or a gradient with its average.
    pub fill: Option<(Color, Option<Arc<Gradient>>)>,
    pub width: Option<Width>,
    pub layer: Option<Layer>,
}

/// Whether the scene had anything that each of these applies to.
#[derive(Clone, Copy, Default)]
pub struct Applied {
    pub color: bool,
    pub fill: bool,
    pub width: bool,
}

struct Restyler<'a> {
    restyling: &'a Restyling,
    applied: Applied,
    /// By the part, and by its scale if widths depend on that.
    known: FxHashMap<(*const Part, u64), Arc<Part>>,
    /// The points and shapes that have been made.
    cost: u128,
    budget: &'a Budget,
}

impl Scene {
    pub(crate) fn restyled(&self, restyling: &Restyling, budget: &Budget) -> Result<(Self, Applied)> {
        let (applied, known) = Default::default();
        let mut restyler = Restyler { restyling, applied, known, cost: 0, budget };
        let mut builder = Builder::default();
        if restyling.fill.is_some() && self.is_flat() && self.segment_count() > 0 {
            for (pen, region) in self.unfilled_loops(budget)? {
                let mut style =
                    Style::fill(Pen { layer: restyling.layer.clone().or(pen.layer), ..pen }, Fill::None);
                restyler.refill(&mut style, &Placement::IDENTITY);
                region.pieces().for_each(|piece| builder.add_flat_area(style.clone(), piece.view()));
            }
        }
        builder.place(&restyler.part(&self.root, &Placement::IDENTITY)?, Placement::IDENTITY);
        Ok((self.with_root(builder.finish()), restyler.applied))
    }
}

impl Restyler<'_> {
    /// `outward` takes the part into the scene.
    fn part(&mut self, part: &Arc<Part>, outward: &Placement) -> Result<Arc<Part>> {
        let has_width = matches!(self.restyling.width, Some(Width::Fixed(_)));
        let key = (Arc::as_ptr(part), if has_width { size_key(outward.scale) } else { 0 });
        if let Some(known) = self.known.get(&key) {
            return Ok(known.clone());
        }
        let mut builder = Builder::default();
        self.items(part, &Placement::IDENTITY, outward, &mut builder)?;
        self.cost += builder.memory_cost() as u128;
        let restyled = builder.finish();
        // A gradient lies differently in each place.
        if !matches!(self.restyling.fill, Some((_, Some(_)))) {
            self.known.insert(key, restyled.clone());
        }
        Ok(restyled)
    }

    /// Adds a part's items to a builder, moved by `within`. `outward` takes the builder's coordinates into the scene.
    fn items(
        &mut self,
        part: &Part,
        within: &Placement,
        outward: &Placement,
        builder: &mut Builder,
    ) -> Result<()> {
        for item in &part.items {
            self.budget.check()?;
            self.budget.check_segments((self.cost + builder.memory_cost() as u128) / 2)?;
            let Item::Placed(inner, placement) = item else {
                self.shape(part, item, within, outward, builder);
                continue;
            };
            let placement = within.then(placement);
            if placement.is_stretched && matches!(self.restyling.width, Some(Width::Fixed(_))) {
                // The new pen is to be round, so the stretch goes into the shapes.
                grow_stack(|| self.items(inner, &placement, outward, builder))?;
            } else {
                builder.place(&grow_stack(|| self.part(inner, &outward.then(&placement)))?, placement);
            }
        }
        Ok(())
    }

    fn shape(
        &mut self,
        part: &Part,
        item: &Item,
        within: &Placement,
        outward: &Placement,
        builder: &mut Builder,
    ) {
        let placed = |contours: Contours<DVec3>| ContourList::mapped(contours, |point| within.point(point));
        let of_range = |range| part.mapped(range, |point| within.point(point));
        let replaces_bodies = self.restyling.width.is_some();
        let Some(mut style) = item.style().map(|style| style.placed(within)) else { return };
        if replaces_bodies && (style.role == Role::Spine || matches!(item, Item::Taper(..))) {
            style.role = Role::Plain;
        }
        let is_closed = match item {
            Item::Area(style, _) => style.role != Role::Body,
            Item::Circle(style, _) => !style.is_dot(),
            _ => false,
        };
        self.repen(&mut style, outward);
        if is_closed {
            self.refill(&mut style, outward);
        }
        match item {
            Item::Area(..) if replaces_bodies && style.role == Role::Body => {}
            Item::Area(_, range) => builder.add(style, Figure::Area(of_range(range).view())),
            Item::Line(_, range) => {
                builder.add(style, Figure::Line { runs: of_range(range).view(), continues: false })
            }
            Item::Taper(_, taper) if replaces_bodies => {
                builder.add(style, Figure::Line { runs: placed(taper.spine.view()).view(), continues: false })
            }
            Item::Taper(_, taper) => builder.taper(style, taper.placed(within)),
            Item::Circle(_, disc) if !within.is_stretched => builder.circle(style, disc.placed(within)),
            Item::Circle(_, disc) if is_closed => builder
                .add(style, Figure::Area(ContourList::smooth(stretched::ellipse(disc, within, 0.0)).view())),
            Item::Circle(_, disc) => {
                let mut dot = Builder::default();
                dot.circle(style, **disc);
                builder.place(&dot.finish(), Placement { pen: Pen::INHERITED, ..*within });
            }
            Item::Placed(..) => {}
        }
    }

    fn repen(&mut self, style: &mut Style, outward: &Placement) {
        let Restyling { color, width, layer, .. } = self.restyling;
        if color.is_some() && style.role == Role::Body {
            (style.fill, style.gradient) = (Fill::Pen, None);
        }
        style.pen.color = color.or(style.pen.color);
        style.pen.layer = layer.clone().or(style.pen.layer.take());
        if let Some(width) = width.filter(|_| style.stroked && outward.scale.is_normal()) {
            style.pen.width = width.times(outward.scale.recip());
        }
        self.applied.color |= style.stroked || style.fill == Fill::Pen;
        self.applied.width |= style.stroked;
    }

    fn refill(&mut self, style: &mut Style, outward: &Placement) {
        let Some((color, gradient)) = &self.restyling.fill else { return };
        let within = |gradient: &Arc<Gradient>| Some(gradient.placed(outward.inverse()?.transform));
        (style.fill, style.gradient) = (Fill::Color(*color), gradient.as_ref().and_then(within));
        self.applied.fill = true;
    }
}
