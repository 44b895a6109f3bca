//! Rasterises lines with round caps and joins, single segments with butt caps, and circles.
//!
//! A sample is inked by its distance from the shape, so no outline is made, and neither the length of a step nor
//! the width of the pen matters.

use glam::{DVec2, IVec2, Vec4};

use super::canvas::span;
use super::samples::{ALL, Pattern, REACH};
use super::{Brush, Canvas, Paint};
use crate::geometry::Rect;

#[inline]
fn pattern(width: f64, x: i32, y: i32) -> &'static Pattern {
    /// In pixels. A thinner line takes the varied pattern, so that it cannot run between the samples.
    const THIN: f64 = 0.75;
    if width < THIN { Pattern::varied(IVec2::new(x, y)) } else { Pattern::even() }
}

#[inline]
fn center_of(x: i32, y: i32) -> DVec2 {
    DVec2::new(x.into(), y.into()) + 0.5
}

impl Canvas {
    #[inline]
    pub fn stroke(&mut self, points: &[DVec2], width: f64, brush: &Brush) {
        let (radius, mut is_begun) = (width / 2.0, false);
        for (index, ends) in points.windows(2).enumerate() {
            if is_begun && ends[0] == ends[1] {
                continue;
            }
            // The steps on either side cover all of a wide step's ends but the wedge at a corner.
            let overhang = || {
                let heading = |ends: &[DVec2]| (ends[1] - ends[0]).try_normalize();
                let turn = heading(ends).zip(points.get(index + 1..index + 3).and_then(heading));
                let turn = turn.filter(|(before, after)| before.dot(*after) > 0.0);
                let ahead = turn.map_or(1.0, |(before, after)| before.perp_dot(after).abs());
                [if is_begun { 0.0 } else { 1.0 }, ahead]
            };
            self.step::<true>([ends[0], ends[1]], radius, overhang, brush);
            is_begun = true;
        }
    }

    /// One step whose ends are cut off square.
    pub fn butt_segment(&mut self, ends: [DVec2; 2], width: f64, brush: &Brush) {
        self.step::<false>(ends, width / 2.0, || [0.0; 2], brush);
    }

    /// `overhang` says how much of the radius has to be painted behind the step and ahead of it.
    #[inline]
    fn step<const IS_ROUND: bool>(
        &mut self,
        [from, to]: [DVec2; 2],
        radius: f64,
        overhang: impl Fn() -> [f64; 2],
        brush: &Brush,
    ) {
        let [columns, rows] = self.touched(Rect { min: from.min(to), max: from.max(to) }.inflate(radius));
        if columns.is_empty() || rows.is_empty() {
            return;
        }
        let length = from.distance(to);
        let heading = if length > 1e-100 { (to - from) / length } else { DVec2::X };
        // The part of the plane in which a pixel's centre must lie: a range along the step, and one across.
        let bounds = (columns.len() > 4).then(|| {
            let ([behind, ahead], slack) = (overhang(), heading.abs().element_sum() / 2.0);
            [
                (heading, -behind * radius - slack, length + ahead * radius + slack),
                (heading.perp(), -radius - slack, radius + slack),
            ]
        });
        let [cos, sin] = heading.as_vec2().to_array();
        let (near, far) = ((radius - REACH).max(0.0).powi(2), (radius + REACH).powi(2));
        for y in rows {
            let mut columns = columns.clone();
            for &(axis, least, most) in bounds.iter().flatten().filter(|(axis, ..)| axis.x.abs() > 1e-9) {
                let rise = axis.y * (f64::from(y) + 0.5 - from.y);
                let [a, b] = [least, most].map(|side| from.x + (side - rise) / axis.x);
                columns = span(a.min(b) + 0.499, a.max(b) - 0.499, columns);
            }
            for x in columns {
                let offset = center_of(x, y) - from;
                let (along, across) = (heading.dot(offset), heading.perp_dot(offset));
                let beyond = (-along).max(along - length);
                let distance = beyond.max(0.0).powi(2) + across * across;
                if distance > far || (!IS_ROUND && beyond > REACH) {
                    continue;
                }
                let cell = self.cell(x, y);
                if distance < near && (IS_ROUND || beyond < -REACH) {
                    cell.paint(ALL, brush);
                } else if cell.under(brush) != ALL {
                    let (pattern, radius) = (pattern(2.0 * radius, x, y), Vec4::splat(radius as f32));
                    let aside = |x: Vec4, y: Vec4| y * cos - x * sin + across as f32;
                    let mask = if beyond < -REACH {
                        pattern.mask(|x, y| aside(x, y).abs().cmplt(radius).bitmask())
                    } else {
                        pattern.mask(|x, y| {
                            let (ahead, aside) = (x * cos + y * sin, aside(x, y));
                            let beyond = (-along as f32 - ahead).max(ahead + (along - length) as f32);
                            if !IS_ROUND {
                                return (beyond.cmplt(Vec4::ZERO) & aside.abs().cmplt(radius)).bitmask();
                            }
                            let beyond = beyond.max(Vec4::ZERO);
                            (beyond * beyond + aside * aside).cmplt(radius * radius).bitmask()
                        })
                    };
                    cell.paint(mask, brush);
                }
            }
        }
    }

