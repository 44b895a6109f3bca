//! The state that the built-ins act on, and what they ask of the host.

use std::any::Any;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::groups::Calls;
use super::parameter_list::ParameterList;
use crate::error::{Result, Warning};
use crate::geometry::Clip;
use crate::limits::Budget;
use crate::options::{Precision, SceneVersion};
use crate::random::Stream;
use crate::scene::Scene;
use crate::scheme::data::{Foreign, Heap};
use crate::scheme::expander::Program;
use crate::scheme::vm::{Activity, Context, HostState, borrowed_params};
use crate::text::Font;
use crate::turtle::{ClipCache, SavedScope, Turtle};

/// What a script asks of scene JSON. It wins over the flags.
#[derive(Clone, Copy)]
pub struct JsonOptions {
    pub version: Option<SceneVersion>,
    pub precision: Option<Precision>,
}

/// How scenes become files. The host provides it, so that the built-ins know nothing of pages and formats.
pub trait Exporter {
    fn to_json(&self, scene: &Scene, json: JsonOptions, budget: &Budget) -> Result<Vec<u8>>;

    /// In a dry run the script can read the file back, but nothing reaches the disk.
    fn save(
        &self,
        scene: Scene,
        path: &Path,
        json: JsonOptions,
        is_dry_run: bool,
        budget: &Budget,
    ) -> Result<()>;
}

/// Which of a script's printing and saving takes effect. However often it is run, its user sees each line once.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum RunMode {
    #[default]
    Normal,
    /// A first run, which turns into a dry run at its first fractal, since it will then be run again.
    Prepass,
    /// The run after a pre-pass, which prints from its first fractal on.
    Final,
    /// A run that is only for its scene.
    Dry,
}

pub struct World {
    pub turtle: Turtle,
    pub(super) seed: u64,
    clips: ClipCache,
    pub(super) fonts: FxHashMap<PathBuf, Rc<Font>>,
    stream: Stream,
    /// How often a stream has been asked for.
    pub(super) rng_draws: u64,
    /// What `frame-time` gives, and whether it has been called.
    pub time: f64,
    pub reads_time: bool,
    /// Whether another seed could give another picture.
    pub reads_seed: bool,
    pub mode: RunMode,
    /// How often a session has been asked to run something.
    pub calls_by_host: u64,
    pub parameters: ParameterList,
    pub(super) exporter: Rc<dyn Exporter>,
    /// What an L-system has to say if the picture turns out empty.
    pub(super) why_empty: Option<String>,
    /// Whether a `with-fill` has ended yet.
    pub(super) has_filled: bool,
    /// What to say of the first `with-clip`, should it turn out that none lets anything show.
    pub(super) blank_clip: Option<Warning>,
    pub(super) calls: Calls,
}

impl World {
    pub fn new(seed: u64, exporter: Rc<dyn Exporter>, budget: &Budget) -> Self {
        Self {
            turtle: Turtle::new(budget.clone()),
            seed,
            clips: ClipCache::default(),
            fonts: FxHashMap::default(),
            stream: Stream::new(seed),
            rng_draws: 0,
            time: 0.0,
            reads_time: false,
            reads_seed: false,
            mode: RunMode::Normal,
            calls_by_host: 0,
            parameters: ParameterList::default(),
            exporter,
            why_empty: None,
            has_filled: false,
            blank_clip: None,
            calls: Calls::default(),
        }
    }

    /// Whether what the script now prints and saves is to be left out.
    #[inline]
    pub fn is_dry_run(&self) -> bool {
        match self.mode {
            RunMode::Normal | RunMode::Final => false,
            RunMode::Prepass => self.turtle.lod().stats.has_fractals(),
            RunMode::Dry => true,
        }
    }

    /// Makes all that is random what it would be at the start of a run with this seed.
    pub fn reseed(&mut self, seed: u64) {
        (self.seed, self.stream) = (seed, Stream::new(seed));
        self.turtle.restart_call_streams();
    }

    /// The likely reason why nothing was drawn, if one is known.
    pub fn why_empty(&self) -> Option<String> {
        if self.turtle.clips_hide_all() {
            return Some("a with-clip has hidden all of it".to_owned());
        }
        let of_fractals =
            "a fractal ends when it is too small to see, perhaps before it reaches its own base case";
        self.why_empty
            .clone()
            .or_else(|| self.turtle.lod().stats.has_fractals().then(|| of_fractals.to_owned()))
    }

    pub fn blank_clip_warning(&mut self) -> Option<Warning> {
        self.blank_clip.take().filter(|_| self.turtle.clips_hide_all())
    }

    #[inline]
    pub fn of(context: &mut Context) -> &mut Self {
        Self::with_heap(context).0
    }

    pub fn seen_in(context: &Context) -> &Self {
        (&*context.host as &dyn Any).downcast_ref().expect("the built-ins run in a world")
    }

    #[inline]
    pub fn with_heap(context: &mut Context) -> (&mut Self, &mut Heap) {
        let (world, heap, _) = Self::with_program(context);
        (world, heap)
    }

    #[inline]
    pub(super) fn with_program(context: &mut Context) -> (&mut Self, &mut Heap, &Program) {
        let host: &mut dyn Any = &mut *context.host;
        (host.downcast_mut().expect("the built-ins run in a world"), &mut context.heap, &context.program)
    }

    /// The random stream: the script's, or that of a fractal's call. A shape that draws from it cannot be reused.
    #[inline]
    pub fn random(&mut self) -> &mut Stream {
        self.turtle.invalidate_recordings();
        (self.rng_draws, self.reads_seed) = (self.rng_draws + 1, true);
        self.turtle.call_stream().unwrap_or(&mut self.stream)
    }

    pub(super) fn clip(&mut self, scene: &Scene) -> Result<Arc<Clip>> {
        self.clips.clip(scene, self.turtle.budget())
    }

    /// A scene with the seed and parameters that made it, ready to be written.
    pub fn with_provenance(&self, mut scene: Scene) -> Scene {
        scene.seed = self.seed;
        self.parameters.note_in(&mut scene);
        scene
    }
}

borrowed_params! {
    &'a mut World, |context| World::of(context);
    &'a mut Turtle, |context| &mut World::of(context).turtle;
}

/// The turtle's scopes, as a continuation has them.
struct Scopes(Arc<SavedScope>);

impl Foreign for Scopes {
    fn noun(&self) -> &'static str {
        "scope"
    }
}

impl HostState for World {
    fn save(&mut self) -> Option<Rc<dyn Foreign>> {
        Some(Rc::new(Scopes(self.turtle.saved_scopes()?)))
    }

    fn note_unrepeatable(&mut self) {
        self.turtle.invalidate_recordings();
    }

    fn activity(&self) -> Activity {
        Activity { state_reads: self.turtle.state_reads(), zero_size_run: self.turtle.zero_size_run() }
    }

    fn restore(&mut self, saved: Option<&dyn Foreign>) {
        let scopes = saved.and_then(|saved| (saved as &dyn Any).downcast_ref::<Scopes>());
        self.turtle.restore_scopes(scopes.map(|scopes| &scopes.0));
    }
}
