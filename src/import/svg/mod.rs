//! Reads an SVG as a scene: upright, in its own units, with its bottom left corner at the origin. No file
//! or address that it refers to is ever opened.

mod clip;
mod curves;
mod gradient;
mod groups;
mod markup;
mod shapes;
mod unsupported;

use glam::{DAffine2, DVec2};
use usvg::roxmltree::{Document, ParsingOptions};

use crate::error::{Error, ErrorKind, Result, Warning, Warnings};
use crate::geometry::{Clip, Rect};
use crate::limits::Budget;
use crate::scene::{Builder, Figure, GroupPath, ResolvedStyle, Scene};
use clip::ClipRegion;
use shapes::{InheritedStyle, Reader};
use unsupported::{Unsupported, UnsupportedFeatures};

/// What becomes of the edge of the view box.
#[derive(Clone, Copy, PartialEq)]
pub enum ViewBoxMode {
    /// Shapes end there, so that the scene can go into another.
    Clip,
    /// It is the scene's canvas, and has the file's size on paper.
    Canvas,
}

/// The deepest nesting of elements. The XML parser recurses, so there has to be a limit.
const DEEPEST: usize = 500;

/// Warns of each kind of thing whose loss changes the picture.
pub fn read_svg(
    text: &str,
    name: &str,
    mode: ViewBoxMode,
    budget: &Budget,
    warnings: &mut Warnings,
) -> Result<Scene> {
    let malformed =
        |cause: &dyn std::fmt::Display| Error::input(format!("{name} is not a valid SVG: {cause}"));
    if markup::nesting(text) > DEEPEST {
        return Err(malformed(&format!("its elements are nested over {DEEPEST} deep")));
    }
    let affordable = |bytes: usize| {
        budget
            .check_allocation(bytes, 1)
            .map_err(|error| error.reworded(|message| format!("{name}: {message}")))
    };
    affordable(markup::bytes_as_document(text))?;
    // Figma follows each colour with one that usvg cannot read. Under another name, that one is ignored.
    let text = &text.replace(":color(display-p3", "-wide:color(display-p3");
    let parsed =
        |text| Document::parse_with_options(text, ParsingOptions { allow_dtd: true, ..Default::default() });
    let document = parsed(text.trim_start()).map_err(|cause| {
        let blank_lines = text[..text.len() - text.trim_start().len()].matches('\n').count();
        let (line, column) = (cause.pos().row as usize + blank_lines, cause.pos().col as usize);
        malformed(&cause).at_line(name, text, line, column)
    })?;
    affordable(markup::bytes_as_tree(&document))?;
    let named = groups::with_ids(&document);
    let document = named.as_deref().and_then(|text| parsed(text).ok()).unwrap_or(document);
    let tree = tree_of(&document).map_err(|cause| malformed(&cause))?;
    let size = DVec2::new(tree.size().width().into(), tree.size().height().into());
    // usvg works in pixels. The view box, if there is one, gives the file's own units.
    let units = markup::view_size(document.root_element()).map_or(1.0, |view| (view / size).max_element());
    let upright = DAffine2::from_scale(DVec2::new(units, -units))
        * DAffine2::from_translation(DVec2::new(0.0, -size.y));
    let (view, side) = (Rect::from_size(size * units), size.max_element() * units);
    // Curves stray by at most a quarter of a pixel when the picture is 1000 pixels across.
    let (names, tolerance) = (groups::by_id(&document), side / 4000.0);
    let canvas = (mode == ViewBoxMode::Canvas).then_some(view);
    let (builder, unsupported) = (Builder::default(), UnsupportedFeatures::default());
    let mut reader = Reader { builder, unsupported, names, tolerance, canvas, backdrop: None, budget };
    let margin = if mode == ViewBoxMode::Canvas { side } else { 0.0 };
    let opening = &ClipRegion::new(Clip::of_box(view.inflate(margin), tolerance));
    let context = InheritedStyle {
        transform: upright,
        opacity: 1.0,
        region: opening,
        layer: None,
        groups: GroupPath::ROOT,
        isolations: 0,
    };
    reader.group(tree.root(), &context).map_err(|error| match error.kind() {
        ErrorKind::Interrupted => error,
        _ => error.reworded(|message| format!("{name}: {message}")),
    })?;
    // With nothing on it, a backdrop is the drawing.
    if let Some(color) = reader.backdrop.take_if(|_| reader.builder.memory_cost() == 0) {
        let style = ResolvedStyle { fill: Some(color), ..ResolvedStyle::default() };
        reader.builder.add((&style).into(), Figure::area(&view.corners().map(|corner| corner.extend(0.0))));
    }
    let mut scene = Scene::new(reader.builder.finish());
    scene.background = reader.backdrop.unwrap_or(scene.background);
    if mode == ViewBoxMode::Canvas {
        scene.canvas = Some(view);
        scene.title = markup::title(document.root_element()).map(Into::into);
        scene.paper = markup::has_physical_size(document.root_element()).then_some(size);
    }
    let shown = reader.unsupported.shown(&tree, &scene, reader.backdrop, upright.inverse(), budget)?;
    for loss in markup::dropped(&document).into_iter().chain(shown.into_iter().map(Unsupported::warning)) {
        warnings.push(Warning::new(format!("{name}: {loss}")));
    }
    budget.check().map(|()| scene)
}

/// Each image becomes a plain square, which tells whether it would have shown.
fn tree_of(document: &Document) -> std::result::Result<usvg::Tree, usvg::Error> {
    const SQUARE: &str = "<svg xmlns='http://www.w3.org/2000/svg' width='100' height='100'><path d='M0 0H100V100H0' fill='#f0f'/></svg>";
    let square = || {
        usvg::Tree::from_str(SQUARE, &Default::default(), &Default::default()).ok().map(usvg::ImageKind::SVG)
    };
    let image_href = usvg::ImageHrefResolver {
        resolve_data: Box::new(move |_, _, _, _| square()),
        resolve_string: Box::new(move |_, _, _| square()),
    };
    #[allow(
        clippy::needless_update,
        reason = "it has more fields when another crate turns on usvg's features"
    )]
    let resolvers = usvg::Resolvers { image_href, ..Default::default() };
    usvg::Tree::from_xmltree(document, &usvg::Options::default(), &resolvers)
}
