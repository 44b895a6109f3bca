//! Writes the elements of an SVG file.

use std::io::Write;

use base64::Engine;

use crate::error::Result;
use crate::export::batch::{Batch, Batches, rounded_width};
use crate::export::png;
use crate::geometry::{Cap, Join, Rect, StrokeStyle};
use crate::layout::{Image, Layout, PageStyle};
use crate::options::Length;
use crate::scene::{Color, Layer};

pub(super) struct Svg<'a> {
    out: &'a mut dyn Write,
    /// The layer whose group is open.
    layer: Option<Layer>,
    groups: usize,
    pub elements: usize,
    /// The attribute that clips an element to the window. Layers must be children of the root to
    /// count as such, so no group can carry it for all.
    crop: &'static str,
}

impl<'a> Svg<'a> {
    pub fn new(out: &'a mut dyn Write) -> Self {
        Self { out, layer: None, groups: 0, elements: 0, crop: "" }
    }

    pub fn finish(&mut self) -> Result<()> {
        self.enter(&None)?;
        Ok(self.out.write_all(b"</svg>\n")?)
    }

    pub fn open(&mut self, Layout { page, .. }: &Layout, facts: &str) -> Result<()> {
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
        let facts = escaped(facts).replace("&quot;", "\"");
        writeln!(self.out, r#"<metadata><frond xmlns="urn:frond:scene">{facts}</frond></metadata>"#)?;
        if page.is_cropped() {
            let window = placement(page.window);
            writeln!(self.out, r#"<defs><clipPath id="view"><rect {window}/></clipPath></defs>"#)?;
            self.crop = r#" clip-path="url(#view)""#;
        }
        if page.background.is_visible() {
            let fill = paint("fill", page.background);
            writeln!(self.out, r#"<rect width="{width}" height="{height}"{fill}/>"#)?;
        }
        Ok(())
    }

    pub fn batches(&mut self, batches: Batches) -> Result<()> {
        for group in batches.groups {
            self.enter(&group.layer)?;
            for batch in group.batches {
                match batch {
                    Batch::Path(style, data) => {
                        data.paths().try_for_each(|data| self.path(&style, data, ""))?
                    }
                    Batch::OpacityGroup(style, data) => {
                        let style = self.open_opacity_group(&style)?;
                        data.paths().try_for_each(|data| self.path(&style, data, ""))?;
                        self.close_opacity_group()?;
                    }
                    Batch::Image(image) => self.image(&image, "")?,
                }
            }
        }
        Ok(())
    }

    /// Opens a group with a stroke's opacity, so that its paths do not darken each other. Returns their opaque style.
    pub fn open_opacity_group(&mut self, style: &PageStyle) -> Result<PageStyle> {
        let opacity = style.stroke.map_or(1.0, |color| decimal(color.fractions()[3]));
        writeln!(self.out, r#"<g opacity="{opacity}">"#)?;
        Ok(PageStyle { stroke: style.stroke.map(Color::opaque), ..style.clone() })
    }

    pub fn close_opacity_group(&mut self) -> Result<()> {
        Ok(writeln!(self.out, "</g>")?)
    }

    pub fn enter(&mut self, layer: &Option<Layer>) -> Result<()> {
        if self.layer == *layer {
            return Ok(());
        }
        if std::mem::replace(&mut self.layer, layer.clone()).is_some() {
            writeln!(self.out, "</g>")?;
        }
        if let Some(name) = layer {
            self.groups += 1;
            self.elements += 1;
            let (id, label) = (self.groups, escaped(name));
            writeln!(self.out, r#"<g id="layer{id}" inkscape:groupmode="layer" inkscape:label="{label}">"#)?;
        }
        Ok(())
    }

    pub fn path(&mut self, style: &PageStyle, data: &[u8], children: &str) -> Result<()> {
        write!(self.out, "<path")?;
        if let Some(color) = style.stroke {
            // Browsers paint a line of up to a pixel step by step, and so darken it where it crosses itself.
            let width =
                if style.width == 1.0 && !color.is_opaque() { 1.01 } else { rounded_width(style.width) };
            write!(self.out, r#"{} stroke-width="{width}""#, paint("stroke", color))?;
            let StrokeStyle { cap, join } = style.stroke_style;
            if cap != Cap::Round {
                write!(self.out, r#" stroke-linecap="{}""#, cap.name())?;
            }
            if join != Join::Round {
                write!(self.out, r#" stroke-linejoin="{}""#, join.name())?;
            }
            if let Join::Miter(limit) = join
                && limit != Join::USUAL_LIMIT
            {
                write!(self.out, r#" stroke-miterlimit="{limit}""#)?;
            }
        }
        if let Some(color) = style.fill {
            let rule = if style.even_odd { r#" fill-rule="evenodd""# } else { "" };
            write!(self.out, "{}{rule}", paint("fill", color))?;
        }
        write!(self.out, r#" d=""#)?;
        self.out.write_all(data)?;
        self.close("path", children)
    }

    pub fn image(&mut self, image: &Image, children: &str) -> Result<()> {
        let image = image.sharpened();
        let bytes: Vec<u8> = image.cells.iter().flat_map(|color| color.0).collect();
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
        self.elements += 1 + children.matches('<').count();
        let crop = self.crop;
        Ok(if children.is_empty() {
            writeln!(self.out, "\"{crop}/>")
        } else {
            writeln!(self.out, "\"{crop}>{children}</{name}>")
        }?)
    }
}

fn paint(property: &str, color: Color) -> String {
    let opaque = format!(r#" {property}="{}""#, color.opaque());
    if color.is_opaque() {
        return opaque;
    }
    format!(r#"{opaque} {property}-opacity="{}""#, decimal(color.fractions()[3]))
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

/// Text as XML keeps it. Characters that XML 1.0 cannot hold at all become U+FFFD.
fn escaped(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '&' => out.push_str("&amp;"),
            '<' => out.push_str("&lt;"),
            '>' => out.push_str("&gt;"),
            '"' => out.push_str("&quot;"),
            '\t' | '\n' | '\r' => out.push_str(&format!("&#{};", u32::from(c))),
            '\0'..' ' | '\u{fffe}' | '\u{ffff}' => out.push('\u{fffd}'),
            _ => out.push(c),
        }
    }
    out
}
