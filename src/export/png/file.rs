//! Encodes pixels as a PNG file, compressing strips of rows in parallel.
//!
//! The png crate does the framing. Its own compression has one thread, and takes 0.17 s for the
//! gallery's tree at 3000 pixels, or gives a file a fifth larger at its fast setting.

use std::io::Write;

use flate2::{Compress, Compression, FlushCompress};
use rayon::prelude::*;

use crate::error::{Error, Result};
use crate::limits::least_share;

const STRIP_BYTES: usize = 1 << 18;
const SUB_FILTER: u8 = 1;

pub fn failed(cause: png::EncodingError) -> Error {
    match cause {
        png::EncodingError::IoError(cause) => Error::from(cause),
        other => Error::input(format!("cannot encode the PNG: {other}")),
    }
}

/// `rgba` has straight alpha. An opaque image is stored without it.
pub fn encode(
    rgba: &[u8],
    width: usize,
    dpi: Option<f64>,
    texts: &[(&str, String)],
    out: &mut dyn Write,
) -> Result<()> {
    let opaque = rgba.chunks_exact(4).all(|pixel| pixel[3] == 255);
    let mut encoder = png::Encoder::new(out, width as u32, (rgba.len() / 4 / width) as u32);
    encoder.set_color(if opaque { png::ColorType::Rgb } else { png::ColorType::Rgba });
    let per_metre = dpi.map(|dpi| (dpi / 0.0254).round() as u32);
    let unit = png::Unit::Meter;
    encoder.set_pixel_dims(per_metre.map(|dots| png::PixelDimensions { xppu: dots, yppu: dots, unit }));
    for (keyword, text) in texts {
        encoder.add_itxt_chunk((*keyword).to_owned(), text.clone()).map_err(failed)?;
    }
    let strips = rgba.par_chunks((STRIP_BYTES / (width * 4)).max(1) * width * 4);
    let last = strips.len() - 1;
    let strips: Vec<(Vec<u8>, Vec<u8>)> = strips
        .with_min_len(least_share())
        .enumerate()
        .map(|(index, strip)| {
            let rows = if opaque { filtered::<3>(strip, width) } else { filtered::<4>(strip, width) };
            deflated(&rows, index == last).map(|packed| (rows, packed))
        })
        .collect::<Result<_>>()?;
    let mut checksum = simd_adler32::Adler32::new();
    // The zlib header.
    let mut stream = vec![0x78, 0x9c];
    for (rows, packed) in strips {
        checksum.write(&rows);
        stream.extend(packed);
    }
    stream.extend(checksum.finish().to_be_bytes());
    let mut writer = encoder.write_header().map_err(failed)?;
    for chunk in stream.chunks(1 << 20) {
        writer.write_chunk(png::chunk::IDAT, chunk).map_err(failed)?;
    }
    writer.finish().map_err(failed)
}

fn filtered<const CHANNELS: usize>(strip: &[u8], width: usize) -> Vec<u8> {
    let stride = 1 + width * CHANNELS;
    let mut rows = vec![SUB_FILTER; strip.len() / (width * 4) * stride];
    for (row, pixels) in rows.chunks_exact_mut(stride).zip(strip.chunks_exact(width * 4)) {
        let mut left = [0; 4];
        for (out, pixel) in row[1..].as_chunks_mut::<CHANNELS>().0.iter_mut().zip(pixels.as_chunks::<4>().0) {
            *out = std::array::from_fn(|channel| pixel[channel].wrapping_sub(left[channel]));
            left = *pixel;
        }
    }
    rows
}

/// A flush ends a strip on a byte boundary, so the strips join into one valid stream.
fn deflated(rows: &[u8], last: bool) -> Result<Vec<u8>> {
    let mut packed = Vec::with_capacity(rows.len() + rows.len() / 4 + 1024);
    let flush = if last { FlushCompress::Finish } else { FlushCompress::Sync };
    let compressed = Compress::new(Compression::new(4), false).compress_vec(rows, &mut packed, flush);
    compressed.map_err(|cause| Error::input(format!("cannot encode the PNG: {cause}")))?;
    packed.shrink_to_fit();
    Ok(packed)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_sub_filter_stores_the_difference_from_the_left_modulo_256() {
        assert_eq!(
            filtered::<3>(&[10, 20, 30, 255, 15, 20, 29, 255], 2),
            [SUB_FILTER, 10, 20, 30, 5, 0, 255]
        );
    }
}
