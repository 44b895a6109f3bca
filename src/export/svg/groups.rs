//! Names the groups of an SVG, and writes their opening tags.
//!
//! An id is the path to its group, such as `ash__leaf_3` for the third leaf of the first ash. So it changes only with
//! the groups of its own name beside it, or beside those round it. A long path is replaced by its hash.

use std::fmt::Write;
use std::ops::Range;
use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use siphasher::sip::SipHasher13;

use super::xml::{data_name, escaped, push_escaped, slug};
use crate::scene::{Content, GroupId, GroupTree, Label};

#[derive(Clone, Default)]
struct Entry {
    parent: GroupId,
    /// The number of groups down to it. A text is as deep as its parent.
    depth: u32,
    /// The outermost group round it, or itself.
    outermost: GroupId,
    /// Its id, and the rest of its tag, in `Groups::text`.
    id: Range<u32>,
    rest: Range<u32>,
    /// How often it has been opened.
    pieces: u32,
}

/// By [`GroupId::index`].
#[derive(Default)]
pub(super) struct Groups {
    entries: Vec<Entry>,
    text: String,
}

impl Groups {
    /// In bytes.
    const LONGEST_ID: usize = 48;

    pub fn new(tree: &GroupTree) -> Self {
        let mut groups = Self { entries: vec![Entry::default(); tree.id_count()], text: String::new() };
        groups.text.reserve(tree.id_count() * Self::LONGEST_ID);
        // The number of each slug, and how many groups with it each parent has had.
        let mut slugs = FxHashMap::<Arc<str>, u32>::default();
        let mut counts = FxHashMap::with_capacity_and_hasher(tree.id_count() / 2, FxBuildHasher);
        // Many groups share a label, and with it the slug and the rest of the tag.
        let mut known = FxHashMap::<*const Label, (Arc<str>, u32, Range<u32>)>::default();
        for id in tree.ids() {
            let mut described = |name: &str, describe: &dyn Fn(&mut String)| {
                let (slug, count, start) =
                    (Arc::<str>::from(slug(name)), slugs.len() as u32, groups.text.len());
                describe(&mut groups.text);
                (slug.clone(), *slugs.entry(slug).or_insert(count), start as u32..groups.text.len() as u32)
            };
            let ((slug, number, rest), is_group) = match tree.content(id) {
                Content::Group(label) => {
                    let made = || described(&label.name, &|out| describe(label, out));
                    (known.entry(Arc::as_ptr(label)).or_insert_with(made).clone(), true)
                }
                Content::Text(text, _) => {
                    let rest = format!(r#" class="text" aria-label="{}">"#, escaped(&text.string));
                    (described("text", &|out| out.push_str(&rest)), false)
                }
                Content::Unnamed => continue,
            };
            let parent = tree.parent(id);
            let ordinal = *counts.entry((parent, number)).and_modify(|count| *count += 1).or_insert(1);
            let Entry { depth, outermost, .. } = groups.entries[parent.index()];
            groups.entries[id.index()] = Entry {
                parent,
                depth: depth + u32::from(is_group),
                outermost: if parent == GroupId::ROOT { id } else { outermost },
                id: groups.add_id(parent, &slug, ordinal),
                rest,
                pieces: 0,
            };
        }
        groups
    }

    fn add_id(&mut self, parent: GroupId, slug: &str, ordinal: u32) -> Range<u32> {
        /// The ids of the file's other elements are these, with a number.
        const TAKEN: [&str; 6] = ["view", "layer", "gradient", "stops", "mask", "glyph"];
        let (start, outer) = (self.text.len(), self.entries[parent.index()].id.clone());
        if !outer.is_empty() {
            self.text.extend_from_within(outer.start as usize..outer.end as usize);
            self.text.push_str("__");
        }
        self.text.push_str(slug);
        if ordinal > 1 || (outer.is_empty() && TAKEN.contains(&slug.trim_end_matches(char::is_numeric))) {
            self.text.push('_');
            self.text.push_str(itoa::Buffer::new().format(ordinal));
        }
        if self.text.len() - start > Self::LONGEST_ID {
            let hash = SipHasher13::new().hash(&self.text.as_bytes()[start..]);
            self.text.truncate(start);
            self.text.extend([slug, "_x"]);
            self.text
                .extend((0..16).filter_map(|place| char::from_digit((hash >> (4 * place)) as u32 % 16, 16)));
        }
        start as u32..self.text.len() as u32
    }

    fn entry(&self, group: GroupId) -> Option<&Entry> {
        self.entries.get(group.index()).filter(|_| group != GroupId::ROOT)
    }

    pub fn outermost(&self, group: GroupId) -> GroupId {
        self.entry(group).map_or(GroupId::ROOT, |entry| entry.outermost)
    }

    /// Goes from the `open` groups to those of a mark, leaving out any that are more than `deepest` deep. Returns how
    /// many stay open. The rest of `open` are then the new ones.
    pub fn change(&self, open: &mut Vec<GroupId>, mut group: GroupId, deepest: usize) -> usize {
        let mut new = smallvec::SmallVec::<[GroupId; 8]>::new();
        loop {
            // A group's id is above its parent's.
            open.truncate(open.partition_point(|&other| other <= group));
            let Some(entry) = self.entry(group).filter(|_| open.last() != Some(&group)) else { break };
            let is_text = self.entry(entry.parent).map_or(0, |parent| parent.depth) == entry.depth;
            new.extend((is_text || entry.depth as usize <= deepest).then_some(group));
            group = entry.parent;
        }
        let kept = open.len();
        open.extend(new.into_iter().rev());
        kept
    }

    /// The greatest depth at which marks in these groups, in this order, open no more than `most` pieces. `None` if all fit.
    pub fn deepest_within(&self, marks: impl Iterator<Item = GroupId>, most: usize) -> Option<usize> {
        let (mut open, mut levels) = (Vec::new(), Vec::<usize>::new());
        for group in marks {
            let kept = self.change(&mut open, group, usize::MAX);
            levels.resize(levels.len().max(open.len()), 0);
            levels[kept..open.len()].iter_mut().for_each(|count| *count += 1);
        }
        let sums = levels.iter().scan(0, |sum, count| {
            *sum += count;
            Some(*sum)
        });
        sums.into_iter().position(|sum| sum > most)
    }

    /// Whether a group has not been opened yet.
    pub fn is_new(&self, group: GroupId) -> bool {
        self.entry(group).is_some_and(|entry| entry.pieces == 0)
    }

    /// Appends the opening tag of a group's next piece, and returns the number of elements in that.
    pub fn open(&mut self, group: GroupId, out: &mut String) -> usize {
        let Entry { id, rest, pieces, .. } = &mut self.entries[group.index()];
        let [id, rest] = [id, rest].map(|range| &self.text[range.start as usize..range.end as usize]);
        *pieces += 1;
        out.extend(["<g id=\"", id]);
        if *pieces > 1 {
            out.extend(["_p", itoa::Buffer::new().format(*pieces)]);
        }
        out.extend(["\"", rest, "\n"]);
        1 + usize::from(rest.ends_with("</title>"))
    }
}

/// Appends what follows the id in a group's opening tag.
fn describe(Label { name, data, .. }: &Label, out: &mut String) {
    for attribute in [" class=\"", " inkscape:label=\""] {
        out.push_str(attribute);
        push_escaped(name, out);
        out.push('"');
    }
    let mut names = FxHashSet::default();
    for (index, (key, value)) in data.iter().enumerate() {
        let mut name = data_name(key);
        while !names.insert(name.clone()) {
            _ = write!(name, "-{}", index + 1);
        }
        out.extend([" data-", &name, "=\"", &escaped(&value.to_string()), "\""]);
    }
    out.push('>');
    if let Some((_, title)) = data.iter().find(|(key, _)| &**key == "title") {
        out.extend(["<title>", &escaped(&title.to_string()), "</title>"]);
    }
}
