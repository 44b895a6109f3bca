//! Wavefront OBJ. Colours follow each vertex's position, which Blender and MeshLab read, so the
//! model is one file. Its materials are only names.

use std::io::Write;

use rustc_hash::FxHashMap;

use super::mesh::{Meshes, Needs, Object, PlacedBody};
use crate::error::{Result, Warnings};
use crate::layout::{Layout, RenderSettings};

pub fn write(
    layout: &Layout,
    settings: &RenderSettings,
    out: &mut dyn Write,
    warnings: &mut Warnings,
) -> Result<()> {
    writeln!(out, "# Frond, seed {}", layout.scene.seed)?;
    let meshes = Meshes::new(layout, settings, Needs { has_names: true, ..Needs::PLAIN })?;
    meshes.warn_of_groups(warnings);
    let (mut writer, mut uses) = (Writer::default(), FxHashMap::<String, usize>::default());
    for Object { name, piece, instances, .. } in meshes.objects()? {
        let Some(piece) = piece else { continue };
        writeln!(out, "o {}", unique(word(&piece.full_name(&name)), &mut uses))?;
        for is_opaque in [true, false] {
            let mut material = Some(piece.material(is_opaque));
            meshes.of_piece(&piece, &instances, is_opaque, |body| {
                material.take().map_or(Ok(()), |name| writeln!(out, "usemtl {}", word(&name)))?;
                Ok(out.write_all(writer.body(body))?)
            })?;
        }
    }
    Ok(())
}

/// Some readers join the objects that have one name. `uses` counts how often each has been asked for.
fn unique(mut name: String, uses: &mut FxHashMap<String, usize>) -> String {
    while let count @ 2.. = *uses.entry(name.clone()).and_modify(|count| *count += 1).or_insert(1) {
        name = format!("{name}.{count}");
    }
    name
}

/// A name ends at a space, `#` starts a comment, and a backslash joins two lines.
fn word(name: &str) -> String {
    let word = name
        .replace(|letter: char| letter.is_whitespace() || letter.is_control() || "#\\".contains(letter), "_");
    if word.is_empty() { "_".to_owned() } else { word }
}

#[derive(Default)]
struct Writer {
    text: Vec<u8>,
    /// How many vertices and texture coordinates have been written.
    vertices: usize,
    uvs: usize,
}

impl Writer {
    fn body(&mut self, PlacedBody { vertices, mesh }: &PlacedBody) -> &[u8] {
        let (text, rounded) = (&mut self.text, |number: f32| (number * 1e4).round() / 1e4);
        text.clear();
        for vertex in vertices {
            let color = vertex.color.rgb().into_iter().map(|channel| rounded(f32::from(channel) / 255.0));
            line(text, "v", vertex.position.to_array().into_iter().chain(color));
            line(text, "vn", vertex.normal.to_array().into_iter().map(rounded));
        }
        mesh.uvs().for_each(|uv| {
            line(text, "vt", uv.to_array().into_iter().map(|number| rounded(number.min(1e30) as f32)))
        });
        for triangle in &mesh.triangles {
            text.push(b'f');
            for &corner in triangle {
                let (mut vertex, mut uv) = (itoa::Buffer::new(), itoa::Buffer::new());
                let vertex = vertex.format(self.vertices + mesh.vertex_at(corner) as usize + 1);
                let pieces = [" ", vertex, "/", uv.format(self.uvs + corner as usize + 1), "/", vertex];
                pieces.iter().for_each(|piece| text.extend_from_slice(piece.as_bytes()));
            }
            text.push(b'\n');
        }
        self.vertices += vertices.len();
        self.uvs += mesh.uv_count();
        text
    }
}

fn line(text: &mut Vec<u8>, keyword: &str, numbers: impl Iterator<Item = f32>) {
    text.extend_from_slice(keyword.as_bytes());
    for number in numbers {
        text.push(b' ');
        text.extend_from_slice(zmij::Buffer::new().format(number + 0.0).trim_end_matches(".0").as_bytes());
    }
    text.push(b'\n');
}
