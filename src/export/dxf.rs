//! DXF R12, which every cutter's program reads: polylines and circles on layers, in millimetres from the
//! page's bottom left corner. A fill is its outline, and a stroke its centre line.

use std::collections::BTreeSet;
use std::io::Write;

use glam::DVec2;
use rustc_hash::FxHashMap;

use super::svg::decimal;
use crate::error::Result;
use crate::geometry::{ContourList, Tolerance, closed, is_closed};
use crate::layout::{Layout, Mark, Medium, Page, Shape};
use crate::options::Length;
use crate::scene::{Color, Layer, Role};

/// AutoCAD's first colours, from number 1. Number 7 is black on paper and white on a dark screen.
const COLORS: [[u8; 3]; 9] = [
    [255, 0, 0],
    [255, 255, 0],
    [0, 255, 0],
    [0, 255, 255],
    [0, 0, 255],
    [255, 0, 255],
    [0; 3],
    [128; 3],
    [192; 3],
];

pub fn write(layout: &Layout, out: &mut dyn Write) -> Result<()> {
    let layout = layout.for_medium(Medium::Pen);
    let (page, mut layers) = (&layout.page, Layers::default());
    layout.marks(|mark| {
        layers.of(mark);
        Ok(())
    })?;
    let DVec2 { x, y } = page.on_bed(DVec2::new(page.size.x, 0.0)).map(decimal);
    write!(
        out,
        "0\nSECTION\n2\nHEADER\n9\n$ACADVER\n1\nAC1009\n9\n$INSUNITS\n70\n4\n9\n$MEASUREMENT\n70\n1\n"
    )?;
    write!(
        out,
        "9\n$LIMMIN\n10\n0\n20\n0\n9\n$LIMMAX\n10\n{x}\n20\n{y}\n0\nENDSEC\n0\nSECTION\n2\nTABLES\n"
    )?;
    write!(
        out,
        "0\nTABLE\n2\nLTYPE\n70\n1\n0\nLTYPE\n2\nCONTINUOUS\n70\n0\n3\nSolid line\n72\n65\n73\n0\n40\n0\n0\nENDTAB\n"
    )?;
    write!(out, "0\nTABLE\n2\nLAYER\n70\n{}\n", layers.listed.len().min(i16::MAX as usize))?;
    for (name, color) in &layers.listed {
        write!(out, "0\nLAYER\n2\n{name}\n70\n0\n62\n{}\n6\nCONTINUOUS\n", color_number(*color))?;
    }
    write!(out, "0\nENDTAB\n0\nENDSEC\n0\nSECTION\n2\nENTITIES\n")?;
    // A long line comes in pieces, and is written once it is whole.
    let (mut line, mut line_layer) = (Vec::new(), String::new());
    // The edge of the latest fill, which the line that the turtle drew round it would repeat.
    let mut edge: Vec<DVec2> = Vec::new();
    layout.marks(|mark| {
        let Some(layer) = layers.of(mark) else { return Ok(()) };
        let rim = |center, radius| Tolerance { max_error: 0.01, within: page.window }.circle(center, radius);
        let runs: ContourList = match mark.shape {
            Shape::Line { runs, .. } => ContourList::mapped(runs, |point| point),
            Shape::Area(rings) if mark.style.stroke.is_none() => {
                page.window.clip_polygons(rings).view().closed()
            }
            Shape::Area(rings) => rings.closed(),
            Shape::Circle { center, radius } if page.reach_of_pen().contains_rect(mark.shape.bounds()) => {
                polyline(std::mem::take(&mut line), &line_layer, page, out)?;
                let (DVec2 { x, y }, radius) =
                    (page.on_bed(center).map(decimal), decimal(Length(radius).millimetres()));
                return Ok(write!(out, "0\nCIRCLE\n8\n{layer}\n10\n{x}\n20\n{y}\n40\n{radius}\n")?);
            }
            Shape::Circle { center, radius } => [closed(&rim(center, radius))].into_iter().collect(),
            Shape::Image(_) | Shape::Impostor(_) => return Ok(()),
        };
        let is_on_edge = |(at, point): (usize, &DVec2)| {
            edge.get(at).is_some_and(|corner| corner.abs_diff_eq(*point, 1e-3))
        };
        if layer == line_layer && !runs.is_empty() && runs.points.iter().enumerate().all(is_on_edge) {
            edge.drain(..runs.points.len() - 1);
            return Ok(());
        }
        edge = if mark.style.stroke.is_none() { runs.points.clone() } else { Vec::new() };
        let continues = matches!(mark.shape, Shape::Line { continues: true, .. });
        for run in page.reach_of_pen().clip_polylines(runs.view()).view().iter() {
            if continues && line.last() == run.first() {
                line.extend(&run[1..]);
            } else {
                polyline(std::mem::replace(&mut line, run.to_vec()), &line_layer, page, out)?;
                layer.clone_into(&mut line_layer);
            }
        }
        Ok(())
    })?;
    polyline(line, &line_layer, page, out)?;
    Ok(write!(out, "0\nENDSEC\n0\nEOF\n")?)
}

