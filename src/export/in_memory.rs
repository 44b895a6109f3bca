//! Pixels, triangles and plotter paths as plain data, with no file format between.

use super::mesh::{Meshes, Needs, SMALLER};
use super::{ExportReport, RgbaImage, png};
use crate::error::{Diagnostic, Error, Result};
use crate::layout::{Layout, Page, RenderSettings};
use crate::limits::Charge;
use crate::options::Length;
use crate::plot::{PenLayer, PlotSummary};

/// A picture in memory. See [`Scene::pixels`](crate::Scene::pixels) for an example.
#[derive(Clone)]
#[non_exhaustive]
pub struct Pixels {
    /// In pixels.
    pub width: u32,
    /// In pixels.
    pub height: u32,
    /// Red, green, blue and alpha of each pixel, row by row from the top. It is sRGB, and not premultiplied.
    pub rgba: Vec<u8>,
    /// The part of the world that it shows, as the camera sees it: the least x and y, then the greatest.
    pub view: [f64; 4],
    /// In the same form, the canvas that the script has set, if any.
    pub canvas: Option<[f64; 4]>,
    /// The colour of the pixels that nothing is drawn on. Of a gradient, its average.
    pub background: [u8; 4],
    /// Its warnings, and for a plot, the summary.
    pub report: ExportReport,
}

impl Pixels {
    /// `page` is the one that the scene was fitted to.
    pub(super) fn new(image: RgbaImage, page: &Page, canvas: Option<[f64; 4]>, report: ExportReport) -> Self {
        let [width, height] = image.size().map(|side| side as u32);
        let (view, background) = (page.view().to_array(), page.background.bytes());
        Self { width, height, rgba: image.pixels.into_flattened(), view, canvas, background, report }
    }

    /// The same picture as a PNG file.
    pub fn png(&self) -> Result<Vec<u8>> {
        if self.rgba.is_empty()
            || self.rgba.len() as u64 != 4 * u64::from(self.width) * u64::from(self.height)
        {
            return Err(Error::usage("the pixels do not fit the width and the height"));
        }
        let mut bytes = Vec::new();
        png::encode(&self.rgba, self.width as usize, None, &[], &mut bytes).map(|()| bytes)
    }
}

impl std::fmt::Debug for Pixels {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.debug_struct("Pixels")
            .field("width", &self.width)
            .field("height", &self.height)
            .finish_non_exhaustive()
    }
}

/// Indexed triangles, as a game engine takes them. See [`Scene::mesh`](crate::Scene::mesh) for an example.
///
/// The first four lists have an item for each vertex.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Mesh {
    /// In turtle units with y up, unless the options give a `unit`, which makes them metres, or another `up`.
    pub positions: Vec<[f32; 3]>,
    /// Of length 1.
    pub normals: Vec<[f32; 3]>,
    /// Texture coordinates, with v up.
    pub uvs: Vec<[f32; 2]>,
    /// Red, green, blue and alpha, in sRGB.
    pub colors: Vec<[u8; 4]>,
    /// Three vertices for each triangle, counter-clockwise as seen from outside. A polygon or a leaf has one side only.
    pub indices: Vec<u32>,
}

impl Mesh {
    pub(super) fn new(layout: &Layout, settings: &RenderSettings) -> Result<Self> {
        const BYTES_A_VERTEX: usize = 36;
        let (mut all, mut charge) = (Self::default(), Charge::default());
        Meshes::new(layout, settings, Needs { millimetres: 1000.0, ..Needs::PLAIN })?.all(None, |body| {
            let (first, count) = (all.positions.len(), body.mesh.uv_count());
            if first + count > u32::MAX as usize {
                return Err(
                    Error::limit("the mesh has more vertices than its indices can count").note(SMALLER)
                );
            }
            for (corner, uv) in (0..).zip(body.mesh.uvs()) {
                let vertex = &body.vertices[body.mesh.vertex_at(corner) as usize];
                all.positions.push(vertex.position.into());
                all.normals.push(vertex.normal.into());
                all.uvs.push(uv.as_vec2().into());
                all.colors.push(vertex.color.bytes());
            }
            all.indices.extend(body.mesh.triangles.as_flattened().iter().map(|corner| first as u32 + corner));
            charge.raise_to(all.positions.len() * BYTES_A_VERTEX + size_of_val(&all.indices[..]));
            Ok(())
        })?;
        Ok(all)
    }
}

/// What a pen plotter is to draw. See [`Scene::plot`](crate::Scene::plot) for an example.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Plot {
    /// The paper's width and height, in millimetres.
    pub size: [f64; 2],
    /// In the order in which they are used.
    pub pens: Vec<PlotPen>,
    /// How much the pen draws and travels.
    pub summary: PlotSummary,
    /// What may go wrong on paper.
    pub warnings: Vec<Diagnostic>,
}

/// One layer of a [`Plot`].
/// See [`Scene::plot`](crate::Scene::plot) for an example.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PlotPen {
    /// Its number, and its layer's name or its colour.
    pub label: String,
    /// Layers with one number are drawn with the same pen.
    pub number: u32,
    /// Red, green, blue and alpha.
    pub color: [u8; 4],
    /// Each is drawn without lifting the pen. Points are in millimetres from the paper's top left corner, with y down.
    pub paths: Vec<Vec<[f64; 2]>>,
}

impl Plot {
    pub(super) fn new(page: &Page, pens: &[PenLayer], report: ExportReport) -> Self {
        let millimetres = |point: &glam::DVec2| (point / Length::MM).to_array();
        let pen = |PenLayer { label, number, color, strokes }: &PenLayer| {
            let paths = strokes.iter().map(|stroke| stroke.iter().map(millimetres).collect()).collect();
            PlotPen { label: label.clone(), number: *number, color: color.bytes(), paths }
        };
        let (size, pens) = (millimetres(&page.size), pens.iter().map(pen).collect());
        Self { size, pens, summary: report.plot.unwrap_or_default(), warnings: report.warnings() }
    }
}
