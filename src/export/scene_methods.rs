//! What an embedder can make of a scene, under its limits.

use std::io::{BufWriter, Write};
use std::path::Path;

use super::{AtomicFile, ExportReport, Format, Job, Mesh, Pixels, Plot};
use crate::error::Result;
use crate::layout::RenderSettings;
use crate::limits::{Budget, EmbeddersStream};
use crate::options::Options;
use crate::scene::Scene;

impl Job<'_> {
    /// For a writer that may have no buffer of its own.
    pub fn write_buffered(&self, out: &mut dyn Write) -> Result<ExportReport> {
        let mut out = BufWriter::with_capacity(1 << 16, EmbeddersStream(out));
        let report = self.write(&mut out)?;
        Ok(out.flush().map(|()| report)?)
    }
}

impl Scene {
    fn with_job<T>(
        &self,
        format: Format,
        options: &Options,
        work: impl FnOnce(&Job) -> Result<T>,
    ) -> Result<T> {
        let settings = RenderSettings::new(options.clone())?;
        self.within_limits(|budget: &Budget| work(&Job::new(self, format, &settings, budget)?))
    }

    /// The scene as the contents of a file.
    pub fn export(&self, format: Format, options: &Options) -> Result<Vec<u8>> {
        self.with_job(format, options, |job| job.bytes())
    }

    /// Writes the scene, whole or not at all, in the format that the path's extension names.
    pub fn save(&self, path: impl AsRef<Path>, options: &Options) -> Result<()> {
        let (format, mut file) = (Format::of(path.as_ref())?, AtomicFile::new(path.as_ref())?);
        file.write(|out| self.with_job(format, options, |job| job.write(out)))?;
        file.publish()
    }

    /// Writes the scene to any writer, and returns the export's warnings and its summary. After an error, the writer may
    /// have a part of the file.
    ///
    /// ```
    /// use frond::{Format, Host, Options};
    ///
    /// let mut gcode = Vec::new();
    /// let scene = Host::new().run_str("(repeat 4 (forward 1) (left 90))")?;
    /// let report = scene.write(Format::Gcode, &Options::default(), &mut gcode)?;
    /// assert_eq!(report.plot.map(|plot| plot.after.lifts), Some(1));
    /// # Ok::<(), frond::Error>(())
    /// ```
    pub fn write(&self, format: Format, options: &Options, mut out: impl Write) -> Result<ExportReport> {
        self.with_job(format, options, |job| job.write_buffered(&mut out))
    }

    /// The pixels that a PNG would have.
    ///
    /// ```
    /// let scene = frond::Host::new().run_str("(pen-color \"red\") (dot 10)")?;
    /// let pixels = scene.pixels(&frond::Options::default().size(9, 9)?)?;
    /// assert_eq!(pixels.rgba[4 * (4 * 9 + 4)..][..4], [255, 0, 0, 255]);
    /// # Ok::<(), frond::Error>(())
    /// ```
    pub fn pixels(&self, options: &Options) -> Result<Pixels> {
        self.with_job(Format::Png, options, |job| job.pixels())
    }

    /// The triangles that a mesh file would have, in one set of buffers. Lines become tubes, and dots become balls.
    ///
    /// ```
    /// let scene = frond::Host::new().run_str("(pen-width 1) (forward 10)")?;
    /// let mesh = scene.mesh(&frond::Options::default())?;
    /// assert!(mesh.indices.len() % 3 == 0 && mesh.positions.len() == mesh.normals.len());
    /// # Ok::<(), frond::Error>(())
    /// ```
    pub fn mesh(&self, options: &Options) -> Result<Mesh> {
        self.with_job(Format::Ply, options, |job| job.mesh())
    }

    /// The paths that a pen plotter would draw, in their order.
    ///
    /// ```
    /// use frond::{Host, Length, Options};
    ///
    /// let scene = Host::new().run_str("(forward 3) (left 90) (forward 4)")?;
    /// let plot = scene.plot(&Options::default().unit(Length::mm(10.0))?)?;
    /// assert_eq!((plot.pens.len(), plot.pens[0].paths[0].len()), (1, 3));
    /// assert_eq!(plot.summary.after.ink.round(), 70.0);
    /// # Ok::<(), frond::Error>(())
    /// ```
    pub fn plot(&self, options: &Options) -> Result<Plot> {
        self.with_job(Format::Hpgl, options, |job| Ok(job.plot()))
    }
}
