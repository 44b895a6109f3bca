//! Scene JSON, with one style and one shape to a line.

use std::io::Write;

use glam::DVec3;
use rustc_hash::FxHashMap;
use serde_json::json;

use crate::error::Result;
use crate::import::{FORMAT, VERSION};
use crate::layout::{Layout, Options};
use crate::scene::{Bounds, Figure, Paint};

pub fn write(layout: &Layout, options: &Options, out: &mut dyn Write) -> Result<()> {
    let scene = &layout.scene;
    let dimensions = if scene.is_flat() { 2 } else { 3 };
    let frame = |bounds: Bounds| json!({ "min": bounds.min[..dimensions], "max": bounds.max[..dimensions] });
    let canvas = options.view.map(|view| Bounds::flat(view.min, view.max)).or(scene.canvas);
    writeln!(out, "{{\n  \"format\": \"{FORMAT}\", \"version\": {VERSION}, \"dimensions\": {dimensions},")?;
    writeln!(out, "  \"seed\": {}, \"parameters\": {},", scene.seed, json!(scene.parameters))?;
    writeln!(
        out,
        "  \"background\": \"{}\", \"canvas\": {},",
        layout.page.background,
        json!(canvas.map(frame))
    )?;
    write!(out, "  \"bounds\": {},\n  \"styles\": [", json!(scene.bounds().map(frame)))?;
    let mut styles = FxHashMap::default();
    layout.figures(|paint, _| {
        let count = styles.len();
        if *styles.entry(paint.key()).or_insert(count) == count {
            write!(out, "{}\n    {}", if count == 0 { "" } else { "," }, style(paint))?;
        }
        Ok(())
    })?;
    write!(out, "\n  ],\n  \"shapes\": [")?;
    // A shape is closed only when the next begins, since a line may come in pieces.
    let (mut text, mut closing) = (Vec::new(), "");
    layout.figures(|paint, figure| {
        text.clear();
        let mut open = |text: &mut Vec<u8>, kind: &str, ending| {
            let comma = if closing.is_empty() { "" } else { "," };
            let index = styles.get(&paint.key()).copied().unwrap_or(0);
            let pieces = [closing, comma, "\n    {\"type\":\"", kind, "\",\"style\":"];
            pieces.iter().for_each(|piece| text.extend_from_slice(piece.as_bytes()));
            text.extend_from_slice(itoa::Buffer::new().format(index).as_bytes());
            closing = ending;
        };
        match figure {
            Figure::Line { points, continues: true } => list(&mut text, b",", &points[1..], dimensions),
            Figure::Line { points, .. } | Figure::Area(points) => {
                open(&mut text, if matches!(figure, Figure::Area(_)) { "polygon" } else { "polyline" }, "]}");
                list(&mut text, b",\"points\":[", points, dimensions);
            }
            Figure::Circle { center, radius } => {
                open(&mut text, "circle", "}");
                list(&mut text, b",\"center\":", &[center], dimensions);
                text.extend_from_slice(b",\"radius\":");
                number(&mut text, radius);
            }
            Figure::Part(_) => {}
        }
        Ok(out.write_all(&text)?)
    })?;
    Ok(writeln!(out, "{closing}\n  ]\n}}")?)
}

fn style(paint: &Paint) -> serde_json::Value {
    let mut style = json!({
        "stroke": paint.stroke.map(|color| color.to_string()),
        "width": paint.width,
        "fill": paint.fill.map(|color| color.to_string()),
        "fill_rule": if paint.even_odd { "evenodd" } else { "nonzero" },
        "layer": paint.layer.as_deref(),
    });
    if paint.pixel {
        style["pixel"] = true.into();
    }
    style
}

fn list(text: &mut Vec<u8>, before: &[u8], points: &[DVec3], dimensions: usize) {
    for (index, point) in points.iter().enumerate() {
        text.extend_from_slice(if index == 0 { before } else { b"," });
        for axis in 0..dimensions {
            text.push(if axis == 0 { b'[' } else { b',' });
            number(text, point[axis]);
        }
        text.push(b']');
    }
}

/// The shortest digits that read back as the same number.
fn number(text: &mut Vec<u8>, number: f64) {
    let mut buffer = zmij::Buffer::new();
    text.extend_from_slice(buffer.format_finite(number + 0.0).trim_end_matches(".0").as_bytes());
}
