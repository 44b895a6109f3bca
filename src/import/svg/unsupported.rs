//! Finds the features of an SVG that a scene cannot hold, and whether their loss shows. resvg paints the file
//! and the scene, and a loss is reported if the two differ where it lies.

use std::collections::BTreeSet;
use std::sync::Arc;

use glam::{DAffine2, DVec2};
use resvg::tiny_skia::{self as skia, Pixmap};

use crate::error::Result;
use crate::geometry::{Cap, Join, is_closed};
use crate::limits::{Budget, catch_panic};
use crate::scene::{
    Color, Detail, Figure, Gradient, GradientKind, PageGradient, Rendition, ResolvedStyle, Scene, Stop,
};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Unsupported {
    Image,
    Filter,
    Pattern,
    Mask,
    Gradient,
    Blend,
    GroupOpacity,
    CrispEdges,
    Detail,
}

impl Unsupported {
    pub fn warning(self) -> &'static str {
        match self {
            Self::Image => "its images cannot be carried over",
            Self::Filter => "its filters cannot be carried over",
            Self::Pattern => "its patterns cannot be carried over",
            Self::Mask => "its masks cannot be carried over, so shapes are whole",
            Self::Gradient => {
                "its gradients that are cones, or have hundreds of repeats, become their average colours"
            }
            Self::Blend => "its blend modes cannot be carried over",
            Self::GroupOpacity => {
                "a group's opacity goes to each shape in it, so they show through one another"
            }
            Self::CrispEdges => "its crisp edges cannot be carried over, so they are smooth",
            Self::Detail => "some details of its strokes or clips come out differently",
        }
    }
}

#[derive(Default)]
pub struct UnsupportedFeatures {
    /// Each with its bounding box, in the file's pixels.
    suspects: Vec<(Unsupported, usvg::Rect)>,
    isolated_groups: usize,
    deepest_isolation: usize,
}

/// The longer side of the two pictures, in pixels.
const SIDE: f32 = 600.0;
/// By how much of 255 a pixel must differ: where something was lost, and elsewhere, where it may be only
/// that a thin stroke is painted as an area.
const SUSPECT_GAP: u8 = 6;
const OTHER_GAP: u8 = 100;

impl UnsupportedFeatures {
    pub fn note(&mut self, loss: Unsupported, bounds: Option<usvg::Rect>) {
        self.suspects.extend(bounds.map(|bounds| (loss, bounds)));
    }

    pub fn note_group(&mut self, group: &usvg::Group, isolations: usize) {
        self.isolated_groups += usize::from(group.should_isolate());
        self.deepest_isolation = self.deepest_isolation.max(isolations);
        let is_one_paint = |node: &usvg::Node| matches!(node, usvg::Node::Path(path) if path.fill().is_none() || path.stroke().is_none());
        let can_overlap = !matches!(group.children(), [only] if is_one_paint(only));
        for (loss, applies) in [
            (Unsupported::Filter, !group.filters().is_empty()),
            (Unsupported::Mask, group.mask().is_some()),
            (Unsupported::Blend, group.blend_mode() != usvg::BlendMode::Normal),
            (Unsupported::GroupOpacity, group.opacity().get() < 1.0 && can_overlap),
        ] {
            if applies {
                self.note(loss, group.abs_layer_bounding_box().map(|bounds| bounds.to_rect()));
            }
        }
    }

    /// `into_file` takes the scene's coordinates to the file's pixels.
    pub fn shown(
        mut self,
        tree: &usvg::Tree,
        scene: &Scene,
        backdrop: Option<Color>,
        into_file: DAffine2,
        budget: &Budget,
    ) -> Result<BTreeSet<Unsupported>> {
        let (width, height) = (tree.size().width(), tree.size().height());
        self.suspects.retain(|(_, at)| {
            at.right() > 0.0 && at.bottom() > 0.0 && at.left() < width && at.top() < height
        });
        // No limit reaches into resvg, so it gets nothing whose cost a small file could make vast.
        let is_quick = tree.filters().is_empty()
            && tree.patterns().is_empty()
            && (tree.masks().len() + self.isolated_groups <= 5000 && self.deepest_isolation <= 16)
            && scene.root().summary.weight <= 100_000;
        let zoom = SIDE / width.max(height);
        let [columns, rows] = [width, height].map(|side| (side * zoom).ceil().max(3.0) as u32);
        let Some(mut ours) = is_quick.then(|| Pixmap::new(columns, rows)).flatten() else {
            return Ok(self.suspects.into_iter().map(|(loss, _)| loss).collect());
        };
        let mut theirs = ours.clone();
        let rendered = catch_panic(|| {
            resvg::render(tree, skia::Transform::from_scale(zoom, zoom), &mut theirs.as_mut());
            Ok(())
        });
        if let Some([red, green, blue, _]) = backdrop.map(Color::bytes) {
            ours.fill(skia::Color::from_rgba8(red, green, blue, 255));
        }
        let place = DAffine2::from_scale(DVec2::splat(zoom.into())) * into_file;
        scene.walk(
            Rendition::GEOMETRY,
            budget,
            |_| Detail::All,
            |style, figure| {
                draw(&mut ours, style, figure, place);
                Ok(())
            },
        )?;
        let (gaps, columns) = (gaps(&ours, &theirs), columns as usize);
        let mut shown = BTreeSet::new();
        for (loss, at) in self.suspects {
            budget.check()?;
            let [left, top, right, bottom] =
                [at.left(), at.top(), at.right(), at.bottom()].map(|side| (side * zoom) as usize);
            let differs = |row: &[u8]| row.iter().take(right + 1).skip(left).any(|&gap| gap > SUSPECT_GAP);
            if !shown.contains(&loss)
                && (rendered.is_err() || gaps.chunks(columns).take(bottom + 1).skip(top).any(differs))
            {
                shown.insert(loss);
            }
        }
        if shown.is_empty() && rendered.is_ok() && gaps.iter().any(|&gap| gap > OTHER_GAP) {
            shown.insert(Unsupported::Detail);
        }
        Ok(shown)
    }
}

