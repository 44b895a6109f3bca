//! Wavefront OBJ. Colours follow each vertex's position, which Blender and MeshLab read, so the
//! model is one file.

use std::io::Write;

use super::mesh::Meshes;
use crate::error::Result;
use crate::layout::Layout;

pub fn write(layout: &Layout, out: &mut dyn Write) -> Result<()> {
    writeln!(out, "# Frond, seed {}\no drawing", layout.scene.seed)?;
    let (mut text, mut written) = (Vec::new(), 0);
    Meshes::new(layout)?.all(None, |mesh| {
        text.clear();
        let rounded = |number: f32| (number * 1e4).round() / 1e4;
        for vertex in &mesh.vertices {
            let color = vertex.color.rgb().into_iter().map(|channel| rounded(f32::from(channel) / 255.0));
            line(&mut text, "v", vertex.position.to_array().into_iter().chain(color));
            line(&mut text, "vn", vertex.normal.to_array().into_iter().map(rounded));
        }
        for triangle in &mesh.triangles {
            text.push(b'f');
            for &corner in triangle {
                let mut digits = itoa::Buffer::new();
                let index = digits.format(written + corner as usize + 1);
                [" ", index, "//", index].iter().for_each(|piece| text.extend_from_slice(piece.as_bytes()));
            }
            text.push(b'\n');
        }
        written += mesh.vertices.len();
        Ok(out.write_all(&text)?)
    })
}

fn line(text: &mut Vec<u8>, keyword: &str, numbers: impl Iterator<Item = f32>) {
    text.extend_from_slice(keyword.as_bytes());
    for number in numbers {
        text.push(b' ');
        text.extend_from_slice(zmij::Buffer::new().format(number + 0.0).trim_end_matches(".0").as_bytes());
    }
    text.push(b'\n');
}
