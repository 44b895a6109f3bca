//! Reads the groups and texts of scene JSON.

use std::sync::Arc;

use serde::Deserialize;
use serde_json::{Map, Value};

use super::stored::{Extent, Point, plane};
use crate::scene::{Datum, GroupPath, Label, Text};

#[derive(Deserialize)]
pub struct StoredGroup {
    parent: Option<usize>,
    #[serde(flatten)]
    content: StoredContent,
}

#[derive(Deserialize)]
#[serde(untagged)]
enum StoredContent {
    Text { text: String, origin: Point, axes: [Point; 2], width: Extent },
    Group { name: String, data: Option<Map<String, Value>> },
}

/// The path to each group. `None` if they are no tree, and so another program means something else by the key.
pub fn paths(groups: Vec<StoredGroup>) -> Option<Vec<GroupPath>> {
    let mut paths: Vec<GroupPath> = Vec::with_capacity(groups.len());
    for StoredGroup { parent, content } in groups {
        let outer = parent.map_or(Some(&GroupPath::ROOT), |parent| paths.get(parent))?;
        let path = match content {
            _ if outer.text().is_some() => return None,
            StoredContent::Text { text, origin, axes, width: Extent(width) } => {
                outer.with_text(Arc::new(Text::evenly_spaced(text, width)), plane(origin, axes))
            }
            StoredContent::Group { name, data } => {
                let data =
                    data.into_iter().flatten().filter_map(|(key, value)| Some((key.into(), datum(value)?)));
                outer.with_group(Arc::new(Label {
                    name: name.into(),
                    data: data.take(Label::MOST_KEYS).collect(),
                }))
            }
        };
        paths.push(path);
    }
    Some(paths)
}

fn datum(value: Value) -> Option<Datum> {
    match value {
        Value::Bool(boolean) => Some(Datum::Boolean(boolean)),
        Value::String(text) => Some(Datum::Text(text.into())),
        _ => value.as_f64().map(Datum::Number),
    }
}
