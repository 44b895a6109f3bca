//! The keys that describe a whole scene, and gradients, which it shares with its shapes.

use std::io::Write;

use glam::DVec3;
use serde_json::{Value, json};

use super::numbers::{Buffer, Numbers};
use crate::error::Result;
use crate::geometry::{Aabb3, Rect};
use crate::import::FORMAT;
use crate::layout::Layout;
use crate::options::{Options, SceneVersion};
use crate::scene::{
    AzimuthElevation, Fov, Gradient, GradientKind, Look, NodeId, Skeleton, Stop, ViewSettings,
};

/// Opens the file's object. Every key that it writes is followed by a comma.
pub fn write(
    layout: &Layout,
    options: &Options,
    version: SceneVersion,
    numbers: Numbers,
    out: &mut dyn Write,
) -> Result<()> {
    let (scene, dimensions, number) = (&layout.scene, numbers.dimensions, version as u8);
    let corner = |corner: glam::DVec2| corner.extend(0.0).to_array()[..dimensions].to_vec();
    let canvas =
        options.fixed_view(scene).map(|Rect { min, max }| json!({ "min": corner(min), "max": corner(max) }));
    writeln!(out, "{{\n  \"format\": \"{FORMAT}\", \"version\": {number}, \"dimensions\": {dimensions},")?;
    writeln!(out, "  \"seed\": {}, \"parameters\": {},", scene.seed, json!(scene.parameters))?;
    writeln!(out, "  \"background\": \"{}\", \"canvas\": {},", layout.page.background.hex(), json!(canvas))?;
    let backdrop = scene.background_gradient.as_ref().filter(|_| options.background.is_none());
    let ViewSettings { look, camera, fov, sun, has_ground } = scene.view_settings;
    let optional = [
        ("background_gradient", json!(backdrop.map(|own| gradient(own, version, Numbers::new(2, options))))),
        ("title", json!(scene.title)),
        ("look", json!(look.map(Look::name))),
        ("camera", json!(camera.map(AzimuthElevation::angles))),
        ("fov", json!(fov.map(Fov::degrees))),
        ("sun", json!(sun.map(AzimuthElevation::angles))),
        ("ground", json!(has_ground.then_some(true))),
        ("precision", json!(options.precision.map(|digits| digits.0))),
    ];
    for (key, value) in optional.iter().filter(|(_, value)| !value.is_null()) {
        writeln!(out, "  \"{key}\": {value},")?;
    }
    if scene.skeleton.is_some() || options.skeleton {
        write_skeleton(scene.skeleton.as_deref().unwrap_or(&Skeleton::default()), numbers, out)?;
    }
    Ok(())
}

pub fn write_bounds(layout: &Layout, numbers: Numbers, out: &mut dyn Write) -> Result<()> {
    let corners = |Aabb3 { min, max }| json!({ "min": numbers.point(min), "max": numbers.point(max) });
    Ok(writeln!(out, "  \"bounds\": {},", json!(layout.scene.aabb().map(corners)))?)
}

fn write_skeleton(Skeleton { nodes }: &Skeleton, numbers: Numbers, out: &mut dyn Write) -> Result<()> {
    let (mut text, points) =
        (Buffer::default(), Vec::<DVec3>::from_iter(nodes.iter().map(|node| node.point)));
    text.points("  \"skeleton\": {\n    \"points\": [", &points, numbers);
    text.flush(out)?;
    let index = |node: Option<NodeId>| node.map_or(-1.0, |node| node.index() as f64);
    text.numbers("],\n    \"parents\": [", nodes.iter().map(|node| index(node.parent)));
    if nodes.iter().any(|node| node.carrier != node.parent) {
        text.numbers("],\n    \"carriers\": [", nodes.iter().map(|node| index(node.carrier)));
    }
    text.numbers("],\n    \"radii\": [", nodes.iter().map(|node| numbers.extent(node.radius)));
    text.numbers("],\n    \"depths\": [", nodes.iter().map(|node| node.depth.into()));
    text.put("]\n  },\n");
    Ok(text.flush(out)?)
}

pub fn gradient(gradient: &Gradient, version: SceneVersion, numbers: Numbers) -> Value {
    let [origin, x, y] = numbers.plane(gradient.transform);
    let stop = |&(position, color): &Stop| match (version, color.fine_opacity()) {
        (SceneVersion::One, fine) => {
            json!({ "position": position, "color": color.opaque().hex(), "opacity": fine.unwrap_or(color.opacity()) })
        }
        (_, Some(opacity)) => json!({ "position": position, "color": color.hex(), "opacity": opacity }),
        (_, None) => json!({ "position": position, "color": color.hex() }),
    };
    let stops: Vec<Value> = gradient.stops.iter().map(stop).collect();
    let mut entry = json!({ "type": "linear", "origin": origin, "axes": [x, y], "stops": stops });
    if let GradientKind::Radial(focus) = gradient.kind {
        let focus = focus.to_array().map(|number| numbers.relative(1.0).round(number));
        (entry["type"], entry["focus"]) = ("radial".into(), json!(focus));
    }
    entry
}
