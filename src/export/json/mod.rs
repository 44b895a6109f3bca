//! Scene JSON, with one style, group and shape to a line. The versions differ in their shapes, and share the rest.

mod contours;
mod groups;
mod header;
mod lines;
mod numbers;
mod version1;
mod version2;

use std::io::Write;

use crate::error::{Result, Warning, Warnings};
use crate::layout::Layout;
use crate::options::{Options, Precision, SceneVersion};

/// The hint for a scene that is too large to write out.
pub const USE_VERSION_2: &str = "--scene-version 2 stores each reused part once";

pub fn write(layout: &Layout, options: &Options, out: &mut dyn Write, warnings: &mut Warnings) -> Result<()> {
    if let Some(warning) = options.precision.and_then(|precision| too_coarse(precision, layout)) {
        warnings.push(warning);
    }
    if options.scene_version == Some(SceneVersion::Two) {
        return version2::write(layout, options, out, warnings);
    }
    let mut counted = Counted { out, bytes: 0, most: u64::MAX };
    version1::write(layout, options, &mut counted, warnings)?;
    if options.scene_version.is_none()
        && let Some(warning) = smaller_in_version_2(layout, options, counted.bytes)
    {
        warnings.push(warning);
    }
    layout.budget.check()
}

fn too_coarse(Precision(digits): Precision, layout: &Layout) -> Option<Warning> {
    let pixels = 0.5 * layout.page.scale / libm::exp10(digits.into());
    (pixels >= 1.0 / 3.0 && !layout.scene.is_empty()).then(|| {
        let enough = digits + libm::log10(pixels * 3.0).ceil() as i32;
        Warning::new(format!(
            "--precision {digits} can move a point or change a width by {pixels:.1} pixels of the picture"
        ))
        .note(format!("this drawing needs {enough}"))
    })
}

fn smaller_in_version_2(layout: &Layout, options: &Options, bytes: u64) -> Option<Warning> {
    const LARGE: u64 = 20_000_000;
    let root = layout.scene.root();
    // Without reuse the saving is never so large, and the trial is spared.
    if bytes <= LARGE || root.stored_weight() as u128 * 2 > root.summary.weight {
        return None;
    }
    let mut trial = Counted { out: &mut std::io::sink(), bytes: 0, most: bytes / 3 };
    version2::write(layout, options, &mut trial, &mut Warnings::default()).ok()?;
    let [large, small] = [bytes, trial.bytes].map(|bytes| bytes as f64 / 1e6);
    let message =
        format!("this scene JSON is {large:.0} MB, and would be {:.1} MB in version 2", small.max(0.1));
    Some(Warning::new(message).note(USE_VERSION_2))
}

/// Counts what is written, and fails once that is more than `most`.
struct Counted<'a> {
    out: &'a mut dyn Write,
    bytes: u64,
    most: u64,
}

impl Write for Counted<'_> {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        self.bytes += bytes.len() as u64;
        if self.bytes > self.most {
            return Err(std::io::ErrorKind::FileTooLarge.into());
        }
        self.out.write_all(bytes).map(|()| bytes.len())
    }

    fn flush(&mut self) -> std::io::Result<()> {
        self.out.flush()
    }
}
