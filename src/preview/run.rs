//! One run of an input, for a page.

use std::io::Write;

use serde_json::{Value as Json, json};

use super::pictures::Exhibit;
use crate::animation::{Motion, Pace, Reel};
use crate::builtins::{Parameter, Saved};
use crate::error::{Error, Result};
use crate::host::{Input, Setup};
use crate::limits::Budget;

pub struct Run {
    pub exhibit: Result<Exhibit>,
    pub parameters: Vec<Parameter>,
    pub saved: Vec<Saved>,
    warnings: Vec<Error>,
    reads_seed: bool,
}

impl Run {
    pub fn of(exhibit: Result<Exhibit>) -> Self {
        Self { exhibit, parameters: Vec::new(), saved: Vec::new(), warnings: Vec::new(), reads_seed: false }
    }

    pub fn perform(
        input: &Input,
        setup: Setup,
        pace: Pace,
        console: Box<dyn Write>,
        budget: &Budget,
    ) -> Self {
        let product = input.produce(setup.clone(), console, budget);
        let reel = || Reel::new(input, &setup, &Motion { pace, ..Motion::default() }, &product);
        let exhibit = product.scene.clone().and_then(|scene| {
            let reel = product.reads_time.then(reel).transpose()?;
            Ok(Exhibit::new(scene, product.redraw.clone(), reel, setup.options.clone()))
        });
        Self {
            exhibit,
            parameters: product.parameters,
            saved: product.saved,
            warnings: product.warnings,
            reads_seed: product.reads_seed,
        }
    }

    /// The `Report` of `page/types.d.ts`.
    pub fn report(&self) -> Json {
        let remark = |label: &str, error: &Error| {
            let place = error.place().map(|(file, line, columns)| {
                json!({ "file": file, "line": line, "from": columns.start, "to": columns.end })
            });
            json!({ "text": format!("{label}: {error}"), "message": error.message(), "place": place })
        };
        json!({
            "error": self.exhibit.as_ref().err().map(|error| remark("error", error)),
            "warnings": Vec::from_iter(self.warnings.iter().map(|warning| remark("warning", warning))),
            "parameters": self.parameters,
            "readsSeed": self.reads_seed,
        })
    }
}