fn polyline(points: Vec<DVec2>, layer: &str, page: &Page, out: &mut dyn Write) -> Result<()> {
    let points: Vec<DVec2> = points.into_iter().map(|point| page.on_bed(point).map(decimal)).collect();
    if points.is_empty() {
        return Ok(());
    }
    let closes = usize::from(is_closed(&points));
    write!(out, "0\nPOLYLINE\n8\n{layer}\n66\n1\n10\n0\n20\n0\n30\n0\n70\n{closes}\n")?;
    for DVec2 { x, y } in &points[..points.len() - closes] {
        write!(out, "0\nVERTEX\n8\n{layer}\n10\n{x}\n20\n{y}\n")?;
    }
    Ok(write!(out, "0\nSEQEND\n8\n{layer}\n")?)
}

/// A layer for each named one, and for each colour outside them.
#[derive(Default)]
struct Layers {
    listed: Vec<(String, Color)>,
    places: FxHashMap<(Option<Layer>, Option<Color>), usize>,
    /// In lower case, since DXF does not tell cases apart.
    taken: BTreeSet<String>,
}

impl Layers {
    fn of(&mut self, Mark { style, .. }: Mark) -> Option<&str> {
        let color = style.stroke.or(style.fill).filter(|_| style.role != Role::Body)?.opaque();
        let key = (style.layer.clone(), style.layer.is_none().then_some(color));
        let place = self.places.entry(key).or_insert_with(|| {
            let mut name = plain(&style.layer.as_deref().cloned().unwrap_or_else(|| color.to_string()));
            while !self.taken.insert(name.to_lowercase()) {
                name = format!("{name}-{}", self.listed.len() + 1);
            }
            self.listed.push((name, color));
            self.listed.len() - 1
        });
        Some(&self.listed[*place].0)
    }
}

/// A name without the characters that DXF forbids or gives a meaning, and with its escapes for those
/// past ASCII.
fn plain(name: &str) -> String {
    let written = |c: char| match c {
        _ if c.is_control() || c > '\u{ffff}' || "<>/\\\":;?*|=,`^".contains(c) => "_".to_owned(),
        ' '..='~' => c.to_string(),
        _ => format!("\\U+{:04X}", u32::from(c)),
    };
    let mut plain = String::new();
    for piece in name.trim().chars().take(200).map(written) {
        if plain.len() + piece.len() > 240 {
            break;
        }
        plain.push_str(&piece);
    }
    if plain.is_empty() { "_".to_owned() } else { plain }
}

fn color_number(color: Color) -> usize {
    let gap = |other: &[u8; 3]| {
        other.iter().zip(color.rgb()).map(|(&a, b)| u32::from(a.abs_diff(b)).pow(2)).sum::<u32>()
    };
    (1..).zip(&COLORS).min_by_key(|(_, other)| gap(other)).map_or(7, |(number, _)| number)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_colour_takes_the_number_of_the_nearest() {
        assert_eq!(
            [Color::from_bytes([200, 30, 30, 255]), Color::BLACK, Color::WHITE].map(color_number),
            [1, 7, 9]
        );
    }

    #[test]
    fn a_long_name_is_cut_between_escapes() {
        // An escape has 7 bytes, and 34 of them fit in 240.
        assert_eq!(plain(&"é".repeat(40)), "\\U+00E9".repeat(34));
    }
}
