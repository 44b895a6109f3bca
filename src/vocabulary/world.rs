//! What the vocabulary acts on, and how it plugs into the Scheme.

use std::any::Any;
use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;

use serde_json::Value as Json;

use crate::error::Result;
use crate::export::{Format, Receipt};
use crate::geometry::Cover;
use crate::layout::Options;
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
    /// The scenes that were last asked which points they cover. The latest is last.
    covers: Vec<(Arc<Part>, Rc<Cover>)>,
    stream: Stream,
    /// Values for `define-param`, as they were typed.
    pub overrides: Vec<(String, String)>,
    pub parameters: Vec<Parameter>,
    /// What `save-scene` exports with.
    pub options: Options,
    pub saved: Vec<Saved>,
    /// Whether a `with-fill` has ended yet.
    pub has_filled: bool,
}

impl World {
    pub fn new(seed: u64, overrides: Vec<(String, String)>, options: Options, budget: &Budget) -> Self {
        let (turtle, stream) = (Turtle::new(budget.clone()), Stream::new(seed));
        Self {
            turtle,
            seed,
            covers: Vec::new(),
            stream,
            overrides,
            parameters: Vec::new(),
            options,
            saved: Vec::new(),
            has_filled: false,
        }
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

    /// The random stream. A shape that draws from it cannot be reused.
    #[inline]
    pub fn random(&mut self) -> &mut Stream {
        self.turtle.absolute();
        &mut self.stream
    }

    pub(super) fn cover(&mut self, scene: &Scene) -> Result<Rc<Cover>> {
        const MOST: usize = 256;
        if let Some((_, cover)) = self.covers.iter().rfind(|(part, _)| Arc::ptr_eq(part, scene.root())) {
            return Ok(cover.clone());
        }
        let cover = Rc::new(Cover::new(scene.patch(self.turtle.budget())?.region.rings().view(), false));
        self.covers.drain(..self.covers.len().saturating_sub(MOST));
        self.covers.push((scene.root().clone(), cover.clone()));
        Ok(cover)
    }

    /// A scene with the seed and parameters that made it, ready to be written.
    pub fn signed(&self, scene: Scene) -> Scene {
        let mut scene = scene.settled();
        scene.seed = self.seed;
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
