//! Sorts a scene's bodies into a tree of named objects: layers, then groups, then the places of reused parts.

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Meshes, PlacedBody};
use crate::error::Result;
use crate::scene::{Color, Content, GroupId, Layer};
use crate::solid::{Body, MeshInstance, Model, Stem};

/// The bodies of a model that are on one layer and in one group.
pub struct Piece {
    pub layer: Option<Layer>,
    group: GroupId,
    bodies: Vec<Body>,
}

pub struct Object {
    pub name: Arc<str>,
    /// An earlier object, which is never moved. Only the first has none.
    pub parent: Option<usize>,
    /// Its own bodies, if it has any, and each place where they stand.
    pub piece: Option<Rc<Piece>>,
    pub instances: Vec<MeshInstance>,
}

impl Piece {
    /// The name of its object in a flat list, which has to tell the layer too.
    pub fn full_name(&self, name: &str) -> String {
        match &self.layer {
            Some(layer)
                if name
                    .strip_prefix(layer.as_str())
                    .is_none_or(|rest| !rest.is_empty() && !rest.starts_with(' ')) =>
            {
                format!("{layer} {name}")
            }
            _ => name.to_owned(),
        }
    }

    /// The name of the material for its opaque bodies, or for its others.
    pub fn material(&self, is_opaque: bool) -> String {
        let kind = if is_opaque { "opaque" } else { "translucent" };
        match &self.layer {
            Some(layer) if is_opaque => layer.to_string(),
            Some(layer) => format!("{layer} {kind}"),
            None => kind.to_owned(),
        }
    }
}

/// What an object stands for, within its parent.
#[derive(PartialEq, Eq, Hash)]
enum Key {
    Layer(Layer),
    Group(GroupId),
    Piece(*const Piece),
}

struct Tree {
    objects: Vec<Object>,
    known: FxHashMap<(usize, Key), usize>,
}

impl Tree {
    fn child(&mut self, parent: usize, key: Key, name: impl FnOnce(&Object) -> Arc<str>) -> usize {
        *self.known.entry((parent, key)).or_insert_with(|| {
            let name = name(&self.objects[parent]);
            self.objects.push(Object { name, parent: Some(parent), piece: None, instances: Vec::new() });
            self.objects.len() - 1
        })
    }

    /// A layer or a group that holds nothing but one reused part is that part.
    fn collapsed(mut self) -> Vec<Object> {
        let mut children = vec![0; self.objects.len()];
        self.objects.iter().flat_map(|object| object.parent).for_each(|parent| children[parent] += 1);
        let mut is_dropped = vec![false; self.objects.len()];
        for (&(parent, _), &child) in self.known.iter().filter(|((_, key), _)| matches!(key, Key::Piece(_))) {
            if parent > 0 && children[parent] == 1 && self.objects[parent].piece.is_none() {
                let Object { piece, instances, .. } = &mut self.objects[child];
                (self.objects[parent].piece, self.objects[parent].instances) =
                    (piece.take(), std::mem::take(instances));
                is_dropped[child] = true;
            }
        }
        let (mut kept, mut places) = (Vec::new(), Vec::new());
        for (object, is_dropped) in self.objects.into_iter().zip(is_dropped) {
            places.push(kept.len());
            kept.extend(
                (!is_dropped)
                    .then(|| Object { parent: object.parent.map(|parent| places[parent]), ..object }),
            );
        }
        kept
    }
}

impl Meshes<'_> {
    /// The first is the whole drawing.
    pub fn objects(&self) -> Result<Vec<Object>> {
        let pieces: Vec<Vec<Rc<Piece>>> = self.models.0.iter().map(|model| self.pieces(model)).collect();
        let name = self.layout.scene.title.clone().unwrap_or("drawing".into());
        let whole = Object { name, parent: None, piece: None, instances: Vec::new() };
        let mut tree = Tree { objects: vec![whole], known: FxHashMap::default() };
        let mut numbers = FxHashMap::<usize, usize>::default();
        self.models.visit_instances(|instance| {
            for piece in &pieces[instance.model] {
                let mut at = piece
                    .layer
                    .as_ref()
                    .map_or(0, |layer| tree.child(0, Key::Layer(layer.clone()), |_| layer.as_str().into()));
                for (id, name) in self.groups_round(piece.group.max(instance.group)) {
                    at = tree.child(at, Key::Group(id), |_| name);
                }
                if instance.model + 1 < pieces.len() {
                    let count = numbers.len();
                    let number = *numbers.entry(instance.model).or_insert(count + 1);
                    let unnamed = |parent: &Object| {
                        format!("{} {number}", if at == 0 { "part" } else { &parent.name }).into()
                    };
                    let name = |parent: &Object| {
                        self.models.0[instance.model].name.clone().unwrap_or_else(|| unnamed(parent))
                    };
                    at = tree.child(at, Key::Piece(Rc::as_ptr(piece)), name);
                }
                tree.objects[at].piece.get_or_insert_with(|| piece.clone());
                tree.objects[at].instances.push(*instance);
            }
            self.layout.budget.check().map(|()| true)
        })?;
        Ok(tree.collapsed())
    }

    /// The group that a file shows for it. A text is no object.
    fn shown(&self, id: GroupId) -> GroupId {
        self.layout.groups().map_or(id, |tree| match tree.shown(id) {
            text if matches!(tree.content(text), Content::Text(..)) => tree.parent(text),
            group => group,
        })
    }

    /// From the outermost in, with their names.
    fn groups_round(&self, id: GroupId) -> Vec<(GroupId, Arc<str>)> {
        let Some(tree) = self.layout.groups() else { return Vec::new() };
        let named = |id| {
            if let Content::Group(label) = tree.content(id) { Some((id, label.name.clone())) } else { None }
        };
        let mut groups =
            Vec::from_iter(std::iter::successors(named(self.shown(id)), |(id, _)| named(tree.parent(*id))));
        groups.reverse();
        groups
    }

    fn pieces(&self, model: &Model) -> Vec<Rc<Piece>> {
        let kind = |stem: &Stem| {
            let owner = &model.owners[stem.owner as usize];
            (&owner.layer, self.shown(owner.group), stem.color_ref.within(Color::BLACK).is_opaque())
        };
        let (mut pieces, mut known) = (Vec::<Piece>::new(), FxHashMap::default());
        let mut bodies = model.bodies(|a, b| kind(a) != kind(b));
        bodies.sort_by_key(|body| model.owner_of(body));
        for body in bodies {
            let owner = &model.owners[model.owner_of(&body)];
            let (layer, group) = (owner.layer.clone(), self.shown(owner.group));
            let at = *known.entry((layer.clone(), group)).or_insert(pieces.len());
            pieces.extend((at == pieces.len()).then(|| Piece { layer, group, bodies: Vec::new() }));
            pieces[at].bodies.push(body);
        }
        pieces.into_iter().map(Rc::new).collect()
    }

    /// Visits either the opaque bodies of a piece, or its others, in each of these places.
    pub fn of_piece(
        &self,
        piece: &Piece,
        instances: &[MeshInstance],
        is_opaque: bool,
        mut visit: impl FnMut(&PlacedBody) -> Result<()>,
    ) -> Result<()> {
        instances.iter().try_for_each(|instance| {
            let is_wanted =
                |body: &&Body| self.models.0[instance.model].is_opaque(body, instance.pen) == is_opaque;
            self.of(instance, piece.bodies.iter().filter(is_wanted), None, &mut visit)
        })
    }
}
