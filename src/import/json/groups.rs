//! Reads the groups and texts of scene JSON, and the `id` and `data` of its shapes.

use std::sync::Arc;

use serde::Deserialize;
use serde_json::value::RawValue;
use serde_json::{Map, Value};

use super::file::File;
use super::stored::{Extent, Point, Whole, plane};
use crate::error::Result;
use crate::scene::{Datum, GroupPath, Label, ShapeKeys, Text};

#[derive(Deserialize)]
#[serde(expecting = "a group: an object with a \"name\"")]
struct StoredGroup {
    parent: Option<Whole>,
}

#[derive(Deserialize)]
struct StoredText {
    text: String,
    origin: Point,
    axes: [Point; 2],
    width: Extent,
}

#[derive(Deserialize)]
struct StoredName {
    name: String,
    data: Option<Map<String, Value>>,
}

/// The path to each group.
pub fn paths(file: &File, list: &RawValue) -> Result<Vec<GroupPath>> {
    let mut paths: Vec<GroupPath> = Vec::new();
    for (index, group) in file.parse::<Vec<&RawValue>>(list.get(), "groups")?.into_iter().enumerate() {
        let place = format_args!("groups[{index}]");
        let StoredGroup { parent } = file.parse(group.get(), place)?;
        let outer = parent.map_or(Some(&GroupPath::ROOT), |parent| paths.get(parent.index()));
        let Some(outer) = outer.filter(|outer| outer.text().is_none()) else {
            return Err(file.fault(group.get(), place, "the parent is not an earlier group"));
        };
        paths.push(if let Ok(StoredText { text, origin, axes, width }) = serde_json::from_str(group.get()) {
            outer.with_text(Arc::new(Text::evenly_spaced(text, width.0)), plane(origin, axes))
        } else if let Ok(StoredName { name, data }) = serde_json::from_str(group.get()) {
            outer.with_group(Arc::new(Label::new(name.into(), simple(data))))
        } else {
            let needs =
                "a group needs a \"name\", and a text needs \"text\", \"origin\", \"axes\" and \"width\"";
            return Err(file.fault(group.get(), place, needs));
        });
    }
    Ok(paths)
}

/// The path of a shape in these groups. If it has an `id` or `data`, they are kept in a group round it alone.
pub fn with_keys(
    groups: &GroupPath,
    id: Option<&RawValue>,
    data: Option<&RawValue>,
    is_placement: bool,
) -> GroupPath {
    if id.is_none() && data.is_none() {
        return groups.clone();
    }
    let [id, data] = [id, data].map(|value| value.map(RawValue::get));
    let name = id.map_or("shape".to_owned(), |id| serde_json::from_str(id).unwrap_or_else(|_| id.to_owned()));
    let keys = [("id", id), ("data", data)].map(|(key, value)| Some(format!(",\"{key}\":{}", value?)));
    // JSON has a line break only between its tokens.
    let json = keys.into_iter().flatten().collect::<String>().lines().map(str::trim_ascii).collect();
    let label = Label::new(name.into(), simple(data.and_then(|data| serde_json::from_str(data).ok())));
    let label = Label { shape_keys: Some(Box::new(ShapeKeys { json, is_placement })), ..label };
    groups.with_group(Arc::new(label))
}

/// The data that a group can hold.
fn simple(data: Option<Map<String, Value>>) -> Vec<(Arc<str>, Datum)> {
    let datum = |value: Value| match value {
        Value::Bool(boolean) => Some(Datum::Boolean(boolean)),
        Value::String(text) => Some(Datum::Text(text.into())),
        _ => value.as_f64().map(Datum::Number),
    };
    let data = data.into_iter().flatten().filter_map(|(key, value)| Some((key.into(), datum(value)?)));
    data.take(Label::MOST_KEYS).collect()
}
