//! What a page is told of a run.

use serde_json::{Value as Json, json};

use crate::error::{Diagnostic, Error};
use crate::host::RunOutput;

/// The `Report` of `page/types.d.ts`. `error` is why the run has no preview, if it has none.
pub fn report(run: &RunOutput, error: Option<&Error>) -> Json {
    json!({
        "error": error.map(|error| describe("error", error)),
        "warnings": Vec::from_iter(run.warnings.iter().map(|warning| describe("warning", warning))),
        "parameters": run.parameters,
        "readsSeed": run.reads_seed,
    })
}

fn describe(label: &str, diagnostic: &dyn Diagnostic) -> Json {
    let report = diagnostic.report();
    let place = report.place().map(
        |(file, line, columns)| json!({ "file": file, "line": line, "from": columns.start, "to": columns.end }),
    );
    json!({ "text": format!("{label}: {report}"), "message": report.message, "place": place })
}
