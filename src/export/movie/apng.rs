//! Animated PNG, with every colour and full transparency. Each frame stores the rectangle that has changed.

use std::io::{BufWriter, Seek};

use super::{Encoder, Patch, RgbaImage};
use crate::error::Result;
use crate::export::png::failed;
use crate::platform::{Scratch, scratch};

pub struct Apng {
    writer: png::Writer<BufWriter<Scratch>>,
    file: Scratch,
    before: Option<Vec<[u8; 4]>>,
}

impl Apng {
    pub fn new([width, height]: [usize; 2], frames: u64, fps: f64) -> Result<Self> {
        let file = scratch()?;
        let mut encoder = png::Encoder::new(BufWriter::new(file.try_clone()?), width as u32, height as u32);
        encoder.set_color(png::ColorType::Rgba);
        encoder.set_deflate_compression(png::DeflateCompression::Level(4));
        encoder.set_filter(png::Filter::Sub);
        encoder.set_animated(frames as u32, 0).map_err(failed)?;
        encoder.set_frame_delay(100, (fps * 100.0).round() as u16).map_err(failed)?;
        Ok(Self { writer: encoder.write_header().map_err(failed)?, file, before: None })
    }
}

impl Encoder for Apng {
    fn add(&mut self, frame: &RgbaImage) -> Result<()> {
        let (patch, writer) =
            (Patch::between(self.before.as_deref(), &frame.pixels, frame.width), &mut self.writer);
        writer.reset_frame_position().map_err(failed)?;
        writer.set_frame_dimension(patch.size[0] as u32, patch.size[1] as u32).map_err(failed)?;
        writer.set_frame_position(patch.corner[0] as u32, patch.corner[1] as u32).map_err(failed)?;
        let rows: Vec<&[[u8; 4]]> = patch.rows(&frame.pixels, frame.width).collect();
        writer.write_image_data(rows.concat().as_flattened()).map_err(failed)?;
        self.before.get_or_insert_default().clone_from(&frame.pixels);
        Ok(())
    }

    fn finish(mut self: Box<Self>) -> Result<Scratch> {
        self.writer.finish().map_err(failed)?;
        self.file.rewind()?;
        Ok(self.file)
    }
}
