//! Draws text, in the single-stroke font or in one from a file.

use std::collections::hash_map::Entry;
use std::rc::Rc;

use super::world::World;
use crate::error::{Error, Warning};
use crate::scheme::data::Fallible;
use crate::scheme::vm::{Context, OrFalse, arguments, primitives};
use crate::text::{Align, Font, Level, TextLayout};
use crate::turtle::{Extent, Turtle};

struct Words(String);

struct FontPath(String);

arguments! {
    Words, "a string, such as \"Frond\" or (number->string 42)", |heap, words| heap.text(words).map(Words);
    FontPath, "the path of a .ttf or .otf file after #:font", |heap, path| heap.text(path).map(FontPath);
    Align, "'left, 'center or 'right after #:align", |heap, name| match heap.label(name)?.as_str() {
        "left" => Some(Align::Left),
        "center" | "centre" => Some(Align::Center),
        "right" => Some(Align::Right),
        _ => None,
    };
    Level, "'baseline, 'middle or 'top after #:valign", |heap, name| match heap.label(name)?.as_str() {
        "baseline" => Some(Level::Baseline),
        "middle" => Some(Level::Middle),
        "top" => Some(Level::Top),
        _ => None,
    };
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
        level: Level,
        is_upright: bool,
        path: OrFalse<FontPath>,
    ) -> Fallible<()> {
        let font = path.0.map(|path| font(context, &path.0)).transpose()?;
        let mut layout = TextLayout::new(words.0, font.as_deref(), (align, level), &context.budget)?;
        if !layout.missing.is_empty() {
            context.warn(lacking(&layout.missing, font.as_deref()), context.trace()?);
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

fn lacking(missing: &[char], font: Option<&Font>) -> Warning {
    const SHOWN: usize = 5;
    let named = |&letter: &char| format!("{letter:?} (U+{:04X})", u32::from(letter));
    let letters: Vec<String> = missing.iter().take(SHOWN).map(named).collect();
    let more =
        if missing.len() > SHOWN { format!(" and {} more", missing.len() - SHOWN) } else { String::new() };
    let name = font.map_or("the single-stroke font", Font::name);
    Warning::new(format!("{name} has no glyph for {}{more}", letters.join(", ")))
        .note("give #:font the path of a font that has it")
}
