//! Writes gradients as shading patterns. A shading has no opacity, so a translucent one gets a soft mask too.

use glam::DAffine2;
use pdf_writer::types::{ColorSpaceOperand, FunctionShadingType, MaskType};
use pdf_writer::writers::{FunctionShading, Resources};
use pdf_writer::{Content, Finish, Name, Pdf, Ref};
use rustc_hash::FxHashMap;

use crate::geometry::Rect;
use crate::scene::{GradientKind, PageGradient};

/// What a shading shows of a gradient.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Channels {
    Color,
    Opacity,
}

pub struct Gradients {
    /// From the page's pixels to the content's units, and to the document's points.
    to_content: DAffine2,
    to_points: DAffine2,
    /// The function of each list of stops, by the bits of their positions and colours.
    functions: FxHashMap<(Channels, Vec<[u32; 5]>), Ref>,
    patterns: Vec<Ref>,
    masks: Vec<Ref>,
}

impl Gradients {
    pub fn new(to_content: DAffine2, to_points: DAffine2) -> Self {
        let (functions, patterns, masks) = Default::default();
        Self { to_content, to_points, functions, patterns, masks }
    }

    /// Makes the gradient the paint of fills within `bounds`, which are in pixels.
    pub fn select(
        &mut self,
        gradient: &PageGradient,
        bounds: Rect,
        content: &mut Content,
        pdf: &mut Pdf,
        next: &mut Ref,
    ) {
        if !gradient.is_opaque() {
            let mask = self.mask(gradient, bounds, pdf, next);
            content.set_parameters(Name(name(mask).as_bytes()));
        }
        let (function, id) = (self.function(gradient, Channels::Color, pdf, next), next.bump());
        let mut pattern = pdf.shading_pattern(id);
        pattern.matrix(matrix(self.to_points * gradient.transform));
        shade(pattern.function_shading(), gradient.kind, Channels::Color, function);
        self.patterns.push(id);
        content
            .set_fill_color_space(ColorSpaceOperand::Pattern)
            .set_fill_pattern(None, Name(name(id).as_bytes()));
    }

    /// A graphics state whose soft mask is the gradient's opacity.
    fn mask(&mut self, gradient: &PageGradient, bounds: Rect, pdf: &mut Pdf, next: &mut Ref) -> Ref {
        let function = self.function(gradient, Channels::Opacity, pdf, next);
        let [shading, group, state] = std::array::from_fn(|_| next.bump());
        shade(pdf.function_shading(shading), gradient.kind, Channels::Opacity, function);
        let mut content = Content::new();
        content.transform(matrix(self.to_content * gradient.transform)).shading(Name(b"S"));
        let (content, Rect { min, max }) = (content.finish(), bounds.inflate(1.0));
        let [min, max] = [min, max].map(|corner| self.to_content.transform_point2(corner).as_vec2());
        let mut form = pdf.form_xobject(group, &content);
        form.bbox(pdf_writer::Rect::new(min.x, min.y, max.x, max.y));
        form.group().transparency().color_space().device_gray();
        form.resources().shadings().pair(Name(b"S"), shading);
        form.finish();
        pdf.ext_graphics(state).soft_mask().subtype(MaskType::Luminosity).group(group);
        self.masks.push(state);
        state
    }

    /// Stitches a linear function between each two stops.
    fn function(
        &mut self,
        gradient: &PageGradient,
        channels: Channels,
        pdf: &mut Pdf,
        next: &mut Ref,
    ) -> Ref {
        let stops: Vec<[f32; 5]> = (gradient.padded_stops().into_iter())
            .map(|(at, color)| {
                let [red, green, blue, opacity] = color.fractions();
                [at, red, green, blue, opacity].map(|number| number as f32)
            })
            .collect();
        let key = (channels, stops.iter().map(|stop| stop.map(f32::to_bits)).collect());
        *self.functions.entry(key).or_insert_with(|| {
            // The bounds between the functions must rise, also at a sudden change of colour at either end.
            let mut stops = stops;
            let last = stops.len() - 1;
            stops[1..last].iter_mut().for_each(|stop| stop[0] = stop[0].clamp(1e-6, 1.0 - 1e-6));
            let stretches: Vec<&[[f32; 5]]> =
                stops.windows(2).filter(|ends| ends[0][0] < ends[1][0]).collect();
            let values =
                |stop: [f32; 5]| stop[if channels == Channels::Color { 1..4 } else { 4..5 }].to_vec();
            let linear = |ends: &&[[f32; 5]]| {
                let id = next.bump();
                pdf.exponential_function(id)
                    .domain([0.0, 1.0])
                    .c0(values(ends[0]))
                    .c1(values(ends[1]))
                    .n(1.0);
                id
            };
            let pieces: Vec<Ref> = stretches.iter().map(linear).collect();
            let id = next.bump();
            let mut whole = pdf.stitching_function(id);
            whole.domain([0.0, 1.0]).bounds(stretches[1..].iter().map(|ends| ends[0][0]));
            whole.encode(pieces.iter().flat_map(|_| [0.0, 1.0])).functions(pieces);
            id
        })
    }

    /// The graphics states that the page's resources must name.
    pub fn masks(&self) -> impl Iterator<Item = (String, Ref)> {
        self.masks.iter().map(|&id| (name(id), id))
    }

    pub fn list_patterns(&self, resources: &mut Resources) {
        if !self.patterns.is_empty() {
            let mut patterns = resources.patterns();
            for &id in &self.patterns {
                patterns.pair(Name(name(id).as_bytes()), id);
            }
        }
    }
}

fn shade(mut shading: FunctionShading, kind: GradientKind, channels: Channels, function: Ref) {
    match kind {
        GradientKind::Linear => shading.shading_type(FunctionShadingType::Axial).coords([0.0, 0.0, 1.0, 0.0]),
        GradientKind::Radial(focus) => {
            let circles = [focus.x as f32, focus.y as f32, 0.0, 0.0, 0.0, 1.0];
            shading.shading_type(FunctionShadingType::Radial).coords(circles)
        }
    };
    shading.function(function).extend([true; 2]);
    match channels {
        Channels::Color => shading.color_space().device_rgb(),
        Channels::Opacity => shading.color_space().device_gray(),
    }
}

fn matrix(transform: DAffine2) -> [f32; 6] {
    transform.to_cols_array().map(|entry| entry as f32 + 0.0)
}

fn name(id: Ref) -> String {
    format!("G{}", id.get())
}
