//! Reads the names of an SVG's layers and groups from its XML, since usvg's tree keeps only their ids.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use usvg::roxmltree::{Document, Node};

use crate::scene::{Datum, Label, Layer};

const INKSCAPE: &str = "http://www.inkscape.org/namespaces/inkscape";
const AFFINITY: &str = "http://www.serif.com/";

pub enum Named {
    Layer(Layer),
    Group(Arc<Label>),
    /// The outlines of these words.
    Text(String),
}

fn named(node: Node) -> Option<Named> {
    let given = |value: Option<&str>| value.filter(|value| !value.trim().is_empty()).map(str::to_owned);
    let (label, id) = (given(node.attribute((INKSCAPE, "label"))), given(node.attribute("id")));
    if node.attribute((INKSCAPE, "groupmode")) == Some("layer") {
        return Some(Named::Layer(Arc::new(label.or(id).unwrap_or_else(|| "layer".to_owned()))));
    }
    if !node.has_tag_name("g") {
        return None;
    }
    // Editors make up ids such as g123, and classes such as st0 or cls-1.
    let is_chosen = |word: &String| {
        let stem = word.trim_end_matches(|c: char| c.is_ascii_digit() || c == '-');
        stem.len() == word.len() || !["g", "st", "cls", "text", STAND_IN].contains(&stem)
    };
    let has_words =
        node.attribute("class") == Some("text") || id.as_ref().is_some_and(|id| id.starts_with("text"));
    if let Some(words) = given(node.attribute("aria-label")).filter(|_| has_words && label.is_none()) {
        return Some(Named::Text(words));
    }
    // Illustrator and Affinity keep a name that is no valid id in an attribute of their own.
    let original = given(node.attribute("data-name").or(node.attribute((AFFINITY, "id"))));
    let is_own_name = label.is_none() && original.is_some();
    let name =
        label.or(original).or(id.filter(is_chosen)).or(given(node.attribute("class")).filter(is_chosen))?;
    let attributes = node.attributes().filter(|attribute| attribute.namespace().is_none());
    let mut data: Vec<(&str, &str)> =
        attributes.filter_map(|it| Some((it.name().strip_prefix("data-")?, it.value()))).collect();
    data.retain(|(key, _)| !(key.is_empty() || (is_own_name && *key == "name")));
    let title = node.children().find(|child| child.has_tag_name("title")).and_then(|title| title.text());
    data.extend(title.filter(|_| data.iter().all(|(key, _)| *key != "title")).map(|title| ("title", title)));
    let data =
        data.into_iter().take(Label::MOST_KEYS).map(|(key, value)| (key.into(), Datum::Text(value.into())));
    Some(Named::Group(Arc::new(Label::new(name.into(), data.collect()))))
}

/// The start of an id that is given to a named group which has none.
const STAND_IN: &str = "group-without-id";

/// The text with an id on every layer and named group, by which it is found again; or `None` if each has one.
pub fn with_ids(document: &Document) -> Option<String> {
    let (text, mut written, mut copied) = (document.input_text(), String::new(), 0);
    let nameless = document.descendants().filter(|node| !node.has_attribute("id") && named(*node).is_some());
    for (number, node) in nameless.enumerate() {
        let start = node.range().start;
        let after_name = start + text.get(start..)?.find(char::is_whitespace)?;
        written += &format!("{} id='{STAND_IN}-{number}'", text.get(copied..after_name)?);
        copied = after_name;
    }
    (copied > 0).then(|| written + &text[copied..])
}

/// The layers, the named groups and the texts, by their ids.
pub fn by_id(document: &Document) -> FxHashMap<String, Named> {
    document.descendants().filter_map(|node| Some((node.attribute("id")?.to_owned(), named(node)?))).collect()
}