    /// An annulus, or a disc if the inner radius is not positive.
    pub fn annulus(&mut self, center: DVec2, [inner, outer]: [f64; 2], paint: &impl Paint) {
        let [columns, rows] = self.touched(Rect::bounding(&[center]).inflate(outer));
        let width = if inner > 0.0 { outer - inner } else { outer / 2.0 };
        for y in rows {
            let rise = f64::from(y) + 0.5 - center.y;
            let half_chord = |radius: f64| (radius.max(0.0).powi(2) - rise * rise).max(0.0).sqrt();
            let (hole, rim) =
                (half_chord(if inner > 0.0 { inner } else { outer } - REACH), half_chord(outer + REACH));
            let left = span(center.x - rim, center.x - hole, columns.clone());
            let right = span(center.x + hole, center.x + rim, left.end.max(columns.start)..columns.end);
            if inner <= 0.0 {
                paint.paint_span(self, left.end.max(columns.start)..right.start.min(columns.end), y, ALL);
            }
            for x in left.chain(right) {
                let offset = center_of(x, y) - center;
                let distance = offset.length();
                let mask = if distance < outer - REACH && (inner <= 0.0 || distance > inner + REACH) {
                    ALL
                } else {
                    // Measured from the pixel's own distance, which single precision could not square.
                    let gap = |radius: f64| Vec4::splat((radius * radius.abs() - distance * distance) as f32);
                    let ([least, most], twice) = ([inner, outer].map(gap), (2.0 * offset).as_vec2());
                    pattern(width, x, y).mask(|x, y| {
                        let gain = x * (x + twice.x) + y * (y + twice.y);
                        (gain.cmpge(least) & gain.cmplt(most)).bitmask()
                    })
                };
                self.cell(x, y).paint(mask, &paint.brush_at(x, y));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    use crate::scene::Color;

    /// In square pixels.
    fn area(draw: impl FnOnce(&mut Canvas, &Brush)) -> f64 {
        let mut canvas = Canvas::new(IVec2::ZERO, IVec2::splat(16));
        draw(&mut canvas, &Brush::new(Color::BLACK, 0));
        f64::from(canvas.inked().map(|(_, cell)| cell.inked.count_ones()).sum::<u32>()) / 64.0
    }

    const ENDS: [DVec2; 2] = [DVec2::new(4.0, 8.0), DVec2::new(10.0, 8.0)];

    #[test]
    fn butt_caps_cover_length_times_width() {
        assert_eq!(area(|canvas, brush| canvas.butt_segment(ENDS, 4.0, brush)), 24.0);
    }

    #[test]
    fn round_caps_add_a_disc() {
        // The curved edge crosses 12 pixels, each of which may be a sample or so out.
        let covered = area(|canvas, brush| canvas.stroke(&ENDS, 4.0, brush));
        assert!((covered - (24.0 + 4.0 * std::f64::consts::PI)).abs() < 0.25);
    }
}
