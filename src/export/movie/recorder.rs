//! Hands each frame of an animation to the encoder of every output.

use super::{Encoder, RgbaImage};
use crate::error::{Error, Result};
use crate::platform::Scratch;

pub struct Recorder<Start> {
    /// Makes the encoders from the first frame, which fixes the size.
    start: Start,
    encoders: Vec<Box<dyn Encoder>>,
    size: Option<[usize; 2]>,
}

impl<Start: Fn(&RgbaImage) -> Result<Vec<Box<dyn Encoder>>>> Recorder<Start> {
    pub fn new(start: Start) -> Self {
        Self { start, encoders: Vec::new(), size: None }
    }

    pub fn add(&mut self, frame: &RgbaImage) -> Result<()> {
        match (self.size.replace(frame.size()), frame.size()) {
            (None, _) => self.encoders = (self.start)(frame)?,
            (Some(size @ [width, height]), own @ [across, down]) if size != own => {
                let message =
                    format!("a frame is {across} × {down} px, and those before it are {width} × {height}");
                return Err(
                    Error::input(message).note("keep the canvas the same, or fix the size with --size WxH")
                );
            }
            _ => {}
        }
        self.encoders.iter_mut().try_for_each(|encoder| encoder.add(frame))
    }

    /// A file for each movie.
    pub fn finish(self) -> Result<Vec<Scratch>> {
        self.encoders.into_iter().map(Encoder::finish).collect()
    }
}
