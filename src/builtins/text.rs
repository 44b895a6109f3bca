//! Draws text, in the single-stroke font or in one from a file.

use std::collections::hash_map::Entry;
use std::rc::Rc;

use super::world::World;
use crate::error::{Error, Warning};
use crate::scheme::data::Fallible;
use crate::scheme::vm::{Context, OrFalse, arguments, primitives};
use crate::text::{Align, Font, TextLayout, VerticalAlign};
use crate::turtle::{Extent, Turtle};

struct Words(String);

struct FontPath(String);

arguments! {
    Words, "a string, such as \"Frond\" or (number->string 42)", |heap, words| heap.text(words).map(Words);
    FontPath, "the path of a .ttf or .otf file after #:font", |heap, path| heap.text(path).map(FontPath);
    Align, Align::EXPECTED, |heap, name| Align::named(&heap.label(name)?);
    VerticalAlign, VerticalAlign::EXPECTED, |heap, name| VerticalAlign::named(&heap.label(name)?);
}

primitives!(
    /// (title string)
    /// Names the document: the title of an SVG, a PDF, a PNG or scene JSON.
    /// > (title "Fraxinus excelsior")
    fn title(turtle: &mut Turtle, words: Words) {
        turtle.settings_mut().title = Some(words.0.into());
    }

    /// (%text string size align valign upright? font)
    fn text(
        context: &mut Context,
        words: Words,
        size: Extent,
        align: Align,
        level: VerticalAlign,
        is_upright: bool,
        path: OrFalse<FontPath>,
    ) -> Fallible<()> {
        let font = path.0.map(|path| font(context, &path.0)).transpose()?;
        let mut layout = TextLayout::new(words.0, font.as_deref(), (align, level), &context.budget)?;
        if let Some(lacking) = layout.lacking(font.as_deref()) {
            context.warn(
                Warning::new(lacking).note("give #:font the path of a font that has it"),
                context.trace()?,
            );
        }
        layout.text.is_upright = is_upright;
        Ok(World::of(context).turtle.text(layout.text, size.0, font.is_some())?)
    }
);

/// Each file is read once.
fn font(context: &mut Context, path: &str) -> Fallible<Rc<Font>> {
    let (files, folder) = (context.program.files.clone(), context.folder()?);
    let cure = "a font is named by its file, such as \"Garamond.otf\", copied next to the script";
    let hinted = |error: Error| error.maybe_note((!path.contains('.')).then(|| cure.to_owned()));
    Ok(match World::of(context).fonts.entry(folder.join(path)) {
        Entry::Occupied(known) => known.get().clone(),
        Entry::Vacant(new) => {
            new.insert(Rc::new(Font::read(files.read_bytes(path, &folder).map_err(hinted)?, path)?)).clone()
        }
    })
}
