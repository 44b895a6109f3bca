//! Scenes as values.

use std::path::Path;

use super::{Args, Snapshot, Table};
use crate::error::{Error, ErrorKind};
use crate::export::{self, Draft, Format};
use crate::host::fault::Outcome;
use crate::host::number::Number;
use crate::host::value::{self, Value};
use crate::host::world::{Saved, World};
use crate::import;
use crate::layout::Options;
use crate::scene::Scene;

pub static SCENES: Table = primitives! {
    "(current-scene)", "What has been drawn so far, as a value that later drawing does not change.", "(forward 1) (scene? (current-scene))  => #t"
        => |w, _| Ok(value::wrap(w.turtle.scene()));
    "(scene? value)", "Whether the value is a scene.", "(scene? 5)  => #f" => |_, a| Ok(value::is::<Scene>(&a[0]));
    "(scene-bounds [scene])", "The least x and y, then the greatest; with z after each pair in 3D. An empty scene gives `#f`.",
        "(scene-bounds (with-scene (forward 2) (left 90) (forward 1)))  => (0.0 0.0 2.0 1.0)" => |w, a| {
        let scene = given_or_current(w, &a, a.len() == 1)?;
        let axes = if scene.is_flat() { 2 } else { 3 };
        Ok(scene.bounds().map(|bounds| [&bounds.min[..axes], &bounds.max[..axes]].concat()))
    };
    "(scene-segment-count [scene])", "The number of straight steps in the scene's lines.", "(repeat 4 (forward 1) (left 90)) (scene-segment-count)  => 4"
        => |w, a| Ok(Number::Whole(given_or_current(w, &a, a.len() == 1)?.segment_count().into()));
    "(scene->json [scene])", "The scene as a string of scene JSON.", "(string? (scene->json (with-scene (dot 1))))  => #t" => |w, a| {
        let (scene, mut bytes) = (given_or_current(w, &a, a.len() == 1)?, Vec::new());
        export::write(&w.signed(scene), Format::Json, &Options::default(), w.budget(), &mut bytes)?;
        Ok(String::from_utf8_lossy(&bytes).into_owned())
    };
    "(draw-scene scene)", "Stamps a scene with its origin at the turtle, turned and scaled with it. The turtle stays where it is.",
        "(define tick (with-copy (with-scene (forward 1)))) (repeat 12 (draw-scene tick) (left 30)) (scene-segment-count)  => 12" => |w, a| {
        let scene = given_or_current(w, &a, true)?;
        Ok(w.turtle.stamp(scene.root())?)
    };
    "(%load-svg path)" => |w, a| {
        let source = w.files.read(&a.string(0)?, &w.folder())?;
        let (scene, warnings) = import::read_svg(&source.text, &source.name, w.budget())?;
        warnings.into_iter().for_each(|warning| w.warn(warning));
        Ok(value::wrap(scene))
    };
    "(save-scene [scene] path)", "Writes a scene, or what has been drawn so far, under the current folder. The extension picks the format.",
        "(forward 1) (save-scene \"line.svg\")" => |w, a| {
        let (path, scene) = (a.string(a.len() - 1)?, given_or_current(w, &a, a.len() == 2)?);
        // A wrong name here is a fault in the script, not in the command line.
        Ok(save(w, scene, path.as_ref()).map_err(|error| if error.kind() == ErrorKind::Usage { error.of_kind(ErrorKind::Input) } else { error })?)
    };
};

/// A scene, or a snapshot as one.
pub fn scene_of(value: &Value) -> Option<Scene> {
    value::inner::<Scene>(value)
        .map(|scene| Scene::clone(&scene))
        .or_else(|| Some(value::inner::<Snapshot>(value)?.scene()))
}

fn given_or_current(world: &mut World, args: &Args, given: bool) -> Outcome<Scene> {
    if given { args.read(0, "a scene", scene_of) } else { Ok(world.turtle.scene()) }
}

fn save(world: &mut World, scene: Scene, path: &Path) -> Result<(), Error> {
    world.files.allow_writing(path)?;
    let (format, mut draft, scene) = (Format::of(path)?, Draft::new(path)?, world.signed(scene));
    let outcome = draft.write(&scene, format, &world.setup.options, world.budget())?;
    let bytes = draft.bytes();
    draft.publish()?;
    if scene.is_empty() {
        world.warn(format!("nothing was drawn, so {} is an empty picture", path.display()));
    }
    world.saved.push(Saved { path: path.to_owned(), bytes, segments: scene.segment_count(), outcome });
    Ok(())
}
