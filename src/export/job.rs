//! One scene on its way to one format.

use std::io::Write;
use std::ops::Range;

use super::{
    Format, Mesh, Pixels, RgbaImage, dxf, gcode, glb, hpgl, in_memory, json, obj, pdf, ply, png, stl, svg,
};
use crate::error::{Diagnostic, Result, Warning, Warnings};
use crate::gcode_profile::GcodeProfile;
use crate::geometry::Rect;
use crate::layout::{Layout, Page, RenderSettings, upright_rect};
use crate::limits::{Budget, Charge};
use crate::options::SceneVersion;
use crate::plot::{self, PenLayer, Plot};
use crate::scene::{Look, Scene};

/// What an export has to tell. See [`Scene::write`] for an example.
#[derive(Clone, Debug, Default)]
pub struct ExportReport {
    /// The picture's size in words, such as "210 × 297 mm". A mesh and scene JSON have none.
    pub size: Option<String>,
    /// For a plot, how much the pen draws and travels.
    pub plot: Option<plot::PlotSummary>,
    pub(crate) warnings: Warnings,
}

impl ExportReport {
    /// What the file could not hold, or why it may not look as it should.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        self.warnings.diagnostics()
    }
}

/// Collects a file in memory, under the limit on that.
struct Collector<'a>(Vec<u8>, Charge, &'a Budget);

impl Write for Collector<'_> {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        self.1.raise_to(self.0.len() + bytes.len());
        self.2.check().map_err(std::io::Error::other)?;
        self.0.write(bytes)
    }

    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}

pub struct Job<'a> {
    layout: Layout<'a>,
    /// The page and the canvas as they were before a look made a layout of its own.
    fitted: Page,
    canvas: Option<Rect>,
    format: Format,
    settings: RenderSettings,
    plot: Option<Plot>,
    warnings: Warnings,
}

impl Format {
    /// The page on which a scene is written.
    pub(crate) fn page(self, scene: &Scene, settings: &RenderSettings) -> Result<Page> {
        Ok(self.at_resolution(Page::fit(scene, &self.adapted(scene, settings))?, settings))
    }

    /// The settings as far as this format can follow them, and with what it needs besides.
    fn adapted(self, scene: &Scene, settings: &RenderSettings) -> RenderSettings {
        let mut adapted = settings.with_options(|options| {
            options.plot = self.is_plot(options);
            let view = options.view_settings(scene);
            // Only a picture has a use for shades. The camera stays, though its default depends on the look.
            if view.look() == Look::Lit && (options.plot || !Self::PICTURES.contains(&self)) {
                (options.look, options.camera) = (Some(Look::Flat), Some(view.camera()));
            }
        });
        if Self::MESHES.contains(&self) {
            // A mesh may be larger than any page. Only --min-size still needs its size in pixels.
            adapted.mesh_unit = settings.options.unit;
            adapted.options.unit = settings.options.min_size.and(settings.options.unit);
        }
        adapted.choose_paper(scene, self == Self::Dxf);
        adapted
    }

    fn at_resolution(self, page: Page, settings: &RenderSettings) -> Page {
        match page.density {
            Some(density) if self == Self::Png => {
                page.magnified(settings.options.dpi.unwrap_or(png::PAPER_DPI) / density)
            }
            _ => page,
        }
    }
}

impl<'a> Job<'a> {
    /// The default `--min-size`, in pixels, of a flat-look PNG in 3D, where impostors cannot be used.
    const MIN_SIZE_IN_3D: f64 = 0.25;

    pub fn new(scene: &Scene, format: Format, settings: &RenderSettings, budget: &'a Budget) -> Result<Self> {
        let settings = format.adapted(scene, settings);
        let (options, look) = (&settings.options, settings.options.view_settings(scene).look());
        let mut layout = Layout::new(scene, &settings, budget)?;
        let fitted = layout.page.clone();
        if format == Format::Png && !options.plot && look == Look::Flat {
            let is_large = scene.root().summary.weight > png::LARGE_SCENE.min(budget.most_segments().into());
            if !layout.is_flat() {
                layout.min_size = options.min_size.unwrap_or(Self::MIN_SIZE_IN_3D);
            } else if is_large && options.min_size != Some(0.0) {
                layout = layout.with_impostors();
            }
        }
        if !format.has_page() && options.view.is_none() {
            // Data formats keep what lies outside the canvas.
            layout.page.window = layout.page.window.inflate(f64::INFINITY);
        }
        let is_ray_traced = format == Format::Png && look == Look::Lit;
        let is_json = format == Format::Json;
        if !(is_ray_traced || (is_json && options.scene_version == Some(SceneVersion::Two))) {
            layout
                .check_count()
                .map_err(|error| error.maybe_note(is_json.then(|| json::USE_VERSION_2.into())))?;
        }
        let (mut warnings, mut blank) = (Warnings::default(), None);
        if options.skeleton && scene.grown_skeleton().is_none() && (is_json || format == Format::Glb) {
            let warning = Warning::new("--skeleton has found no steps, so the skeleton is empty");
            warnings.push(
                warning.note(
                    "it follows the turtle's own steps: not shapes, text, imported lines, contact sheets or frond/turtles",
                ),
            );
        }
        if format.has_page() {
            let of_size = [layout.overflow(), layout.lost_precision()];
            if look == Look::Ink {
                layout = layout.hidden_line_marks()?;
            }
            if look != Look::Lit {
                blank = layout.blank_warning(options.plot || format == Format::Dxf)?;
            }
            for warning in blank.clone().into_iter().chain(of_size.into_iter().flatten()) {
                warnings.push(warning);
            }
        }
        // A blank picture has a warning of its own, to which those about its plot would add nothing.
        let is_blank = blank.is_some() || layout.scene.is_empty();
        let of_plot = if is_blank { &mut Warnings::default() } else { &mut warnings };
        let with_notes = !Format::PLOTS.contains(&format);
        let plot = options.plot.then(|| plot::plot(&layout, options, with_notes, of_plot)).transpose()?;
        budget.check()?;
        Ok(Self { layout, fitted, canvas: scene.canvas, format, settings, plot, warnings })
    }

