//! Scenes as values.

use super::snapshots::Snapshot;
use super::world::{JsonOptions, World};
use crate::error::{ErrorKind, Result, Warning, Warnings};
use crate::import::{self, ViewBoxMode};
use crate::options::{Precision, SceneVersion};
use crate::scene::Scene;
use crate::scheme::data::number::Number;
use crate::scheme::data::{Fallible, Fault, Foreign, Heap, Object};
use crate::scheme::vm::{Context, OrFalse, arguments, on_large_stack, primitives, returned};
use crate::turtle::Turtle;

impl Foreign for Scene {
    fn noun(&self) -> &'static str {
        "scene"
    }

    fn weight(&self) -> usize {
        size_of::<Self>() + self.root().own_bytes()
    }

    fn has_own_charge(&self) -> bool {
        self.root().is_charged()
    }
}

/// A scene, or a snapshot as one.
pub fn scene_of(heap: &Heap, object: Object) -> Option<Scene> {
    heap.get::<Scene>(object).cloned().or_else(|| heap.get(object).map(Snapshot::scene))
}

arguments! {
    Scene, "a scene, such as (with-scene (circle 5))", scene_of;
    SceneVersion, "#:version as 1 or 2", |heap, number| SceneVersion::numbered(heap.as_natural(number)? as u64);
    Precision, "#:precision as a whole number from 0 to 20", |heap, digits| Precision::new(heap.as_natural(digits)? as u64);
}

returned! {
    Scene, Heap::wrap;
}

primitives!(
    /// (current-scene)
    /// What has been drawn so far, as a value that later drawing does not change.
    /// > (forward 1) (scene? (current-scene))  => #t
    fn current_scene(turtle: &mut Turtle) -> Scene {
        turtle.scene_to_examine()
    }

    /// (scene? value)
    /// Whether the value is a scene.
    /// > (scene? 5)  => #f
    fn is_scene(heap: &Heap, value: Object) -> bool {
        heap.get::<Scene>(value).is_some()
    }

    /// (scene-bounds [scene])
    /// The bounding box, as a list of the least x and y and then the greatest. In 3D each corner has a z too. For an empty
    /// scene it is `#f`.
    /// Search: extent, size, measure
    /// > (scene-bounds (with-scene (forward 2) (left 90) (forward 1)))  => (0.0 0.0 2.0 1.0)
    fn bounds(turtle: &mut Turtle, scene: Option<Scene>) -> Result<Option<Vec<f64>>> {
        let corners = scene.unwrap_or_else(|| turtle.scene_to_examine()).corners();
        turtle.budget().check().map(|()| corners)
    }

    /// (scene-segment-count [scene])
    /// The number of straight steps in the scene's lines.
    /// > (repeat 4 (forward 1) (left 90)) (scene-segment-count)  => 4
    fn segment_count(turtle: &mut Turtle, scene: Option<Scene>) -> Number {
        Number::Whole(scene.unwrap_or_else(|| turtle.scene_to_examine()).root().exact_segment_count().into())
    }

    /// (%scene->json version precision [scene])
    fn to_json(
        world: &mut World,
        version: OrFalse<SceneVersion>,
        precision: OrFalse<Precision>,
        scene: Option<Scene>,
    ) -> Result<String> {
        let json = JsonOptions { version: version.0, precision: precision.0 };
        let scene = scene.unwrap_or_else(|| world.turtle.scene_to_examine());
        let bytes = world.exporter.to_json(&world.with_provenance(scene), json, world.turtle.budget())?;
        world.turtle.budget().check_allocation(bytes.len(), 2 + size_of::<char>())?;
        Ok(String::from_utf8_lossy(&bytes).into_owned())
    }

    /// (draw-scene scene)
    /// Stamps a scene with its origin at the turtle, turned and scaled with it. The turtle stays where
    /// it is. The scene keeps its own colours and widths: `scene-restyle` changes those.
    /// Search: instancing, instance, place, copy
    /// > (define tick (with-copy (with-scene (forward 1)))) (repeat 12 (draw-scene tick) (left 30))
    ///   (scene-segment-count)  => 12
    fn draw_scene(turtle: &mut Turtle, scene: Scene) -> Result<()> {
        turtle.stamp(&scene)
    }

    /// (%save-scene version precision [scene] path)
    fn save_scene(
        context: &mut Context,
        version: OrFalse<SceneVersion>,
        precision: OrFalse<Precision>,
        first: Object,
        second: Option<Object>,
    ) -> Fallible<()> {
        let json = JsonOptions { version: version.0, precision: precision.0 };
        let (trace, name) = (context.trace()?, second.unwrap_or(first));
        let path = context.heap.text(name).ok_or_else(|| Fault::wrong("a string", name))?;
        let scene = match second {
            Some(_) => scene_of(&context.heap, first).ok_or_else(|| Fault::wrong("a scene", first))?,
            None => World::of(context).turtle.scene_for_output(),
        };
        let world = World::of(context);
        let (written, budget) = (world.with_provenance(scene.clone()), world.turtle.budget());
        // A wrong name here is a fault in the script, not in the command line.
        world.exporter.save(written, path.as_ref(), json, world.is_dry_run(), budget).map_err(|error| {
            match error.kind() {
                ErrorKind::Usage => error.of_kind(ErrorKind::Input),
                _ => error,
            }
        })?;
        if scene.is_bare() {
            context.warn(Warning::new(format!("nothing was drawn, so {path} is an empty picture")), trace);
        }
        Ok(())
    }

    /// (load-scene path)
    /// Reads a file of scene JSON, in either version.
    /// Search: import
    /// > (save-scene (with-scene (forward 1)) "line.json") (scene-segment-count (load-scene "line.json"))  => 1
    fn load_scene(context: &mut Context, path: String) -> Fallible<Scene> {
        let (trace, source, mut warnings) =
            (context.trace()?, context.read_file(&path)?, Warnings::default());
        let scene = import::read_json(&source.text, &source.name, &context.budget, &mut warnings)?;
        warnings.iter().for_each(|warning| context.warn(warning.clone(), trace));
        Ok(if World::of(context).turtle.grows_skeleton() { scene } else { scene.without_skeleton() })
    }

    /// (load-svg path)
    /// Reads an SVG file as a scene, in the file's own units, with its bottom left corner at the origin. Frond warns of
    /// anything that is lost.
    /// Search: import, Inkscape
    /// > (draw-scene (load-svg "leaf.svg"))
    fn load_svg(context: &mut Context, path: String) -> Fallible<Scene> {
        let (trace, source) = (context.trace()?, context.read_file(&path)?);
        let mut warnings = Warnings::default();
        let read = || {
            import::read_svg(&source.text, &source.name, ViewBoxMode::Clip, &context.budget, &mut warnings)
        };
        let scene = on_large_stack(read)?;
        warnings.iter().for_each(|warning| context.warn(warning.clone(), trace));
        Ok(scene)
    }
);
