//! Reads from the XML what usvg's tree leaves out: the view box, the title, and dropped content.

use std::collections::BTreeSet;

use glam::DVec2;
use rustc_hash::FxHashMap;
use usvg::roxmltree::{Attribute, Document, Node, NodeId};

use crate::limits::grow_stack;

/// How deep the tags nest, roughly. The XML parser recurses, so this is asked first.
pub fn nesting(text: &str) -> usize {
    let depths = text.split('<').skip(1).scan(0_usize, |depth, tag| {
        match tag.as_bytes().first() {
            Some(b'/') => *depth = depth.saturating_sub(1),
            Some(b'!' | b'?') => {}
            _ if tag.rsplit_once('>').is_some_and(|(inside, _)| inside.ends_with('/')) => {}
            _ => *depth += 1,
        }
        Some(*depth)
    });
    depths.max().unwrap_or(0)
}

/// About the memory that the XML parser needs. It cannot be interrupted, so this is asked first, as is the next.
pub fn bytes_as_document(text: &str) -> usize {
    2 * text.len() + 100 * text.bytes().filter(|byte| b"<=".contains(byte)).count()
}

/// About the memory of usvg's tree, which has a copy of what each `use` refers to, and of a marker for each corner.
pub fn bytes_as_tree(document: &Document) -> usize {
    fn bytes(node: Node, by_id: &FxHashMap<&str, Node>, known: &mut FxHashMap<NodeId, usize>) -> usize {
        if let Some(&bytes) = known.get(&node.id()) {
            return bytes;
        }
        // A link back to it counts for nothing.
        known.insert(node.id(), 0);
        let link = node.attributes().find(|attribute| attribute.name() == "href" && node.has_tag_name("use"));
        let used = link.and_then(|link| by_id.get(link.value().trim().strip_prefix('#')?).copied());
        let own = 500 + node.attributes().map(|attribute| 2 * attribute.value().len()).sum::<usize>();
        let marker = node.ancestors().find_map(|outer| outer.attribute("marker-mid"));
        let marker = marker.and_then(|link| by_id.get(link.strip_prefix("url(#")?.strip_suffix(')')?));
        let corners = node.attribute("d").or(node.attribute("points")).map_or(0, |data| data.len() / 8);
        let marker = marker.map_or(0, |&marker| grow_stack(|| bytes(marker, by_id, known)));
        let own = corners.saturating_mul(marker).saturating_add(own);
        let inner = node.children().filter(Node::is_element).chain(used);
        let all = inner.fold(own, |sum, inner| sum.saturating_add(grow_stack(|| bytes(inner, by_id, known))));
        known.insert(node.id(), all);
        all
    }
    let by_id = document.descendants().filter_map(|node| Some((node.attribute("id")?, node))).collect();
    bytes(document.root_element(), &by_id, &mut FxHashMap::default())
}

pub fn view_size(root: Node) -> Option<DVec2> {
    let words = root.attribute("viewBox")?.split(|c: char| c == ',' || c.is_whitespace());
    let numbers = words.filter(|word| !word.is_empty()).map(|word| word.parse::<f64>().ok());
    let numbers: Vec<f64> = numbers.collect::<Option<_>>()?;
    let [_, _, width, height] = numbers[..] else { return None };
    Some(DVec2::new(width, height))
        .filter(|size| size.min_element() > 0.0 && size.max_element() < f32::MAX.into())
}

pub fn has_physical_size(root: Node) -> bool {
    let is_physical =
        |side: &str| ["mm", "cm", "in", "pt", "pc"].iter().any(|unit| side.trim().ends_with(unit));
    let sides = ["width", "height"].map(|side| root.attribute(side));
    sides != [None; 2] && sides.into_iter().flatten().all(is_physical)
}

pub fn title(root: Node) -> Option<String> {
    Some(root.children().find(|child| child.has_tag_name("title"))?.text()?.to_owned())
}

