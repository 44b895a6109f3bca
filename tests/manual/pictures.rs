//! Compares a file of the manual with what it should be, or writes it.

use std::path::Path;

use resvg::tiny_skia::{Color, Pixmap, PixmapPaint, Transform};

use crate::harness::*;

pub fn is_updating() -> bool {
    std::env::var_os("FROND_UPDATE_MANUAL").is_some()
}

/// What is wrong with the file, if anything. An update writes it instead.
#[must_use]
pub fn keep(path: &Path, fresh: &[u8]) -> Option<String> {
    let is_same = |stored: Vec<u8>| match path.extension().unwrap().to_str() {
        Some("png") => look_alike(&stored, fresh),
        Some("gif") => stored == fresh,
        _ => String::from_utf8_lossy(&stored).replace("\r\n", "\n").as_bytes() == fresh,
    };
    if std::fs::read(path).is_ok_and(is_same) {
        return None;
    }
    if !is_updating() {
        return Some(format!("{} is missing or stale: run docs/make-pictures", path.display()));
    }
    std::fs::create_dir_all(path.parent().unwrap()).and_then(|()| std::fs::write(path, fresh)).unwrap();
    None
}

/// The last digit of a coordinate may differ between builds, and move a sample or two.
fn look_alike(one: &[u8], other: &[u8]) -> bool {
    let (Ok(one), Ok(other)) = (Pixmap::decode_png(one), Pixmap::decode_png(other)) else { return false };
    (one.width(), one.height()) == (other.width(), other.height())
        && one.data().iter().zip(other.data()).all(|(one, other)| one.abs_diff(*other) <= 16)
        && difference(&one, &other).0 < 0.05
}

/// The most that a page's picture measures.
const BOX: [u32; 2] = [480, 340];

/// A file that an example has written, as the manual shows it.
pub fn shown(folder: &Folder, name: &str) -> Vec<u8> {
    match name.rsplit('.').next() {
        Some("gif") => folder.bytes(name),
        Some("svg") => encoded(&shrunk(&enlarged(&folder.text(name), 2))),
        _ => encoded(&shrunk(&folder.png(name))),
    }
}

/// On white and within [`BOX`].
fn shrunk(picture: &Pixmap) -> Pixmap {
    let mut opaque = Pixmap::new(picture.width(), picture.height()).unwrap();
    opaque.fill(Color::WHITE);
    opaque.draw_pixmap(0, 0, picture.as_ref(), &PixmapPaint::default(), Transform::identity(), None);
    averaged(&opaque, picture.width().div_ceil(BOX[0]).max(picture.height().div_ceil(BOX[1])))
}

/// As small as an opaque PNG gets.
pub fn encoded(picture: &Pixmap) -> Vec<u8> {
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, picture.width(), picture.height());
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_compression(png::Compression::High);
    let rgb = Vec::from_iter(picture.data().chunks(4).flat_map(|pixel| &pixel[..3]).copied());
    encoder.write_header().unwrap().write_image_data(&rgb).unwrap();
    file
}

#[test]
fn a_picture_is_stale_once_a_short_line_has_changed() {
    let drawn = |script: &str| encoded(&picture(&format!("(canvas 50 50) (circle 9) {script}")));
    assert!(look_alike(&drawn("(forward 1)"), &drawn("(forward 1.000000001)")));
    assert!(!look_alike(&drawn("(forward 1)"), &drawn("(forward 2)")));
}
