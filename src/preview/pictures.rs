//! The pictures and files that a page asks for.

use frond::{Error, ErrorKind, Format, Handle, Movie, Viewer, Viewport};
use serde_json::{Value as Json, json};

use super::Result;
use super::query::Query;

/// The `Picture` of `page/types.d.ts`.
pub fn describe(viewer: &Viewer, run: u64) -> Json {
    json!({
        "run": run,
        "flat": viewer.is_flat(),
        "camera": viewer.camera(),
        "segments": viewer.scene().summary(),
        "film": viewer.timing().map(|(frames, fps)| json!({ "frames": frames, "fps": fps })),
    })
}

fn viewport(query: &Query, handle: Option<Handle>) -> Result<Viewport> {
    let mut viewport = Viewport::default();
    let size: Vec<u32> = query.list("size", 'x')?;
    (viewport.width, viewport.height) = (size.first().copied(), size.get(1).copied());
    (viewport.view, viewport.closeup) = (query.numbers("view")?, query.numbers("closeup")?);
    (viewport.camera, viewport.frame) = (query.numbers("camera")?, query.parsed("frame")?);
    (viewport.hairline, viewport.handle) = (query.parsed("hairline")?, handle);
    [viewport.plot, viewport.is_draft, viewport.is_hasty] =
        ["plot", "draft", "hasty"].map(|name| query.has(name));
    Ok(viewport)
}

/// A PNG that fills the page's viewport, and its `Facts` of `page/types.d.ts`.
pub fn picture(viewer: &Viewer, query: &Query, handle: Option<Handle>) -> Result<(Vec<u8>, Json)> {
    let pixels = viewer.pixels(&viewport(query, handle)?)?;
    let summary = pixels.report.size.as_ref().zip(pixels.report.plot);
    let shown = if pixels.background[3] == u8::MAX { 3 } else { 4 };
    let digits: String = pixels.background[..shown].iter().map(|byte| format!("{byte:02x}")).collect();
    let facts = json!({
        "view": pixels.view,
        "canvas": pixels.canvas,
        "background": format!("#{digits}"),
        "blank": pixels.rgba.as_chunks().0.iter().all(|&pixel| pixel == pixels.background),
        "plot": summary.map(|(size, plot)| format!("{size}, {plot}. Each arrow goes from the drawing to the plot.")),
    });
    Ok((pixels.png()?, facts))
}

pub fn download(viewer: &Viewer, query: &Query, handle: Option<Handle>) -> Result<Vec<u8>> {
    let (name, viewport, mut bytes) =
        (query.field("format").unwrap_or("svg"), viewport(query, handle)?, Vec::new());
    match Movie::named(name).filter(|_| viewer.timing().is_some()) {
        Some(movie @ (Movie::Gif | Movie::Apng)) => viewer.write_movie(&viewport, movie, &mut bytes)?,
        // A request from a page starts no other program.
        Some(movie) => {
            return Err(Error::new(
                ErrorKind::Usage,
                format!("only the command line makes an .{}", movie.extension()),
            ));
        }
        None => drop(viewer.write(&viewport, Format::named(name)?, &mut bytes)?),
    }
    Ok(bytes)
}
