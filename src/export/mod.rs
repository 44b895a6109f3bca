//! Writes scenes out, with one module for each format.

mod atomic_file;
mod dxf;
mod faint_coats;
mod gcode;
mod glb;
mod glyphs;
mod hpgl;
mod in_memory;
mod job;
mod json;
mod mesh;
pub mod movie;
mod obj;
mod outlines;
mod path_data;
mod pdf;
mod ply;
mod png;
mod scene_methods;
mod stl;
mod svg;

use std::path::Path;

pub use atomic_file::AtomicFile;
pub use in_memory::{Mesh, Pixels, Plot, PlotPen};
pub use job::{ExportReport, Job};
pub use png::RgbaImage;

use crate::error::{Error, Result};
use crate::options::Options;

/// A kind of output.
///
/// ```
/// assert_eq!(frond::Format::of("tree.png".as_ref())?, frond::Format::Png);
/// # Ok::<(), frond::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// An SVG 1.1 picture.
    Svg,
    /// A PNG image.
    Png,
    /// Scene JSON.
    Json,
    /// A one-page vector PDF.
    Pdf,
    /// A Wavefront mesh with vertex colours.
    Obj,
    /// A binary glTF 2.0 mesh.
    Glb,
    /// G-code for a plotter or a laser that runs GRBL.
    Gcode,
    /// HP-GL for a plotter.
    Hpgl,
    /// DXF for a cutter.
    Dxf,
    /// A binary PLY mesh with vertex colours.
    Ply,
    /// A binary STL mesh of closed bodies.
    Stl,
}

impl Format {
    /// In the order of the variants.
    const NAMES: [(&str, Self); 11] = [
        ("svg", Self::Svg),
        ("png", Self::Png),
        ("json", Self::Json),
        ("pdf", Self::Pdf),
        ("obj", Self::Obj),
        ("glb", Self::Glb),
        ("gcode", Self::Gcode),
        ("hpgl", Self::Hpgl),
        ("dxf", Self::Dxf),
        ("ply", Self::Ply),
        ("stl", Self::Stl),
    ];
    pub(crate) const PICTURES: &[Self] = &[Self::Svg, Self::Png, Self::Pdf];
    pub(crate) const MESHES: &[Self] = &[Self::Glb, Self::Obj, Self::Ply, Self::Stl];
    /// Those that are always plots.
    pub(crate) const PLOTS: &[Self] = &[Self::Gcode, Self::Hpgl];
    /// Those that lie on a page.
    pub(crate) const PAGES: &[Self] = &[Self::Svg, Self::Png, Self::Pdf, Self::Gcode, Self::Hpgl, Self::Dxf];

    fn has_page(self) -> bool {
        Self::PAGES.contains(&self)
    }

    pub(crate) fn is_plot(self, options: &Options) -> bool {
        Self::PLOTS.contains(&self) || (options.plot && self.has_page())
    }

    /// The format with this extension, such as `"svg"`, in any case.
    ///
    /// ```
    /// assert_eq!(frond::Format::named("GLB")?.extension(), "glb");
    /// # Ok::<(), frond::Error>(())
    /// ```
    pub fn named(name: &str) -> Result<Self> {
        let known = Self::NAMES.map(|(name, _)| name);
        let found = Self::NAMES.iter().find(|(other, _)| other.eq_ignore_ascii_case(name));
        found.map(|&(_, format)| format).ok_or_else(|| {
            let movies = movie::Movie::ALL.map(movie::Movie::extension);
            Error::usage(format!("{name:?} is not a format that Frond writes"))
                .suggest(name, known)
                .note(format!("the formats are {}", known.join(", ")))
                .note(format!("the command line also writes animations: {}", movies.join(", ")))
        })
    }

    /// Its usual extension, without the dot.
    pub fn extension(self) -> &'static str {
        Self::NAMES[self as usize].0
    }

    /// The format that a path's extension names.
    pub fn of(path: &Path) -> Result<Self> {
        let extension = path.extension().unwrap_or_default().to_string_lossy();
        Self::named(&extension).map_err(|error| {
            error.reworded(|_| format!("cannot tell the format of {} from its extension", path.display()))
        })
    }
}
