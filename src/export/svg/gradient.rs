//! Writes the definitions of gradients. Gradients with the same stops share them.

use std::fmt::Write;

use glam::DAffine2;
use rustc_hash::FxHashMap;

use super::document::opacity;
use super::xml::{matrix, short};
use crate::scene::{GradientKind, PageGradient};

#[derive(Default)]
pub(super) struct Gradients {
    /// The number of each list of stops, by its elements.
    stops: FxHashMap<String, usize>,
    /// Shapes in a row often have the same one.
    latest: Option<PageGradient>,
    count: usize,
    pub elements: usize,
}

impl Gradients {
    /// Defines the gradient unless that has just been done, and returns the attribute that fills with it.
    pub fn fill(&mut self, gradient: &PageGradient, definitions: &mut String) -> String {
        if self.latest.as_ref() != Some(gradient) {
            self.latest = Some(gradient.clone());
            self.define(gradient, definitions);
        }
        format!(r#" fill="url(#gradient{})""#, self.count)
    }

    fn define(&mut self, gradient: &PageGradient, out: &mut String) {
        /// In pixels.
        const SMALLEST: f64 = 0.01;
        let stops = self.stops_of(gradient, out);
        (self.count, self.elements) = (self.count + 1, self.elements + 1);
        // Its units are about a pixel, since some viewers work out gradients in fixed point.
        let size = gradient.transform.matrix2.x_axis.length();
        let transform = matrix(DAffine2 { matrix2: gradient.transform.matrix2 / size, ..gradient.transform });
        // librsvg loses a gradient that is far smaller than a pixel, so that is written a little larger.
        let size = size * (SMALLEST / size.max(gradient.transform.matrix2.y_axis.length())).max(1.0);
        let (element, geometry) = match gradient.kind {
            GradientKind::Linear => {
                ("linearGradient", format!(r#"x1="0" y1="0" x2="{}" y2="0""#, short(size)))
            }
            GradientKind::Radial(focus) => {
                let [x, y, radius] = [focus.x * size, focus.y * size, size].map(short);
                ("radialGradient", format!(r#"cx="0" cy="0" r="{radius}" fx="{x}" fy="{y}""#))
            }
        };
        let number = self.count;
        _ = write!(out, r##"<{element} id="gradient{number}" xlink:href="#stops{stops}" {geometry} "##);
        _ = writeln!(out, r#"gradientUnits="userSpaceOnUse" gradientTransform="{transform}"/>"#);
    }

    /// Writes the stops if they are new, and returns their number.
    fn stops_of(&mut self, gradient: &PageGradient, out: &mut String) -> usize {
        let mut text = String::new();
        for &(at, color) in gradient.stops.iter() {
            text += &format!(r#"<stop offset="{}" stop-color="{}""#, short(at), color.opaque());
            if !color.is_opaque() {
                text += &format!(r#" stop-opacity="{}""#, opacity(color));
            }
            text += "/>";
        }
        if let Some(&known) = self.stops.get(&text) {
            return known;
        }
        let number = self.stops.len() + 1;
        _ = write!(out, r#"<linearGradient id="stops{number}">{text}</linearGradient>"#);
        self.elements += 1 + gradient.stops.len();
        self.stops.insert(text, number);
        number
    }
}
