//! One run of an input, for a page.

use std::io::Write;

use serde_json::{Value as Json, json};

use super::pictures::Preview;
use crate::animation::{Animation, AnimationOptions, FrameTiming};
use crate::builtins::{Parameter, Saved};
use crate::error::{Diagnostic, Result, Warnings};
use crate::host::{Input, RunConfig};
use crate::limits::Budget;

pub struct Run {
    pub preview: Result<Preview>,
    pub parameters: Vec<Parameter>,
    pub saved: Vec<Saved>,
    warnings: Warnings,
    reads_seed: bool,
}

impl Run {
    pub fn of(preview: Result<Preview>) -> Self {
        Self {
            preview,
            parameters: Vec::new(),
            saved: Vec::new(),
            warnings: Warnings::default(),
            reads_seed: false,
        }
    }

    pub fn perform(
        input: &Input,
        config: RunConfig,
        timing: FrameTiming,
        console: Box<dyn Write>,
        budget: &Budget,
    ) -> Self {
        let output = input.produce(config.clone(), console, budget);
        let animation = || {
            Animation::new(
                input,
                &config,
                &AnimationOptions { timing, ..AnimationOptions::default() },
                &output,
            )
        };
        let preview = output.scene.clone().and_then(|scene| {
            let animation = output.reads_time.then(animation).transpose()?;
            Ok(Preview::new(scene, output.redraw.clone(), animation, config.options.clone()))
        });
        Self {
            preview,
            parameters: output.parameters,
            saved: output.saved,
            warnings: output.warnings,
            reads_seed: output.reads_seed,
        }
    }

    /// The `Report` of `page/types.d.ts`.
    pub fn report(&self) -> Json {
        let remark = |label: &str, error: &dyn Diagnostic| {
            let place = error.report().place().map(|(file, line, columns)| {
                json!({ "file": file, "line": line, "from": columns.start, "to": columns.end })
            });
            json!({ "text": format!("{label}: {error}"), "message": error.report().message, "place": place })
        };
        json!({
            "error": self.preview.as_ref().err().map(|error| remark("error", error)),
            "warnings": Vec::from_iter(self.warnings.iter().map(|warning| remark("warning", warning))),
            "parameters": self.parameters,
            "readsSeed": self.reads_seed,
        })
    }
}
