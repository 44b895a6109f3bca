//! One scene on its way to one format.

use std::io::Write;

use glam::DVec2;

use super::movie::RgbaImage;
use super::{Format, dxf, gcode, glb, hpgl, json, obj, pdf, ply, png, stl, svg};
use crate::error::{Result, Warnings};
use crate::gcode_profile::GcodeProfile;
use crate::layout::{Layout, Options, Page};
use crate::limits::Budget;
use crate::plot::{self, Pen, Plot};
use crate::scene::{Bounds, Look, Scene, ViewSettings};

/// What an export has to tell.
#[derive(Clone, Default)]
pub struct ExportReport {
    /// The picture's size.
    pub size: Option<String>,
    pub plot: Option<plot::Summary>,
    pub warnings: Warnings,
}

pub struct Job<'a> {
    layout: Layout<'a>,
    format: Format,
    options: Options,
    plot: Option<Plot>,
    warnings: Warnings,
}

impl Format {
    /// The page on which a scene is written.
    pub(crate) fn page(self, scene: &Scene, options: &Options) -> Result<Page> {
        Ok(self.at_resolution(Page::fit(scene, &self.adapted(scene, options))?, options))
    }

    fn adapted(self, scene: &Scene, options: &Options) -> Options {
        let (plot, view_settings) = (self.is_plot(options), options.view_settings.or(scene.view_settings));
        // Only a picture has a use for shades.
        let is_shaded = Self::PICTURES.contains(&self) && !plot;
        let look =
            view_settings.look.map(|look| if look == Look::Lit && !is_shaded { Look::Flat } else { look });
        let camera =
            if look == view_settings.look { view_settings.camera } else { Some(view_settings.camera()) };
        Options { plot, view_settings: ViewSettings { look, camera, ..view_settings }, ..options.clone() }
            .on_paper(scene, self == Self::Dxf)
    }

    fn at_resolution(self, page: Page, options: &Options) -> Page {
        let density = page.density.filter(|_| self == Self::Png);
        density.map(|density| page.magnified(options.dpi.unwrap_or(png::PAPER_DPI) / density)).unwrap_or(page)
    }
}

impl<'a> Job<'a> {
    /// The least size in a PNG that cannot take stamps.
    const LEAST_IN_DEPTH: f64 = 0.25;

    pub fn new(scene: &Scene, format: Format, options: &Options, budget: &'a Budget) -> Result<Self> {
        let is_plot = format.is_plot(options);
        let options = format.adapted(scene, options);
        let mut layout = Layout::new(scene, &options, budget)?;
        let look = options.view_settings.look();
        let is_traced = format == Format::Png && look == Look::Lit;
        if format == Format::Png && !is_plot && look == Look::Flat {
            let is_large =
                scene.root().summary.weight > png::LARGE_SCENE.min(budget.limits().segments.into());
            if !layout.is_flat() {
                layout.min_size = options.min_size.unwrap_or(Self::LEAST_IN_DEPTH);
            } else if is_large && options.min_size != Some(0.0) {
                layout = layout.with_impostors();
            }
        }
        if !format.has_page() && options.view.is_none() {
            // Data formats keep what lies outside the canvas.
            layout.page.window = layout.page.window.inflate(f64::INFINITY);
        }
        if !is_traced {
            layout.check_count()?;
        }
        let overflow = layout.overflow().filter(|_| format.has_page());
        if look == Look::PageStyle && format.has_page() {
            layout = layout.hidden_line_marks()?;
        }
        let may_be_blank = format.has_page() && look != Look::Lit;
        let blank = if may_be_blank { layout.blank_warning(is_plot || format == Format::Dxf)? } else { None };
        let is_blank = blank.is_some() || layout.scene.is_empty();
        let (mut warnings, mut needless) = <(Warnings, Warnings)>::default();
        blank.into_iter().chain(overflow).for_each(|warning| warnings.push(warning));
        // A blank picture has a warning of its own, to which those about its plot would add nothing.
        let of_plot = if is_blank { &mut needless } else { &mut warnings };
        let with_notes = !Format::PLOTS.contains(&format);
        let plot = is_plot.then(|| plot::plot(&layout, options.plotting, with_notes, of_plot)).transpose()?;
        Ok(Self { layout, format, options, plot, warnings })
    }

    pub fn pens(&self) -> Vec<&Pen> {
        self.plot.iter().flat_map(|plot| &plot.pens).collect()
    }

    pub fn write(&self, out: &mut dyn Write) -> Result<ExportReport> {
        self.write_pens(&self.pens(), out)
    }

    /// The pixels of a job for a PNG.
    pub fn raster(&self) -> Result<(RgbaImage, ExportReport)> {
        let (layout, report) = self.prepared(&self.pens());
        Ok((png::raster(&layout)?, report))
    }

    /// A plot as a scene of its own: a white sheet, on which the lines are as wide as the pen.
    pub fn sheet(&self) -> (Scene, ExportReport) {
        let (page, pens) = (&self.layout.page, self.pens());
        let mut scene = plot::strokes(&pens, Some(page.hairline));
        scene.canvas = Some(Bounds::flat(DVec2::new(0.0, -page.size.y), DVec2::new(page.size.x, 0.0)));
        (scene, self.prepared(&pens).1)
    }

    /// What there is to say of a whole plot goes with its last pen.
    fn prepared(&self, pens: &[&Pen]) -> (Layout<'a>, ExportReport) {
        let (format, options) = (self.format, &self.options);
        let is_drawn = self.plot.is_some() && !Format::PLOTS.contains(&format);
        let mut layout = if is_drawn { plot::drawn(&self.layout, pens) } else { self.layout.clone() };
        layout.page = format.at_resolution(layout.page, options);
        let size = layout.page.size;
        let is_physical =
            !Format::PICTURES.contains(&format) || (layout.page.density.is_some() && format != Format::Png);
        let size = format.has_page().then(|| match is_physical {
            true => format!("{} × {} mm", svg::millimetres(size.x), svg::millimetres(size.y)),
            false => format!("{} × {} px", size.x, size.y),
        });
        let mut report = ExportReport { size, ..ExportReport::default() };
        if pens.last().map(|&pen| std::ptr::from_ref(pen)) == self.pens().pop().map(std::ptr::from_ref) {
            (report.plot, report.warnings) =
                (self.plot.as_ref().map(|plot| plot.summary), self.warnings.clone());
        }
        (layout, report)
    }

    /// Of a plot, writes only these pens.
    pub fn write_pens(&self, pens: &[&Pen], out: &mut dyn Write) -> Result<ExportReport> {
        let ((layout, mut report), format, options) = (self.prepared(pens), self.format, &self.options);
        match format {
            Format::Svg => svg::write(&layout, options, out, &mut report.warnings)?,
            Format::Png => png::write(&layout, options, out)?,
            Format::Json => json::write(&layout, options, out)?,
            Format::Pdf => pdf::write(&layout, out)?,
            Format::Obj => obj::write(&layout, out)?,
            Format::Glb => glb::write(&layout, out)?,
            Format::Ply => ply::write(&layout, out)?,
            Format::Stl => stl::write(&layout, out)?,
            Format::Gcode => gcode::write(
                &layout,
                pens,
                options.machine.as_deref().unwrap_or(&GcodeProfile::usual()?),
                out,
            )?,
            Format::Hpgl => hpgl::write(&layout, pens, out)?,
            Format::Dxf => dxf::write(&layout, out)?,
        }
        Ok(report)
    }
}
