//! The host's side of `save-scene` and `scene->json`.

use std::cell::RefCell;
use std::path::Path;
use std::rc::Rc;

use super::folder_rules::FolderRules;
use super::output::Saved;
use crate::builtins::{Exporter, JsonOptions};
use crate::error::{Error, Result};
use crate::export::{AtomicFile, Format, Job};
use crate::layout::{EmbeddedSource, RenderSettings};
use crate::limits::Budget;
use crate::platform::IN_BROWSER;
use crate::scene::Scene;

pub struct ScriptExporter {
    files: Rc<FolderRules>,
    settings: RenderSettings,
    pub saved: RefCell<Vec<Saved>>,
    /// What a dry run would have saved. A pre-pass fits the level of detail to these too.
    pub unsaved: RefCell<Vec<(Scene, Format)>>,
}

impl ScriptExporter {
    pub fn new(files: Rc<FolderRules>, settings: &RenderSettings) -> Self {
        let settings = settings.with_source(|source| EmbeddedSource { is_saved: true, ..source.clone() });
        Self { files, settings, saved: RefCell::default(), unsaved: RefCell::default() }
    }
}

fn with_json(settings: &RenderSettings, JsonOptions { version, precision }: JsonOptions) -> RenderSettings {
    settings.with_options(|options| {
        (options.scene_version, options.precision) =
            (version.or(options.scene_version), precision.or(options.precision))
    })
}

impl Exporter for ScriptExporter {
    fn to_json(&self, scene: &Scene, json: JsonOptions, budget: &Budget) -> Result<Vec<u8>> {
        Job::new(scene, Format::Json, &with_json(&RenderSettings::default(), json), budget)?.bytes()
    }

    fn save(
        &self,
        scene: Scene,
        path: &Path,
        json: JsonOptions,
        is_dry_run: bool,
        budget: &Budget,
    ) -> Result<()> {
        let target = self.files.for_writing(path)?;
        let format = Format::of(path)?;
        if format != Format::Json && (json.version.is_some() || json.precision.is_some()) {
            return Err(Error::input(format!(
                "#:version and #:precision are for .json files, and {} is not one",
                path.display()
            )));
        }
        let job = || Job::new(&scene, format, &with_json(&self.settings, json), budget);
        // The script may read the file back, but a rough picture must not replace a good one.
        if is_dry_run || IN_BROWSER {
            self.files.pretend(&target, job()?.bytes()?);
            self.unsaved.borrow_mut().extend(is_dry_run.then_some((scene, format)));
            return Ok(());
        }
        let mut file = AtomicFile::named(&target, path)?;
        let (report, bytes) = (file.write(|out| job()?.write(out))?, file.bytes());
        file.publish()?;
        let saved = Saved { path: target, bytes, format, summary: scene.summary(), report };
        self.saved.borrow_mut().push(saved);
        Ok(())
    }
}
