//! How a picture was made, for `--embed-source`.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use serde_json::{Value as Json, json};

/// How a picture was made, as [`Batch::embed_source`](crate::Batch::embed_source) stores it.
///
/// ```no_run
/// println!("{}", frond::EmbeddedSource::read("tree.png")?.script);
/// # Ok::<(), frond::Error>(())
/// ```
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct EmbeddedSource {
    /// The script's name, without its folder.
    pub name: String,
    /// Each flag, and its value if it takes one.
    pub options: Vec<(String, Option<String>)>,
    /// The script's text.
    pub script: Arc<str>,
    /// Whether the script itself writes the picture.
    #[serde(default)]
    pub is_saved: bool,
}

impl EmbeddedSource {
    /// Adds it to a scene's provenance. A path among the parameters is replaced by the stored one, which has no folders.
    pub(crate) fn add_to(&self, provenance: &mut Json) {
        let overrides = self.options.iter().filter(|(flag, _)| flag == "-D");
        for (name, value) in overrides.flat_map(|(_, pair)| pair.as_ref()?.split_once('=')) {
            if let Some(Json::String(stored)) = provenance["parameters"].get_mut(name)
                && stored.contains(std::path::is_separator)
            {
                *stored = value.to_owned();
            }
        }
        provenance["source"] = json!(self);
    }

    pub(crate) fn without(&self, flag: &str) -> Self {
        let options = self.options.iter().filter(|(other, _)| other != flag).cloned().collect();
        Self { options, ..self.clone() }
    }

    /// With this option in place of any like it.
    pub(crate) fn with(&self, flag: &str, value: u64) -> Self {
        let mut changed = self.without(flag);
        changed.options.push((flag.to_owned(), Some(value.to_string())));
        changed
    }
}
