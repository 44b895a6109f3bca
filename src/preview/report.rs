//! What a page is told of a run.

use frond::{Diagnostic, Error, Parameter, Place, Run, Value};
use serde_json::{Value as Json, json};

/// The `Report` of `page/types.d.ts`. There is no run if the input could not be read. `error` is why there is no picture, if
/// there is none.
pub fn report(run: Option<&Run>, error: Option<&Error>) -> Json {
    json!({
        "error": error.map(|error| describe(error.diagnostic())),
        "warnings": Vec::from_iter(run.into_iter().flat_map(Run::warnings).map(describe)),
        "parameters": Vec::from_iter(run.into_iter().flat_map(Run::parameters).map(parameter)),
        "readsSeed": run.is_some_and(Run::reads_seed),
    })
}

fn describe(diagnostic: Diagnostic) -> Json {
    let place = diagnostic.place.as_ref().map(|Place { file, line, column, length, .. }| {
        json!({ "file": file, "line": line, "from": column - 1, "to": column - 1 + length })
    });
    json!({ "text": diagnostic.to_string(), "message": diagnostic.message, "place": place })
}

fn parameter(Parameter { name, value, text, default, is_whole, min, max, .. }: &Parameter) -> Json {
    let [value, default] = [value, default].map(|value| match value {
        Value::Integer(integer) => json!(*integer as i64),
        Value::Number(number) => json!(number),
        Value::Bool(truth) => json!(truth),
        Value::Text(text) => json!(text),
        _ => Json::Null,
    });
    json!({ "name": name, "value": value, "text": text, "default": default, "whole": is_whole, "min": min, "max": max })
}
