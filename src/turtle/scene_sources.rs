//! Tells a pre-pass at what scale each drawing with fractals ends up in a picture.
//!
//! A stamped scene is a part within the picture, and is simply looked for. But a clip, a boolean operation or a
//! restyling makes new parts, so those are noted here with the parts that they came from.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::scene::Part;

/// A part, and the scale at which it has gone into something else.
type Source = (Arc<Part>, f64);

#[derive(Clone, Default)]
pub struct SceneSources {
    /// Each scene that was taken of a drawing with fractals, and the drawing's id. Until there is one, nothing is noted.
    fractal_scenes: Vec<(Arc<Part>, u64)>,
    /// By the address of a part, which is kept alive here: what it was made from.
    derived: FxHashMap<usize, (Arc<Part>, Vec<Source>)>,
    /// By a drawing's id: what has been drawn into its clips.
    clipped: FxHashMap<u64, Vec<Source>>,
}

/// How a drawing with fractals appears in a picture.
pub struct Appearance {
    pub drawing_id: u64,
    /// The largest scale at which it does, and the largest at which it is stamped whole, or 0.
    pub scale: f64,
    pub stamped_scale: f64,
    /// In its own units.
    pub diameter: f64,
}

impl SceneSources {
    pub(super) fn note_fractals(&mut self, root: &Arc<Part>, drawing_id: u64) {
        self.fractal_scenes.push((root.clone(), drawing_id));
    }

    pub(super) fn note_derived(&mut self, part: &Arc<Part>, source: &Arc<Part>, scale: f64) {
        if !self.fractal_scenes.is_empty() {
            let (_, sources) =
                self.derived.entry(Arc::as_ptr(part).addr()).or_insert_with(|| (part.clone(), Vec::new()));
            sources.push((source.clone(), scale));
        }
    }

    /// The clip may let nothing of a rough drawing show, so this is noted for the whole drawing that it is in.
    pub(super) fn note_clipped(&mut self, drawing_id: u64, drawn: &Arc<Part>, scale: f64) {
        if !self.fractal_scenes.is_empty() {
            self.clipped.entry(drawing_id).or_default().push((drawn.clone(), scale));
        }
    }

    /// Notes that a scene has been taken of a drawing.
    pub(super) fn note_scene(&mut self, root: &Arc<Part>, drawing_id: u64) {
        let Some(clipped) = self.clipped.remove(&drawing_id) else { return };
        clipped.iter().for_each(|(drawn, scale)| self.note_derived(root, drawn, *scale));
        // This scene now stands for them, in any that is taken later.
        self.clipped.insert(drawing_id, vec![(root.clone(), 1.0)]);
    }

    pub fn appearances(&self, picture: &Part) -> Vec<Appearance> {
        let sources = |part: &Part| {
            let sources =
                self.derived.get(&std::ptr::from_ref(part).addr()).map_or(&[][..], |(_, sources)| sources);
            sources.iter().map(|(source, scale)| (&**source, *scale))
        };
        let all = picture.instance_scales(sources);
        let stamped = (!self.derived.is_empty()).then(|| picture.instance_scales(|_| std::iter::empty()));
        let appearance = |(root, drawing_id): &(Arc<Part>, u64)| {
            let (scale, diameter) = (*all.get(&Arc::as_ptr(root))?, 2.0 * root.summary.radius);
            let stamped_scale =
                stamped.as_ref().unwrap_or(&all).get(&Arc::as_ptr(root)).copied().unwrap_or(0.0);
            Some(Appearance { drawing_id: *drawing_id, scale, stamped_scale, diameter })
        };
        self.fractal_scenes.iter().filter_map(appearance).collect()
    }
}
