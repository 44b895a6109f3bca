//! Movies. Frames arrive one at a time, and what has been encoded waits in a file with no name.

mod apng;
#[cfg(not(target_family = "wasm"))]
mod ffmpeg;
mod gif;
mod palette;
mod recorder;

pub use recorder::Recorder;

use super::png::RgbaImage;
use crate::error::{Error, Result};
use crate::limits::Budget;
use crate::platform::Scratch;
use apng::Apng;
use gif::Gif;

/// A kind of movie. See [`Animation`](crate::Animation) for an example.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Movie {
    /// An animated GIF.
    Gif,
    /// An animated PNG.
    Apng,
    /// H.264 in MP4. It needs `ffmpeg` on the path.
    Mp4,
    /// VP9 in WebM. It needs `ffmpeg` on the path.
    Webm,
}

impl Movie {
    pub(crate) const ALL: [Self; 4] = [Self::Gif, Self::Apng, Self::Mp4, Self::Webm];

    /// Its usual extension, without the dot.
    pub fn extension(self) -> &'static str {
        ["gif", "apng", "mp4", "webm"][self as usize]
    }

    /// The kind with this extension, in any case.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|movie| movie.extension().eq_ignore_ascii_case(name))
    }

    /// Finds out before the work that it cannot be made, or not at this rate.
    pub(crate) fn check(self, fps: f64) -> Result<()> {
        #[cfg(not(target_family = "wasm"))]
        if matches!(self, Self::Mp4 | Self::Webm) {
            return ffmpeg::Ffmpeg::check(self);
        }
        if self != Self::Gif || fps <= Gif::FASTEST {
            return Ok(());
        }
        Err(Error::usage(format!("a GIF plays at most {} frames a second", Gif::FASTEST))
            .note("lower --fps, or write an .apng, .mp4 or .webm"))
    }

    pub(crate) fn encoder(
        self,
        first: &RgbaImage,
        frames: u64,
        fps: f64,
        budget: &Budget,
    ) -> Result<Box<dyn Encoder>> {
        match self {
            Self::Gif => Ok(Box::new(Gif::new(first.size(), fps, budget)?)),
            Self::Apng => Ok(Box::new(Apng::new(first.size(), frames, fps)?)),
            #[cfg(not(target_family = "wasm"))]
            _ => Ok(Box::new(ffmpeg::Ffmpeg::new(self, first, fps, budget)?)),
            #[cfg(target_family = "wasm")]
            _ => Err(Error::usage(format!("a browser cannot make an .{}", self.extension()))),
        }
    }
}

/// All its frames have one size.
pub trait Encoder {
    fn add(&mut self, frame: &RgbaImage) -> Result<()>;

    /// The movie, to be read from its start.
    fn finish(self: Box<Self>) -> Result<Scratch>;
}

/// The part of a frame that has to be stored.
struct Patch {
    corner: [usize; 2],
    size: [usize; 2],
}

impl Patch {
    /// Round all that differs from the frame before. It has at least one pixel.
    fn between<T: PartialEq>(before: Option<&[T]>, now: &[T], width: usize) -> Self {
        let Some(before) = before else { return Self { corner: [0, 0], size: [width, now.len() / width] } };
        let mut span: Option<[usize; 4]> = None;
        for (y, (old, new)) in
            before.chunks(width).zip(now.chunks(width)).enumerate().filter(|(_, (old, new))| old != new)
        {
            let differs = |&x: &usize| old[x] != new[x];
            let [left, top, right, _] = span.unwrap_or([width, y, 0, y]);
            span = Some([
                (0..left).find(differs).unwrap_or(left),
                top,
                (right..width).rfind(differs).unwrap_or(right),
                y,
            ]);
        }
        let [left, top, right, bottom] = span.unwrap_or_default();
        Self { corner: [left, top], size: [right - left + 1, bottom - top + 1] }
    }

    fn rows<'a, T>(&self, frame: &'a [T], width: usize) -> impl Iterator<Item = &'a [T]> {
        frame
            .chunks(width)
            .skip(self.corner[1])
            .take(self.size[1])
            .map(|row| &row[self.corner[0]..][..self.size[0]])
    }
}
