//! The user's options, together with what Frond has derived for one picture.

use std::sync::Arc;

use glam::DVec2;

use super::{AnimationBounds, EmbeddedSource, Image};
use crate::error::{Error, Result};
use crate::gcode_profile::GcodeProfile;
use crate::options::{Length, Options, Paper};
use crate::scene::Scene;

#[derive(Clone, Default)]
pub struct RenderSettings {
    pub options: Options,
    /// The profile that `--machine` names.
    pub gcode_profile: Option<Arc<GcodeProfile>>,
    /// For a mesh: the `--unit`, which its page does not follow.
    pub mesh_unit: Option<Length>,
    /// What an SVG or a PNG is to store.
    pub source: Option<EmbeddedSource>,
    /// Whether speed matters more than quality, as while the picture is turned on a page.
    pub is_draft: bool,
    /// For a frame of an animation: the bounds of all the frames, and the share of the turtle's path that it shows.
    pub animation_bounds: Option<AnimationBounds>,
    pub draw_progress: Option<f64>,
    /// For a contact sheet: its width in pixels, unless a size or a paper is given, and the cells that are pixels.
    pub natural_width: Option<u32>,
    pub insets: Vec<Arc<Image>>,
}

impl RenderSettings {
    pub fn new(options: Options) -> Result<Self> {
        if options.size.is_some() && (options.page.is_some() || options.landscape) {
            return Err(Error::usage(
                "a picture has either a size in pixels or a page, and cannot have both",
            ));
        }
        let gcode_profile = options.machine.as_deref().map(GcodeProfile::named).transpose()?.map(Arc::new);
        Ok(Self { options, gcode_profile, ..Self::default() })
    }

    /// A copy for a picture that differs from what was asked for, as a frame of a turntable does in its camera.
    pub fn with_options(&self, change: impl FnOnce(&mut Options)) -> Self {
        let mut changed = self.clone();
        change(&mut changed.options);
        changed
    }

    /// A copy with a change in the embedded source, if there is one.
    pub fn with_source(&self, change: impl FnOnce(&EmbeddedSource) -> EmbeddedSource) -> Self {
        Self { source: self.source.as_ref().map(change), ..self.clone() }
    }

    /// The size of the plotter's bed in millimetres, if its profile gives one.
    pub fn bed(&self) -> Option<DVec2> {
        self.gcode_profile.as_ref()?.bed()
    }

    /// Chooses a paper, if the output needs one and none was named: the scene's own, the plotter's bed, or A4.
    pub fn choose_paper(&mut self, scene: &Scene, is_physical: bool) {
        const A4: DVec2 = DVec2::new(210.0, 297.0);
        let (bed, options) = (self.bed(), &mut self.options);
        let needs_paper = options.plot || options.landscape || (is_physical && options.unit.is_none());
        if !needs_paper || options.page.is_some() || options.size.is_some() {
            return;
        }
        let is_as_drawn = options.unit.is_none() && options.view.is_none() && !options.landscape;
        match scene.paper {
            Some(own) if is_as_drawn && (1.0..=Length::LONGEST).contains(&own.max_element()) => {
                options.page = Some(Paper(own));
                options.margin.get_or_insert(Length(0.0));
            }
            _ => options.page = Some(Paper(bed.unwrap_or(A4) * Length::MM)),
        }
    }

    /// What an SVG or a PNG says of itself, as JSON that XML can hold.
    pub fn provenance(&self, scene: &Scene) -> String {
        let mut provenance = scene.provenance();
        if let Some(source) = &self.source {
            source.add_to(&mut provenance);
        }
        provenance.to_string().replace('\u{fffe}', "\\ufffe").replace('\u{ffff}', "\\uffff")
    }
}
