//! Decodes PNG and JPEG images, and samples their colours at points of the plane.

use std::io::Cursor;

use glam::{DVec2, USizeVec2};
use zune_jpeg::JpegDecoder;
use zune_jpeg::zune_core::colorspace::ColorSpace;
use zune_jpeg::zune_core::options::DecoderOptions;

use crate::error::{Error, Result, counted};
use crate::limits::Budget;
use crate::scene::Color;

const MOST_PIXELS: usize = 64_000_000;

pub struct RasterImage {
    /// As they are stored: row by row from the top, with one to four channels.
    samples: Vec<u8>,
    stored: USizeVec2,
    /// EXIF's number, from 1 to 8, for how they are turned and mirrored.
    orientation: u32,
}

impl RasterImage {
    pub fn decode(bytes: &[u8], name: &str, budget: &Budget) -> Result<Self> {
        let broken = |cause: &dyn std::fmt::Display| {
            let cause = cause.to_string();
            Error::input(format!("{name} is not a valid image: {}", cause.trim().trim_matches('"')))
        };
        let allow = |stored: USizeVec2| match stored.x.saturating_mul(stored.y) {
            0 => Err(broken(&"it has no pixels")),
            pixels @ ..=MOST_PIXELS => budget.check_allocation(pixels, 8),
            pixels => {
                let [pixels, most] = [pixels, MOST_PIXELS].map(|count| counted(count, "pixel"));
                Err(Error::limit(format!("{name} has {pixels}, past the limit of {most}")))
            }
        };
        let (samples, stored) = match bytes {
            [0x89, b'P', b'N', b'G', ..] => {
                let mut decoder = png::Decoder::new(Cursor::new(bytes));
                decoder.set_transformations(png::Transformations::normalize_to_color8());
                let mut reader = decoder.read_info().map_err(|cause| broken(&cause))?;
                let stored = USizeVec2::new(reader.info().width as usize, reader.info().height as usize);
                allow(stored)?;
                let mut samples = vec![0; reader.output_buffer_size().unwrap_or(0)];
                reader.next_frame(&mut samples).map_err(|cause| broken(&cause))?;
                (samples, stored)
            }
            [0xff, 0xd8, ..] => {
                // A strict reading refuses a file that is cut short, which would otherwise end in grey. Stray
                // bytes between the headers do no harm.
                let options =
                    DecoderOptions::default().set_strict_mode(false).jpeg_set_out_colorspace(ColorSpace::RGB);
                let options = options.set_max_width(usize::MAX).set_max_height(usize::MAX);
                let mut decoder = JpegDecoder::new_with_options(Cursor::new(bytes), options);
                decoder.decode_headers().map_err(|cause| broken(&cause))?;
                let stored = USizeVec2::from(decoder.dimensions().unwrap_or_default());
                allow(stored)?;
                decoder.set_options(options.set_strict_mode(true));
                (decoder.decode().map_err(|cause| broken(&cause))?, stored)
            }
            _ => return Err(Error::input(format!("{name} is not a PNG or a JPEG image"))),
        };
        let metadata = exif::Reader::new().read_from_container(&mut Cursor::new(bytes)).ok();
        let orientation = metadata.and_then(|metadata| {
            metadata.get_field(exif::Tag::Orientation, exif::In::PRIMARY)?.value.get_uint(0)
        });
        let orientation = orientation.filter(|number| (1..=8).contains(number)).unwrap_or(1);
        Ok(Self { samples, stored, orientation })
    }

    pub fn bytes(&self) -> usize {
        self.samples.len()
    }

    /// Its width and height when it is upright.
    pub fn size(&self) -> USizeVec2 {
        if self.orientation > 4 { USizeVec2::new(self.stored.y, self.stored.x) } else { self.stored }
    }

    /// The pixel at a point, counted from the bottom left corner. Outside, it is the nearest on the edge.
    pub fn color(&self, point: DVec2) -> Color {
        let last = self.size() - 1;
        let USizeVec2 { x: left, y: bottom } = point.as_usizevec2().min(last);
        let (right, top) = (last.x - left, last.y - bottom);
        // Orientations 1 to 4 are mirrorings, and 5 to 8 are the same ones transposed.
        let mirrorings = [(left, top), (right, top), (right, bottom), (left, bottom)];
        let (x, y) = mirrorings[(self.orientation as usize - 1) % 4];
        let (column, row) = if self.orientation > 4 { (y, x) } else { (x, y) };
        let channels = self.samples.len() / self.stored.element_product();
        Color::from_bytes(match self.samples[(row * self.stored.x + column) * channels..][..channels] {
            [grey] => [grey, grey, grey, 255],
            [grey, alpha] => [grey, grey, grey, alpha],
            [red, green, blue] => [red, green, blue, 255],
            [red, green, blue, alpha] => [red, green, blue, alpha],
            _ => [0; 4],
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn exif_says_which_stored_corner_is_at_the_top_left() {
        // The stored rows are 0 1 2 and 3 4 5.
        // With orientation 6, row 0 is the right side and column 0 the top.
        let top_left = |orientation: u32| {
            let image = RasterImage { samples: (0..6).collect(), stored: USizeVec2::new(3, 2), orientation };
            image.color(DVec2::new(0.0, 100.0)).bytes()[0]
        };
        assert_eq!([1, 2, 3, 4, 5, 6, 7, 8].map(top_left), [0, 2, 5, 3, 0, 3, 5, 2]);
    }
}