/// For each pixel, how far either picture's lies outside the range of the other's neighbours. An edge that
/// has moved by less than a pixel then makes no gap.
fn gaps(a: &Pixmap, b: &Pixmap) -> Vec<u8> {
    let (width, height) = (a.width() as usize, a.height() as usize);
    let [a, b]: [&[[u8; 4]]; 2] = [a, b].map(|picture| picture.data().as_chunks().0);
    let gap = |at: usize, own: &[[u8; 4]], other: &[[u8; 4]]| {
        let around = |middle: usize, count: usize| middle.saturating_sub(1)..(middle + 2).min(count);
        let near = around(at / width, height)
            .flat_map(|y| around(at % width, width).map(move |x| other[y * width + x]));
        let outside = |channel: usize| {
            let levels = near.clone().map(|pixel| pixel[channel]);
            let (least, most) = levels.fold((255, 0), |(low, high), level| (level.min(low), level.max(high)));
            own[at][channel].abs_diff(own[at][channel].clamp(least, most))
        };
        (0..4).map(outside).fold(0, u8::max)
    };
    // An edge may have moved off the picture.
    let is_inner =
        |at: usize| (1..width - 2).contains(&(at % width)) && (1..height - 2).contains(&(at / width));
    let both_ways = |at: usize| gap(at, a, b).max(gap(at, b, a));
    (0..a.len()).map(|at| if a[at] == b[at] || !is_inner(at) { 0 } else { both_ways(at) }).collect()
}

fn draw(picture: &mut Pixmap, style: &ResolvedStyle, figure: Figure, place: DAffine2) -> Option<()> {
    let (Figure::Line { runs: contours, .. } | Figure::Area(contours)) = figure else { return None };
    let points: Vec<DVec2> =
        contours.points.iter().map(|point| place.transform_point2(point.truncate())).collect();
    let mut path = skia::PathBuilder::new();
    for contour in contours.through(&points).iter() {
        path.move_to(contour[0].x as f32, contour[0].y as f32);
        contour[1..].iter().for_each(|point| path.line_to(point.x as f32, point.y as f32));
        is_closed(contour).then(|| path.close());
    }
    let (path, [red, green, blue, alpha]) = (path.finish()?, style.fill.or(style.stroke)?.bytes());
    let (mut paint, unmoved) = (skia::Paint::default(), skia::Transform::identity());
    paint.set_color_rgba8(red, green, blue, alpha);
    let on_picture =
        |gradient: &Arc<Gradient>| gradient.projected(|at| place.transform_point2(at.truncate()));
    if let Some(shader) = style.gradient.as_ref().and_then(on_picture).as_ref().and_then(shader) {
        paint.shader = shader;
    }
    if style.fill.is_some() {
        let rule = if style.even_odd { skia::FillRule::EvenOdd } else { skia::FillRule::Winding };
        picture.fill_path(&path, &paint, rule, unmoved, None);
        return Some(());
    }
    let width = (style.width.filter(|&width| width > 0.0)? * place.matrix2.x_axis.x) as f32;
    let line_cap = match style.stroke_style.cap {
        Cap::Round => skia::LineCap::Round,
        Cap::Butt => skia::LineCap::Butt,
        Cap::Square => skia::LineCap::Square,
    };
    let (line_join, miter_limit) = match style.stroke_style.join {
        Join::Round => (skia::LineJoin::Round, 1.0),
        Join::Miter(limit) => (skia::LineJoin::Miter, limit.widths() as f32),
        Join::Bevel => (skia::LineJoin::Bevel, 1.0),
    };
    let stroke = skia::Stroke { width, miter_limit, line_cap, line_join, dash: None };
    picture.stroke_path(&path, &paint, &stroke, unmoved, None);
    Some(())
}

fn shader(gradient: &PageGradient) -> Option<skia::Shader<'static>> {
    let stop = |&(at, color): &Stop| {
        let [red, green, blue, alpha] = color.bytes();
        skia::GradientStop::new(at as f32, skia::Color::from_rgba8(red, green, blue, alpha))
    };
    let (stops, origin, pad) =
        (gradient.stops.iter().map(stop).collect(), skia::Point::zero(), skia::SpreadMode::Pad);
    let [a, b, c, d, e, f] = gradient.transform.to_cols_array().map(|entry| entry as f32);
    let transform = skia::Transform::from_row(a, b, c, d, e, f);
    match gradient.kind {
        GradientKind::Linear => skia::LinearGradient::new(origin, (1.0, 0.0).into(), stops, pad, transform),
        GradientKind::Radial(focus) => {
            let focus = (focus.x as f32, focus.y as f32).into();
            skia::RadialGradient::new(focus, 0.0, origin, 1.0, stops, pad, transform)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A picture that is opaque from a column onward.
    fn edge_at(column: usize) -> Pixmap {
        let mut picture = Pixmap::new(10, 10).unwrap();
        picture.data_mut().chunks_mut(4 * 10).for_each(|row| row[4 * column..].fill(255));
        picture
    }

    #[test]
    fn an_edge_may_move_by_one_pixel_but_not_by_two() {
        let widest = |column: usize| gaps(&edge_at(4), &edge_at(column)).into_iter().max();
        assert_eq!([5, 6].map(widest), [Some(0), Some(255)]);
    }
}