    /// Empty unless the job is a plot.
    pub fn pens(&self) -> &[PenLayer] {
        self.plot.as_ref().map_or(&[], |plot| &plot.pens)
    }

    pub fn all_pens(&self) -> Range<usize> {
        0..self.pens().len()
    }

    pub fn write(&self, out: &mut dyn Write) -> Result<ExportReport> {
        self.write_pens(self.all_pens(), out)
    }

    pub fn bytes(&self) -> Result<Vec<u8>> {
        let mut collector = Collector(Vec::new(), Charge::default(), self.layout.budget);
        let written = self.write(&mut collector);
        self.layout.budget.check().and(written).map(|_| collector.0)
    }

    pub fn pixels(&self) -> Result<Pixels> {
        self.raster()
            .map(|(image, report)| Pixels::new(image, &self.fitted, self.canvas.map(Rect::to_array), report))
    }

    /// The triangles of a job for a mesh.
    pub fn mesh(&self) -> Result<Mesh> {
        Mesh::new(&self.layout, &self.settings)
    }

    /// The paths of a job for a plotter.
    pub fn plot(&self) -> in_memory::Plot {
        in_memory::Plot::new(&self.layout.page, self.pens(), self.prepared(self.all_pens()).1)
    }

    /// The pixels of a job for a PNG.
    pub fn raster(&self) -> Result<(RgbaImage, ExportReport)> {
        let (layout, report) = self.prepared(self.all_pens());
        let image = png::raster(&layout)?;
        layout.budget.check().map(|()| (image, report))
    }

    /// A plot as a scene of its own: white paper, on which the lines are as wide as the pen.
    pub fn plot_preview(&self) -> (Scene, ExportReport) {
        let page = &self.layout.page;
        let mut scene = plot::strokes(self.pens(), Some(page.hairline));
        scene.canvas = Some(upright_rect(page.size));
        (scene, self.prepared(self.all_pens()).1)
    }

    fn prepared(&self, pens: Range<usize>) -> (Layout<'a>, ExportReport) {
        let (format, has_last_pen) = (self.format, pens.end == self.pens().len());
        let is_picture_of_plot = self.plot.is_some() && !Format::PLOTS.contains(&format);
        let mut layout = if is_picture_of_plot {
            plot::drawn(&self.layout, &self.pens()[pens])
        } else {
            self.layout.clone()
        };
        layout.page = format.at_resolution(layout.page, &self.settings);
        let size = layout.page.size;
        let is_physical =
            !Format::PICTURES.contains(&format) || (layout.page.density.is_some() && format != Format::Png);
        let size = format.has_page().then(|| match is_physical {
            true => format!("{} × {} mm", svg::millimetres(size.x), svg::millimetres(size.y)),
            false => format!("{} × {} px", size.x, size.y),
        });
        let mut report = ExportReport { size, ..ExportReport::default() };
        // When each pen has a file, what concerns the whole plot is said once, with the last.
        if has_last_pen {
            report.plot = self.plot.as_ref().map(|plot| plot.summary);
            report.warnings = self.warnings.clone();
        }
        (layout, report)
    }

    /// Of a plot, writes only the pens with these indices.
    pub fn write_pens(&self, pens: Range<usize>, out: &mut dyn Write) -> Result<ExportReport> {
        let (layout, mut report) = self.prepared(pens.clone());
        let (pens, settings) = (&self.pens()[pens], &self.settings);
        match self.format {
            Format::Svg => svg::write(&layout, settings, out, &mut report.warnings)?,
            Format::Png => png::write(&layout, settings, out)?,
            Format::Json => json::write(&layout, &settings.options, out, &mut report.warnings)?,
            Format::Pdf => pdf::write(&layout, out, &mut report.warnings)?,
            Format::Obj => obj::write(&layout, settings, out, &mut report.warnings)?,
            Format::Glb => glb::write(&layout, settings, out, &mut report.warnings)?,
            Format::Ply => ply::write(&layout, settings, out)?,
            Format::Stl => stl::write(&layout, settings, out)?,
            Format::Gcode => {
                let default = GcodeProfile::usual()?;
                gcode::write(&layout, pens, settings.gcode_profile.as_deref().unwrap_or(&default), out)?
            }
            Format::Hpgl => hpgl::write(&layout, pens, out)?,
            Format::Dxf => dxf::write(&layout, out)?,
        }
        layout.budget.check().map(|()| report)
    }
}
