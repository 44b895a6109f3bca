//! Writes the elements of an SVG file.

use std::io::Write;

use base64::Engine;

use super::batch::{Batch, Batches, Content};
use super::gradient::Gradients;
use super::groups::Groups;
use super::limits::{MOST_PIECES, Usage};
use super::text::{Glyphs, words};
use super::xml::{escaped, matrix, short};
use crate::error::Result;
use crate::export::glyphs::{GlyphUse, PageText};
use crate::export::path_data::rounded_width;
use crate::export::png;
use crate::geometry::{Cap, Join, MiterLimit, Rect, StrokeStyle};
use crate::layout::{Image, Layout, PageStyle};
use crate::options::Length;
use crate::scene::{Color, GroupId, Layer};

pub(super) struct Svg<'a> {
    layout: &'a Layout<'a>,
    out: &'a mut dyn Write,
    /// The layer that is open, if any, and the groups within it.
    layer: Option<Layer>,
    open: Vec<GroupId>,
    /// Whether an element is open that holds those groups: a layer, or one that only clips them to the window.
    has_holder: bool,
    layers: usize,
    pub groups: Groups,
    /// The pieces of groups that have been opened, and the depth at which groups end if those would be too many.
    pieces: usize,
    pub deepest: Option<usize>,
    gradients: Gradients,
    glyphs: Glyphs,
    /// They wait until no group is open, so that deleting a group breaks nothing outside it.
    definitions: String,
    masks: usize,
    pub usage: Usage,
    /// The last style and its attributes, and room for the text of a tag.
    last_style: (PageStyle, String),
    scratch: String,
}

impl<'a> Svg<'a> {
    pub fn new(layout: &'a Layout<'a>, out: &'a mut dyn Write) -> Self {
        let (layer, open, has_holder, layers, pieces, deepest) = Default::default();
        let (gradients, glyphs, definitions, masks, usage, last_style, scratch) = Default::default();
        let groups = layout.groups().map(|tree| Groups::new(&tree)).unwrap_or_default();
        Self {
            layout,
            out,
            layer,
            open,
            has_holder,
            layers,
            groups,
            pieces,
            deepest,
            gradients,
            glyphs,
            definitions,
            masks,
            usage,
            last_style,
            scratch,
        }
    }

    pub fn finish(&mut self) -> Result<()> {
        self.close_holder()?;
        self.usage.elements += self.gradients.elements + self.glyphs.count();
        Ok(self.out.write_all(b"</svg>\n")?)
    }

