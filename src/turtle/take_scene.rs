//! Takes what the turtle has drawn as a scene, or erases it.

use std::sync::Arc;

use glam::DVec2;

use super::lod::SceneUse;
use super::scope::Scope;
use super::{Framing, Turtle};
use crate::error::Result;
use crate::geometry::{Aabb3, Rect};
use crate::scene::{Arrow, Builder, Part, Placement, Scene, sorted_by_z, with_texts_upright};

impl Turtle {
    /// Empties the scene. Fills that are open go on, from nothing.
    pub fn erase(&mut self) {
        self.invalidate_recordings();
        self.erase_skeleton();
        let serial = self.new_drawing_id();
        let within_scene = self.scopes.iter_mut().rev().take_while(|scope| !matches!(scope, Scope::Scene(_)));
        let beneath = within_scene.filter_map(|scope| match scope {
            Scope::Capture(capture) => capture.outer.as_mut(),
            _ => None,
        });
        beneath.chain([&mut self.buffer]).for_each(|buffer| buffer.wipe(serial));
        if !self.scopes.iter().any(|scope| matches!(scope, Scope::Scene(_))) {
            (self.stored, self.fractal_calls, self.lod.bounds) = (0, 0, Aabb3::EMPTY);
        }
    }

    /// Closes the scopes, empties the scene, and stands as a new turtle does. The drawing's settings stay.
    pub fn start_over(&mut self) {
        self.unwind(0);
        (self.stack, self.shared_charges) = Default::default();
        self.erase();
        self.reset();
        (self.deferred_error, self.clips_show) = (None, None);
    }

    /// Ids must be the same in every run. Within a fractal their count would depend on the level of detail, so there
    /// everything is one drawing.
    pub(super) fn new_drawing_id(&mut self) -> u64 {
        if self.call.is_some() {
            return self.buffer.id;
        }
        self.drawings_begun += 1;
        self.drawings_begun
    }

    /// What has been drawn so far, as a value that the script may measure or place elsewhere. A fill that is still
    /// open is not in it.
    pub fn scene_to_examine(&mut self) -> Scene {
        self.take_scene(SceneUse::Examined)
    }

    /// The same, only to be written out. The final run may then cull the calls of fractals that lie outside the view.
    pub fn scene_for_output(&mut self) -> Scene {
        self.take_scene(SceneUse::Output)
    }

    fn take_scene(&mut self, purpose: SceneUse) -> Scene {
        self.invalidate_recordings();
        let root = self.drawn().unwrap_or_else(|error| {
            self.defer_error(Err(error));
            Builder::default().finish()
        });
        if self.call.is_none() {
            self.lod.note_scene(&root, self.buffer.id, purpose);
        }
        self.scene_of(root)
    }

    /// Tells a pre-pass that a scene was made from others, so that their fractals get the detail that it needs. It
    /// is `scale` times as large as they are.
    pub fn note_derived(&mut self, scene: &Scene, sources: &[Scene], scale: f64) {
        sources.iter().for_each(|source| self.lod.sources.note_derived(scene.root(), source.root(), scale));
    }

    /// The drawing in paint order, as if the open symmetries, clips and stretches closed now.
    fn drawn(&mut self) -> Result<Arc<Part>> {
        let (mut root, mut stretch) = (self.buffer.so_far(&self.budget)?, self.buffer.stretch.clone());
        for scope in self.scopes.iter_mut().rev().take_while(|_| self.buffer.is_overlay) {
            match scope {
                Scope::Scene(_) => break,
                Scope::Capture(capture) => {
                    root = capture.so_far(root, &self.budget)?;
                    stretch = capture.outer.as_ref().map_or(stretch, |outer| outer.stretch.clone());
                }
                _ => {}
            }
        }
        // A scene that was begun within a stretch is in the world all the same.
        if let Some(stretch) = stretch {
            root = root.placed(Placement::affine(stretch.to_world));
        }
        with_texts_upright(sorted_by_z(root, &self.budget)?, &self.budget)
    }

    /// A cheap copy, which shares the drawing so far.
    pub fn cheap_copy(&mut self) -> Self {
        self.scene_to_examine();
        self.clone()
    }

    /// Whether the two have the same drawing, and stand and draw alike.
    pub fn looks_like(&mut self, other: &mut Self) -> bool {
        let (mine, theirs) = (self.scene_to_examine(), other.scene_to_examine());
        // Sorting makes a new part each time.
        let sealed = [&mut *self, &mut *other].map(|turtle| turtle.buffer.so_far(&turtle.budget));
        let same_shapes = matches!(&sealed, [Ok(one), Ok(another)] if Arc::ptr_eq(one, another))
            || mine.root().summary.weight == 0 && theirs.is_empty();
        let same_open_drawing =
            self.buffer.is_open() && (self.stored, self.fill_depth()) == (other.stored, other.fill_depth());
        (same_shapes || same_open_drawing)
            && self.state == other.state
            && (mine.background, mine.background_gradient, mine.canvas, mine.view_settings)
                == (theirs.background, theirs.background_gradient, theirs.canvas, theirs.view_settings)
    }

    /// A scene of this drawing, with the canvas, the background and the arrow.
    fn scene_of(&mut self, root: Arc<Part>) -> Scene {
        let mut scene = Scene::new(root);
        let half = match self.settings.framing {
            Framing::Fitted => None,
            Framing::Fixed(size) => Some(size / 2.0),
            Framing::AtLeast(size) => {
                let drawn = scene.aabb().map(|bounds| bounds.rect());
                // A side that is too short by more than rounding grows to a whole number, with a margin of 1.
                let needed = drawn.map_or(DVec2::ZERO, |drawn| drawn.min.abs().max(drawn.max.abs()));
                Some(DVec2::select(needed.cmpgt(size / 2.0 + 1e-6), needed.ceil() + 1.0, size / 2.0))
            }
        };
        scene.canvas = half.map(|half| Rect { min: -half, max: half });
        (scene.background, scene.view_settings) = (self.settings.background, self.settings.view);
        scene.background_gradient = self.settings.background_gradient.clone();
        scene.skeleton = self.skeleton.as_ref().map(|growing| growing.skeleton.clone());
        scene.title = self.settings.title.clone();
        let (pose, color) = (self.world_state().pose, self.settings.arrow_color);
        scene.arrow = Some(Arrow { position: pose.position, heading: pose.heading(), color });
        scene
    }
}