/// What a viewer would show, and usvg leaves out of its tree.
pub fn dropped(document: &Document) -> BTreeSet<&'static str> {
    let values = document.descendants().flat_map(|node| node.attributes()).map(|attribute| attribute.value());
    let links = values.flat_map(|value| value.split('#').skip(1));
    let used: BTreeSet<&str> = links.filter_map(|link| link.split([')', '"', '\'', ' ']).next()).collect();
    let sheets = document.descendants().filter(|node| node.has_tag_name("style"));
    let css: String = sheets.filter_map(|node| node.text()).collect();
    let rules = css.split('}').filter_map(|rule| rule.split_once('{')).filter(|(_, style)| hides(style));
    let selectors = rules.flat_map(|(names, _)| names.split(','));
    let hidden: BTreeSet<&str> = selectors.filter_map(|name| name.trim().strip_prefix('.')).collect();
    let has_words = |node: Node| {
        let is_words = |part: Node| part.is_text() && !part.text().unwrap_or_default().trim().is_empty();
        node.descendants().any(|part| is_words(part) || part.has_tag_name("tref"))
    };
    let loss = |node: Node| match node.tag_name().name() {
        "text" | "flowRoot" if has_words(node) => {
            Some("its text cannot be carried over: convert it to paths")
        }
        "foreignObject" if !node.has_attribute("requiredExtensions") && node.has_children() => {
            Some("its embedded HTML cannot be carried over")
        }
        "use" => {
            let link = node.attributes().find(|attribute| attribute.name() == "href")?;
            (!link.value().trim_start().starts_with('#'))
                .then_some("its links to other files are not followed")
        }
        "style" => unread(node.text()?),
        _ => {
            let names = ["style", "fill", "stroke", "stop-color", "color", "vector-effect"];
            let styles = node.attributes().filter(|attribute| names.contains(&attribute.name()));
            styles.map(|attribute| attribute.value()).find_map(unread)
        }
    };
    let matters = |node: Node| node.has_tag_name("style") || is_shown(node, &used, &hidden);
    document.descendants().filter_map(|node| loss(node).filter(|_| matters(node))).collect()
}

/// CSS that usvg takes for black, or ignores.
fn unread(style: &str) -> Option<&'static str> {
    let is_unread = |value: &str| {
        let starts = |start: &str| value.trim().starts_with(start);
        ["var(", "oklch(", "oklab(", "lch(", "lab(", "hwb(", "color("].into_iter().any(starts)
            || ((starts("rgb") || starts("hsl")) && value.contains('/'))
    };
    let declarations =
        style.split([';', '{', '}']).map(|part| part.split_once(':').unwrap_or(("fill", part)));
    let mut colors =
        declarations.filter(|(name, _)| ["fill", "stroke", "color", "stop-color"].contains(&name.trim()));
    if colors.any(|(_, value)| is_unread(value)) {
        return Some("some of its colours cannot be read: write them as #rrggbb");
    }
    style.contains("non-scaling-stroke").then_some("its non-scaling strokes are scaled like any other")
}

fn hides(style: &str) -> bool {
    let hiding = ["display:none", "visibility:hidden", "opacity:0"];
    style.replace(' ', "").split(';').any(|part| hiding.contains(&part.trim()))
}

/// `used` are the ids that something refers to, and `hidden` the classes that hide.
fn is_shown(node: Node, used: &BTreeSet<&str>, hidden: &BTreeSet<&str>) -> bool {
    const NOT_RENDERED: [&str; 7] = ["defs", "symbol", "clipPath", "mask", "pattern", "marker", "metadata"];
    for outer in node.ancestors() {
        let is_hiding = |attribute: Attribute| match attribute.name() {
            "style" => hides(attribute.value()),
            "class" => attribute.value().split(' ').any(|class| hidden.contains(class)),
            name @ ("display" | "visibility" | "opacity") => hides(&format!("{name}:{}", attribute.value())),
            _ => false,
        };
        if outer.attributes().any(is_hiding) {
            return false;
        }
        if outer.attribute("id").is_some_and(|id| used.contains(id)) {
            return true;
        }
        if NOT_RENDERED.contains(&outer.tag_name().name()) {
            return false;
        }
    }
    true
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_open_tags_count_toward_nesting() {
        assert_eq!(nesting("<?xml?><svg><!-- a --><g><path/></g><g></g></svg>"), 2);
    }

    #[test]
    fn only_newer_colour_syntax_is_unread() {
        let styles = ["fill: oklch(0.5 0.1 20)", "rgb(0 0 0 / 50%)", "fill: rgb(0, 0, 0)", "width: var(--w)"];
        assert_eq!(styles.map(|style| unread(style).is_some()), [true, true, false, false]);
    }
}
