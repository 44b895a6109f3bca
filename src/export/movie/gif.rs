//! Looping GIF. A colour is the same in every frame, since all share one palette and nothing is dithered. That
//! palette is known only at the end, so until then the frames wait on disk, as runs of colour.

use std::io::{BufWriter, Read, Seek, Write};

use flate2::Compression;
use flate2::bufread::DeflateDecoder;
use flate2::write::DeflateEncoder;
use gif::{DisposalMethod, Frame, Repeat};
use rayon::prelude::*;

use super::palette::{Histogram, Palette};
use super::{Encoder, Patch, RgbaImage};
use crate::error::{Error, Result};
use crate::limits::{Budget, least_share};
use crate::platform::{Scratch, scratch};

/// A run is a colour and a length. This bit of the length says that it is clear.
const CLEAR: u8 = 0x80;

pub struct Gif {
    size: [u16; 2],
    fps: f64,
    histogram: Histogram,
    has_holes: bool,
    spool: Scratch,
    /// How many bytes each frame has there.
    lengths: Vec<usize>,
    budget: Budget,
}

impl Gif {
    /// Browsers slow a faster one down.
    pub const FASTEST: f64 = 50.0;

    pub fn new(size: [usize; 2], fps: f64, budget: &Budget) -> Result<Self> {
        let [Ok(width), Ok(height)] = size.map(u16::try_from) else {
            return Err(Error::usage("a GIF is at most 65,535 pixels each way"));
        };
        let (histogram, spool, budget) = (Histogram::new(), scratch()?, budget.clone());
        let size = [width, height];
        Ok(Self { size, fps, histogram, has_holes: false, spool, lengths: Vec::new(), budget })
    }

    fn indexed(&self, packed: &[u8], palette: &Palette) -> Result<Vec<u8>> {
        let (mut runs, mut indices) =
            (Vec::new(), Vec::with_capacity(self.size.map(usize::from).iter().product()));
        DeflateDecoder::new(packed).read_to_end(&mut runs)?;
        let clear = palette.colors.len() as u8;
        for &[red, green, blue, length] in runs.as_chunks::<4>().0 {
            let index = if length & CLEAR > 0 { clear } else { palette.index([red, green, blue]) };
            indices.resize(indices.len() + usize::from(length & !CLEAR), index);
        }
        Ok(indices)
    }

    /// What has not changed is left clear, unless the picture has holes of its own.
    fn frame(&self, number: usize, before: Option<&[u8]>, now: &[u8], clear: u8) -> Frame<'static> {
        let (before, width) = (before.filter(|_| !self.has_holes), usize::from(self.size[0]));
        let patch = Patch::between(before, now, width);
        let mut buffer = patch.rows(now, width).collect::<Vec<&[u8]>>().concat();
        for (new, old) in buffer.chunks_mut(patch.size[0]).zip(patch.rows(before.unwrap_or_default(), width))
        {
            new.iter_mut().zip(old).for_each(|(new, old)| *new = if new == old { clear } else { *new });
        }
        // Delays are in hundredths of a second, and their rounding must not add up.
        let time = |number: usize| (number as f64 * 100.0 / self.fps).round();
        let mut frame = Frame {
            delay: (time(number + 1) - time(number)) as u16,
            dispose: if self.has_holes { DisposalMethod::Background } else { DisposalMethod::Keep },
            transparent: Some(clear),
            left: patch.corner[0] as u16,
            top: patch.corner[1] as u16,
            width: patch.size[0] as u16,
            height: patch.size[1] as u16,
            buffer: buffer.into(),
            ..Frame::default()
        };
        frame.make_lzw_pre_encoded();
        frame
    }
}

impl Encoder for Gif {
    fn add(&mut self, frame: &RgbaImage) -> Result<()> {
        let mut runs = Vec::new();
        for run in frame.pixels.chunk_by(|a, b| a == b).flat_map(|run| run.chunks(usize::from(!CLEAR))) {
            let ([red, green, blue, alpha], length) = (run[0], run.len() as u8);
            match alpha {
                128.. => self.histogram.count([red, green, blue], length),
                _ => self.has_holes = true,
            }
            runs.extend([red, green, blue, if alpha < 128 { length | CLEAR } else { length }]);
        }
        let mut packer = DeflateEncoder::new(Vec::new(), Compression::fast());
        packer.write_all(&runs)?;
        let packed = packer.finish()?;
        self.lengths.push(packed.len());
        Ok(self.spool.write_all(&packed)?)
    }

    fn finish(self: Box<Self>) -> Result<Scratch> {
        let failed = |cause: gif::EncodingError| match cause {
            gif::EncodingError::Io(cause) => Error::from(cause),
            other => Error::input(format!("cannot encode the GIF: {other}")),
        };
        let (palette, mut file, mut spool) =
            (self.histogram.palette(u8::MAX), scratch()?, self.spool.try_clone()?);
        let colors = [palette.colors.as_flattened(), &[255; 3]].concat();
        let mut encoder = gif::Encoder::new(BufWriter::new(&mut file), self.size[0], self.size[1], &colors)
            .map_err(failed)?;
        encoder.set_repeat(Repeat::Infinite).map_err(failed)?;
        spool.rewind()?;
        let (batch, mut last) = (4 * rayon::current_num_threads(), None::<Vec<u8>>);
        for (lengths, first) in self.lengths.chunks(batch).zip((0..).step_by(batch)) {
            self.budget.report_frames("encoding", first as u64, self.lengths.len() as u64);
            self.budget.check()?;
            let mut packed: Vec<Vec<u8>> = lengths.iter().map(|&length| vec![0; length]).collect();
            packed.iter_mut().try_for_each(|packed| spool.read_exact(packed))?;
            let mut frames: Vec<Vec<u8>> = packed
                .par_iter()
                .with_min_len(least_share())
                .map(|packed| self.indexed(packed, &palette))
                .collect::<Result<_>>()?;
            let before = |at: usize| at.checked_sub(1).map_or(last.as_deref(), |at| Some(&frames[at]));
            let encode =
                |at: usize| self.frame(first + at, before(at), &frames[at], palette.colors.len() as u8);
            let encoded: Vec<Frame> =
                (0..frames.len()).into_par_iter().with_min_len(least_share()).map(encode).collect();
            for frame in &encoded {
                encoder.write_lzw_pre_encoded_frame(frame).map_err(failed)?;
            }
            last = frames.pop();
        }
        encoder.into_inner().map_err(failed)?.flush()?;
        file.rewind()?;
        Ok(file)
    }
}
