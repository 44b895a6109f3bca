//! What the vocabulary acts on, and how it plugs into the Scheme.

use std::any::Any;
use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use serde_json::Value as Json;

use super::findings::{Findings, running_grain};
use crate::error::Result;
use crate::export::{Format, Receipt};
use crate::geometry::Clip;
use crate::layout::Options;
use crate::lettering::Font;
use crate::limits::Budget;
use crate::random::Stream;
use crate::scene::{Counts, Part, Scene};
use crate::scheme::data::{Foreign, Heap};
use crate::scheme::machine::{Activity, Context, Surroundings, loans};
use crate::turtle::{Nesting, Turtle};

/// A `define-param`, as the script has declared it.
#[derive(Clone, serde::Serialize)]
pub struct Parameter {
    pub name: String,
    pub value: Json,
    /// The value as `-D` takes it.
    pub text: String,
    pub default: Json,
    pub whole: bool,
    pub min: Option<f64>,
    pub max: Option<f64>,
}

/// A file that the script has written.
pub struct Saved {
    pub path: PathBuf,
    pub bytes: u64,
    pub format: Format,
    pub counts: Counts,
    pub receipt: Receipt,
}

pub struct World {
    pub turtle: Turtle,
    pub(super) seed: u64,
    /// The scenes that were last asked what they cover. The latest is last.
    clips: Vec<(Arc<Part>, Rc<Clip>)>,
    pub(super) fonts: FxHashMap<PathBuf, Rc<Font>>,
    stream: Stream,
    /// Values for `define-param`, as they were typed.
    pub overrides: Vec<(String, String)>,
    pub parameters: Vec<Parameter>,
    /// What `save-scene` exports with.
    pub options: Options,
    pub saved: Vec<Saved>,
    /// In a rehearsal, the scenes that were saved.
    pub(super) pictures: Vec<Scene>,
    /// Whether the script has had a rehearsal, and whether it has been run in earnest too.
    pub(super) is_encore: bool,
    pub is_redrawing: bool,
    /// What to say if the picture turns out empty.
    pub(super) why_empty: Option<String>,
    /// Whether a `with-fill` has ended yet, and whether a `with-clip` has begun.
    pub(super) has_filled: bool,
    pub(super) has_clipped: bool,
}

impl World {
    pub fn new(seed: u64, overrides: Vec<(String, String)>, options: Options, budget: &Budget) -> Self {
        let (mut turtle, stream) = (Turtle::new(budget.clone()), Stream::new(seed));
        turtle.set_grain(running_grain(&options));
        Self {
            turtle,
            seed,
            clips: Vec::new(),
            fonts: FxHashMap::default(),
            stream,
            overrides,
            parameters: Vec::new(),
            options,
            saved: Vec::new(),
            pictures: Vec::new(),
            is_encore: false,
            is_redrawing: false,
            why_empty: None,
            has_filled: false,
            has_clipped: false,
        }
    }

    /// Makes this run a rehearsal, or the one that follows it.
    pub fn begin_run(&mut self, findings: Option<&Findings>) -> Result<()> {
        let rehearsal = || Ok(running_grain(&self.options).rehearsing());
        self.turtle.set_grain(findings.map_or_else(rehearsal, |findings| findings.grain(&self.options))?);
        self.is_encore = findings.is_some();
        Ok(())
    }

    /// What a rehearsal has shown, unless it had no fractals. If it gave no scene, it is to be repeated as it was.
    pub fn findings(&mut self, scene: Option<&Scene>) -> Option<Findings> {
        let pictures = self.pictures.drain(..).filter(|_| scene.is_some()).chain(scene.cloned());
        self.turtle.grain.facts.has_fractals().then(|| Findings::new(&self.turtle.grain, pictures))
    }

    #[inline]
    pub fn of(context: &mut Context) -> &mut Self {
        Self::with_heap(context).0
    }

    #[inline]
    pub fn with_heap(context: &mut Context) -> (&mut Self, &mut Heap) {
        let surroundings: &mut dyn Any = &mut *context.surroundings;
        (surroundings.downcast_mut().expect("the vocabulary runs in a world"), &mut context.heap)
    }

    /// The random stream: the script's, or that of a fractal's call. A shape that draws from it cannot be reused.
    #[inline]
    pub fn random(&mut self) -> &mut Stream {
        self.turtle.absolute();
        self.turtle.call_stream().unwrap_or(&mut self.stream)
    }

    pub(super) fn clip(&mut self, scene: &Scene) -> Result<Rc<Clip>> {
        const MOST: usize = 256;
        if let Some((_, clip)) = self.clips.iter().rfind(|(part, _)| Arc::ptr_eq(part, scene.root())) {
            return Ok(clip.clone());
        }
        // The region's points are rounded to about a billionth of its size.
        let tolerance = scene.root().summary.radius * 1e-8;
        let clip = Rc::new(Clip::of(&scene.patch(self.turtle.budget())?.region, tolerance));
        self.clips.drain(..self.clips.len().saturating_sub(MOST));
        self.clips.push((scene.root().clone(), clip.clone()));
        Ok(clip)
    }

    /// A scene with the seed and parameters that made it, ready to be written.
    pub fn signed(&self, scene: Scene) -> Scene {
        let mut scene = scene.settled();
        scene.seed = self.seed;
        scene.why_empty = self.why_empty.clone().filter(|_| scene.is_empty());
        let parameters = self.parameters.iter();
        scene.parameters =
            parameters.map(|parameter| (parameter.name.clone(), parameter.value.clone())).collect();
        scene
    }
}

loans! {
    &'a mut World, |context| World::of(context);
    &'a mut Turtle, |context| &mut World::of(context).turtle;
}

/// The turtle's scopes, as a continuation has them.
struct Scopes(Rc<Nesting>);

impl Foreign for Scopes {
    fn noun(&self) -> &'static str {
        "scope"
    }
}

impl Surroundings for World {
    fn save(&mut self) -> Option<Rc<dyn Foreign>> {
        Some(Rc::new(Scopes(self.turtle.nesting()?)))
    }

    fn note_unrepeatable(&mut self) {
        self.turtle.absolute();
    }

    fn activity(&self) -> Activity {
        Activity { readings: self.turtle.readings, idle_marks: self.turtle.idle_marks }
    }

    fn restore(&mut self, saved: Option<&dyn Foreign>) {
        let scopes = saved.and_then(|saved| (saved as &dyn Any).downcast_ref::<Scopes>());
        self.turtle.jump_to(scopes.map(|scopes| &scopes.0));
    }
}
