//! Writes layers as optional content groups, which a reader can hide.

use pdf_writer::writers::{Catalog, Resources};
use pdf_writer::{Content, Name, Pdf, Ref, TextStr};
use rustc_hash::FxHashMap;

use crate::scene::Layer;

#[derive(Default)]
pub struct Layers {
    pub open: Option<Layer>,
    by_name: FxHashMap<Layer, Ref>,
    /// In the order of their first marks.
    ids: Vec<Ref>,
}

impl Layers {
    /// No path may be waiting to be painted.
    pub fn enter(&mut self, layer: &Option<Layer>, content: &mut Content, pdf: &mut Pdf, next: &mut Ref) {
        if std::mem::replace(&mut self.open, layer.clone()).is_some() {
            content.end_marked_content();
        }
        let Some(layer) = layer else { return };
        let id = *self.by_name.entry(layer.clone()).or_insert_with(|| {
            let id = next.bump();
            pdf.indirect(id).dict().pair(Name(b"Type"), Name(b"OCG")).pair(Name(b"Name"), TextStr(layer));
            self.ids.push(id);
            id
        });
        content.begin_marked_content_with_properties(Name(b"OC")).properties_named(Name(name(id).as_bytes()));
    }

    pub fn declare(&self, catalog: &mut Catalog) {
        if !self.ids.is_empty() {
            let mut properties = catalog.insert(Name(b"OCProperties")).dict();
            properties.insert(Name(b"OCGs")).array().items(&self.ids);
            properties.insert(Name(b"D")).dict().insert(Name(b"Order")).array().items(&self.ids);
        }
    }

    pub fn list(&self, resources: &mut Resources) {
        if !self.ids.is_empty() {
            let mut properties = resources.insert(Name(b"Properties")).dict();
            self.ids.iter().for_each(|&id| _ = properties.pair(Name(name(id).as_bytes()), id));
        }
    }
}

fn name(id: Ref) -> String {
    format!("L{}", id.get())
}