    pub fn open(&mut self, facts: &str) -> Result<()> {
        let Layout { page, scene, .. } = self.layout;
        let (width, height) = (decimal(page.size.x), decimal(page.size.y));
        let side = |pixels: f64| {
            if page.density.is_some() { format!("{}mm", millimetres(pixels)) } else { pixels.to_string() }
        };
        writeln!(self.out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
        writeln!(
            self.out,
            concat!(
                r#"<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" "#,
                r#"xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape" version="1.1" "#,
                r#"width="{}" height="{}" viewBox="0 0 {} {}" "#,
                r#"fill="none" stroke-linecap="round" stroke-linejoin="round">"#
            ),
            side(page.size.x),
            side(page.size.y),
            width,
            height
        )?;
        let (title, facts) = (scene.title.as_deref().map(escaped), escaped(facts).replace("&quot;", "\""));
        title.iter().try_for_each(|title| writeln!(self.out, "<title>{title}</title>"))?;
        self.usage.longest_text = facts.len().max(title.map_or(0, |title| title.len()));
        writeln!(self.out, r#"<metadata><frond xmlns="urn:frond:scene">{facts}</frond></metadata>"#)?;
        if page.is_cropped() {
            let window = placement(page.window);
            writeln!(self.out, r#"<defs><clipPath id="view"><rect {window}/></clipPath></defs>"#)?;
        }
        if page.background.is_visible() {
            let fill = self.fill(&page.background_style())?;
            writeln!(self.out, r#"<rect width="{width}" height="{height}"{fill}/>"#)?;
        }
        Ok(())
    }

    pub fn batches(&mut self, batches: Batches) -> Result<()> {
        let batches = batches.finish();
        self.limit_pieces(batches.iter().map(|batch| batch.style.group));
        for Batch { style, content, .. } in batches {
            self.layout.budget.check()?;
            self.enter(&style)?;
            match content {
                Content::Path(data) => data.paths().try_for_each(|data| self.path(&style, data, ""))?,
                Content::Pieces(data) => {
                    let style = self.open_opacity_group(&style)?;
                    data.paths().try_for_each(|data| self.path(&style, data, ""))?;
                    self.close_opacity_group()?;
                }
                Content::Glyphs(glyphs) => self.glyphs(&style, &glyphs)?,
                Content::Image(image) => self.image(&image, "")?,
            }
        }
        Ok(())
    }

    /// Merges deep groups from now on, if marks in these groups would open too many pieces of them.
    pub fn limit_pieces(&mut self, marks: impl Iterator<Item = GroupId>) {
        let deepest = self.groups.deepest_within(marks, MOST_PIECES.saturating_sub(self.pieces));
        self.deepest = deepest.into_iter().chain(self.deepest).min();
    }

    /// Opens a group with a stroke's opacity, so that its paths do not darken each other. Returns their opaque style.
    pub fn open_opacity_group(&mut self, style: &PageStyle) -> Result<PageStyle> {
        let opacity = style.stroke.map_or(1.0, opacity);
        writeln!(self.out, r#"<g opacity="{opacity}">"#)?;
        Ok(PageStyle { stroke: style.stroke.map(Color::opaque), ..style.clone() })
    }

    /// Opens a mask of a part of the page, and returns its id.
    pub fn open_mask(&mut self, bounds: Rect) -> Result<String> {
        (self.masks, self.usage.elements) = (self.masks + 1, self.usage.elements + 1);
        let id = format!("mask{}", self.masks);
        writeln!(self.out, r#"<mask id="{id}" maskUnits="userSpaceOnUse" {}>"#, placement(bounds))?;
        Ok(id)
    }

    pub fn close_mask(&mut self) -> Result<()> {
        Ok(writeln!(self.out, "</mask>")?)
    }

    pub fn close_opacity_group(&mut self) -> Result<()> {
        Ok(writeln!(self.out, "</g>")?)
    }

    /// Goes into the layer and the groups of a style. Layers must be children of the root to count as such.
    pub fn enter(&mut self, PageStyle { layer, group, .. }: &PageStyle) -> Result<()> {
        let is_cropped = self.layout.page.is_cropped();
        if self.layer != *layer || (is_cropped && !self.has_holder) {
            self.close_holder()?;
            let crop = if is_cropped { r#" clip-path="url(#view)""# } else { "" };
            (self.layer, self.has_holder) = (layer.clone(), layer.is_some() || is_cropped);
            self.usage.elements += usize::from(self.has_holder);
            self.usage.references += usize::from(is_cropped);
            if let Some(name) = layer.as_ref().map(|name| escaped(name)) {
                (self.layers, self.usage.longest_text) =
                    (self.layers + 1, self.usage.longest_text.max(name.len()));
                let (id, mode) = (self.layers, r#"inkscape:groupmode="layer""#);
                writeln!(
                    self.out,
                    r#"<g id="layer{id}" {mode} inkscape:label="{name}" class="{name}"{crop}>"#
                )?;
            } else if is_cropped {
                writeln!(self.out, "<g{crop}>")?;
            }
        }
        let before = self.open.len();
        let kept = self.groups.change(&mut self.open, *group, self.deepest.unwrap_or(usize::MAX));
        (kept..before).try_for_each(|_| self.out.write_all(b"</g>\n"))?;
        if kept == 0 && !self.has_holder {
            self.write_definitions()?;
        }
        for &group in &self.open[kept..] {
            let text = self.groups.is_new(group).then(|| PageText::of(group, self.layout)).flatten();
            self.scratch.clear();
            self.usage.elements += self.groups.open(group, &mut self.scratch);
            self.usage.longest_text = self.usage.longest_text.max(self.scratch.len());
            self.scratch.extend(text.iter().flat_map(words).inspect(|_| self.usage.elements += 1));
            self.pieces += 1;
            self.out.write_all(self.scratch.as_bytes())?;
        }
        Ok(())
    }

    fn close_holder(&mut self) -> Result<()> {
        let count = self.open.drain(..).len() + usize::from(std::mem::take(&mut self.has_holder));
        (0..count).try_for_each(|_| self.out.write_all(b"</g>\n"))?;
        self.write_definitions()
    }

    fn write_definitions(&mut self) -> Result<()> {
        if !self.definitions.is_empty() {
            self.usage.elements += 1;
            writeln!(self.out, "<defs>{}</defs>", std::mem::take(&mut self.definitions).trim_end())?;
        }
        Ok(())
    }

    pub fn path(&mut self, style: &PageStyle, data: &[u8], children: &str) -> Result<()> {
        let look = PageStyle { group: GroupId::ROOT, ..style.clone() };
        if look != self.last_style.0 || look.gradient.is_some() {
            self.last_style = (look, stroke(style, 1.0) + &self.fill(style)?);
        }
        self.usage.longest_path = self.usage.longest_path.max(data.len());
        let pieces: [&[u8]; 4] = [b"<path", self.last_style.1.as_bytes(), b" d=\"", data];
        pieces.into_iter().try_for_each(|piece| self.out.write_all(piece))?;
        self.close("path", children)
    }

    fn glyphs(&mut self, style: &PageStyle, glyphs: &[GlyphUse]) -> Result<()> {
        let Some(text) = PageText::of(style.group, self.layout) else { return Ok(()) };
        let (stroke, fill) = (stroke(style, text.scales()[0]), self.fill(style)?);
        self.scratch.clear();
        glyphs.iter().for_each(|glyph| self.glyphs.push_use(glyph, &mut self.definitions, &mut self.scratch));
        self.usage.elements += 1 + glyphs.len();
        self.usage.references += glyphs.len();
        Ok(writeln!(
            self.out,
            r#"<g transform="{}"{stroke}{fill}>{}</g>"#,
            matrix(text.transform),
            self.scratch
        )?)
    }

    /// The attributes of a style's fill. It defines the gradient that they refer to.
    fn fill(&mut self, style: &PageStyle) -> Result<String> {
        let Some(color) = style.fill else { return Ok(String::new()) };
        let paint = match &style.gradient {
            Some(gradient) => {
                // One is to the gradient, and one from that to its stops.
                self.usage.references += 2;
                self.gradients.fill(gradient, &mut self.definitions)
            }
            None => paint("fill", color),
        };
        if self.open.is_empty() && !self.has_holder {
            self.write_definitions()?;
        }
        Ok(paint + if style.even_odd { r#" fill-rule="evenodd""# } else { "" })
    }

    pub fn image(&mut self, image: &Image, children: &str) -> Result<()> {
        let image = image.sharpened();
        let bytes: Vec<u8> = image.cells.iter().flat_map(|color| color.bytes()).collect();
        let mut png = Vec::new();
        png::encode(&bytes, image.columns, None, &[], &mut png)?;
        write!(
            self.out,
            concat!(
                r#"<image {} preserveAspectRatio="none" image-rendering="optimizeSpeed" "#,
                r#"xlink:href="data:image/png;base64,{}"#
            ),
            placement(image.rect),
            base64::engine::general_purpose::STANDARD.encode(png)
        )?;
        self.close("image", children)
    }

    /// Ends an element whose last attribute is still open.
    fn close(&mut self, name: &str, children: &str) -> Result<()> {
        self.usage.elements += 1 + children.matches('<').count();
        Ok(if children.is_empty() {
            self.out.write_all(b"\"/>\n")
        } else {
            writeln!(self.out, "\">{children}</{name}>")
        }?)
    }
}

/// The attributes of a style's stroke, for an element that is then scaled by `scale`.
fn stroke(style: &PageStyle, scale: f64) -> String {
    let Some(color) = style.stroke else { return String::new() };
    // Browsers paint a line of up to a pixel step by step, and so darken it where it crosses itself.
    let width = if style.width == 1.0 && !color.is_opaque() { 1.01 } else { rounded_width(style.width) };
    let mut attributes = format!(r#"{} stroke-width="{}""#, paint("stroke", color), short(width / scale));
    let StrokeStyle { cap, join } = style.stroke_style;
    if cap != Cap::Round {
        attributes += &format!(r#" stroke-linecap="{}""#, cap.name());
    }
    if join != Join::Round {
        attributes += &format!(r#" stroke-linejoin="{}""#, join.name());
    }
    if let Join::Miter(limit) = join
        && limit != MiterLimit::USUAL
    {
        attributes += &format!(r#" stroke-miterlimit="{}""#, limit.widths());
    }
    attributes
}

fn paint(property: &str, color: Color) -> String {
    let opaque = format!(r#" {property}="{}""#, color.opaque());
    if color.is_opaque() {
        return opaque;
    }
    format!(r#"{opaque} {property}-opacity="{}""#, opacity(color))
}

pub(super) fn opacity(color: Color) -> f64 {
    color.fine_opacity().unwrap_or(decimal(color.opacity()))
}

fn placement(rect: Rect) -> String {
    let [x, y, width, height] = [rect.min.x, rect.min.y, rect.size().x, rect.size().y].map(decimal);
    format!(r#"x="{x}" y="{y}" width="{width}" height="{height}""#)
}

/// Rounded to four places, and never a negative zero.
pub fn decimal(number: f64) -> f64 {
    (number * 1e4).round() / 1e4 + 0.0
}

pub fn millimetres(pixels: f64) -> f64 {
    decimal(Length(pixels).millimetres())
}
