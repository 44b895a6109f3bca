//! Hands frames to the encoders of some movies.

use std::fs::File;

use super::ffmpeg::Ffmpeg;
use crate::error::{Error, Result};
use crate::export::movie::{Apng, Encoder, Gif, Movie, Raster};
use crate::limits::Budget;

pub struct Recorder {
    movies: Vec<Movie>,
    frames: u64,
    fps: f64,
    /// These start with the first frame, which gives the size.
    encoders: Vec<Box<dyn Encoder>>,
    size: Option<[usize; 2]>,
}

impl Recorder {
    /// Finds out before the work that a movie cannot be made.
    pub fn check(movie: Movie, fps: f64) -> Result<()> {
        match movie {
            Movie::Gif if fps > Gif::FASTEST => {
                Err(Error::usage(format!("a GIF plays at most {} frames a second", Gif::FASTEST))
                    .note("lower --fps, or write an .apng, .mp4 or .webm"))
            }
            Movie::Gif | Movie::Apng => Ok(()),
            Movie::Mp4 | Movie::Webm => Ffmpeg::check(movie),
        }
    }

    pub fn new(movies: Vec<Movie>, frames: u64, fps: f64) -> Self {
        Self { movies, frames, fps, encoders: Vec::new(), size: None }
    }

    pub fn add(&mut self, frame: &Raster, budget: &Budget) -> Result<()> {
        let start = |&movie: &Movie| -> Result<Box<dyn Encoder>> {
            Ok(match movie {
                Movie::Gif => Box::new(Gif::new(frame.size(), self.fps, budget)?),
                Movie::Apng => Box::new(Apng::new(frame.size(), self.frames, self.fps)?),
                Movie::Mp4 | Movie::Webm => Box::new(Ffmpeg::new(movie, frame, self.fps, budget)?),
            })
        };
        match (self.size.replace(frame.size()), frame.size()) {
            (None, _) => self.encoders = self.movies.iter().map(start).collect::<Result<_>>()?,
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
    pub fn finish(self) -> Result<Vec<File>> {
        self.encoders.into_iter().map(Encoder::finish).collect()
    }
}
