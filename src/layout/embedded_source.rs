//! How a picture was made, for `--embed-source`.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use serde_json::{Value as Json, json};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct EmbeddedSource {
    /// The script's name, without its folder.
    pub name: String,
    /// Each flag, and its value if it takes one.
    pub options: Vec<(String, Option<String>)>,
    pub script: Arc<str>,
    /// Whether the script itself writes the picture.
    #[serde(default)]
    pub is_saved: bool,
}

impl EmbeddedSource {
    /// `facts` are a scene's provenance. A path among its parameters is put as the recipe has it, with no folders.
    pub fn add_to(&self, facts: &mut Json) {
        let overrides = self.options.iter().filter(|(flag, _)| flag == "-D");
        for (name, value) in overrides.flat_map(|(_, pair)| pair.as_ref()?.split_once('=')) {
            let stored = facts["parameters"].get_mut(name);
            let is_path = |stored: &&mut Json| {
                stored.as_str().is_some_and(|text| text.contains(std::path::is_separator))
            };
            stored.filter(is_path).into_iter().for_each(|stored| *stored = value.into());
        }
        facts["source"] = json!(self);
    }

    pub fn without(&self, flag: &str) -> Self {
        let options = self.options.iter().filter(|(other, _)| other != flag).cloned().collect();
        Self { options, ..self.clone() }
    }

    /// With this option in place of any like it.
    pub fn with(&self, flag: &str, value: Option<&str>) -> Self {
        let mut embedded_source = self.without(flag);
        embedded_source.options.push((flag.to_owned(), value.map(str::to_owned)));
        embedded_source
    }
}
