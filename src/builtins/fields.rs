//! Numbers over the plane: noise, contours, images, and moving between ranges.

use std::rc::Rc;

use glam::DVec2;

use super::world::World;
use crate::error::Result;
use crate::field::{self, Grid, RasterImage};
use crate::geometry::Rect;
use crate::scene::Color;
use crate::scheme::data::{Fallible, Fault, Foreign, Heap, Object};
use crate::scheme::vm::{Argument, Context, Finite, List, arguments, primitives, returned};

impl Foreign for RasterImage {
    fn noun(&self) -> &'static str {
        "image"
    }

    fn weight(&self) -> usize {
        self.bytes()
    }
}

/// How many contours to draw, or at which heights.
enum Levels {
    Count(usize),
    Heights(Vec<f64>),
}

/// How many squares a grid has along its longer side.
struct Steps(usize);

struct Height(f64);

arguments! {
    Rc<RasterImage>, "an image, from load-image", Heap::shared;
    Height, "its function to give a number", |heap, height| heap.as_real(height).map(Height);
    List<f64>, "a list of numbers", |heap, list| List::of(heap, list, |value| heap.as_real(value));
    Steps, "a whole number of steps from 1 to 10000", |heap, steps| {
        heap.as_natural(steps).filter(|steps| (1..=10_000).contains(steps)).map(Steps)
    };
    Levels, "a list of heights, or a count of up to 10000", |heap, levels| {
        let count = heap.as_natural(levels).filter(|&count| count <= 10_000).map(Levels::Count);
        count.or_else(|| Some(Levels::Heights(List::of(heap, levels, |height| heap.as_finite(height))?.0)))
    };
}

returned! {
    RasterImage, Heap::wrap;
}

primitives!(
    /// (noise x more ...)
    /// Smooth gradient noise from -1 to 1, in up to four dimensions, with hills about 1 apart. It depends only on the
    /// seed. Add `#:octaves n` after the coordinates for finer detail.
    /// Search: Perlin, simplex, fBm, flow field, terrain
    /// > (dotimes (x 80) (goto x (* 20 (noise (/ x 15) #:octaves 2)))) (<= -1 (noise 0.3 7) 1)  => #t
    fn noise(context: &mut Context, x: Finite, more: &[Object]) -> Fallible<f64> {
        World::of(context).reads_seed = true;
        let (seed, heap) = (World::of(context).seed, &context.heap);
        let is_octaves = |option: Object| heap.keyword(option).is_some_and(|name| &**name == "#:octaves");
        let (more, octaves) = match more {
            [before @ .., option, count] if is_octaves(*option) => {
                let octaves = heap.as_natural(*count).filter(|count| (1..=32).contains(count));
                (before, octaves.ok_or_else(|| Fault::wrong("from 1 to 32 octaves", *count))?)
            }
            _ => (more, 1),
        };
        let wrong = |given: Object| Fault::wrong("a finite number, or #:octaves and a count", given);
        let read = |&given: &Object| Finite::read(heap, given).map(|at| at.0).map_err(|_| wrong(given));
        let too_many = "takes up to four coordinates, and then perhaps #:octaves and a count";
        let value = match more {
            [] => field::noise(seed, [x.0], octaves),
            [y] => field::noise(seed, [x.0, read(y)?], octaves),
            [y, z] => field::noise(seed, [x.0, read(y)?, read(z)?], octaves),
            [y, z, w] => field::noise(seed, [x.0, read(y)?, read(z)?, read(w)?], octaves),
            _ => return Err(Fault::says(too_many)),
        };
        if value.is_nan() { Err(Fault::says("got a coordinate that is too large")) } else { Ok(value) }
    }

    /// (%grid x0 y0 x1 y1 steps)
    /// The x of each column of samples, and the y of each row.
    fn grid(x0: Finite, y0: Finite, x1: Finite, y1: Finite, steps: Steps) -> Fallible<Vec<Vec<f64>>> {
        let bounds = Rect::view([x0.0, y0.0, x1.0, y1.0])
            .map_err(|_| Fault::says("needs two corners that differ in both x and y"))?;
        let size = bounds.size();
        let counts = (size / size.max_element() * steps.0 as f64).ceil();
        let place = |axis: usize, step: usize| bounds.min[axis] + size[axis] * step as f64 / counts[axis];
        let places = |axis: usize| (0..=counts[axis] as usize).map(|step| place(axis, step)).collect();
        Ok(vec![places(0), places(1)])
    }

    /// (%height number)
    fn height(height: Height) -> f64 {
        height.0
    }

    /// (%contours frame columns values levels)
    fn contours(
        context: &mut Context,
        bounds: Rect,
        columns: usize,
        values: List<f64>,
        levels: Levels,
    ) -> Fallible<Vec<Vec<DVec2>>> {
        let grid = Grid { bounds, columns, values: values.0 };
        let heights = match levels {
            Levels::Count(count) => grid.even_levels(count),
            Levels::Heights(heights) => heights,
        };
        let lines = heights.into_iter().map(|height| grid.lines(height, &context.budget));
        Ok(lines.collect::<Result<Vec<_>>>()?.concat())
    }

    /// (load-image path)
    /// Reads a PNG or JPEG file of up to 16 MiB and 64 million pixels. It is turned upright as its EXIF data says.
    /// Search: photo, picture, bitmap
    /// > (save-scene (with-scene (circle 1)) "disc.png") (image-width (load-image "disc.png"))  => 1000
    fn load_image(context: &mut Context, path: String) -> Fallible<RasterImage> {
        let bytes = context.program.files.read_bytes(&path, &context.folder()?)?;
        Ok(RasterImage::decode(&bytes, &path, &context.budget)?)
    }

    /// (image-width image)
    /// The image's width in pixels.
    /// > (save-scene (with-scene (circle 1)) "wide.png") (image-width (load-image "wide.png"))  => 1000
    fn image_width(image: Rc<RasterImage>) -> usize {
        image.size().x
    }

    /// (image-height image)
    /// The image's height in pixels.
    /// > (save-scene (with-scene (circle 1)) "tall.png") (image-height (load-image "tall.png"))  => 1000
    fn image_height(image: Rc<RasterImage>) -> usize {
        image.size().y
    }

    /// (image-color image x y)
    /// The colour of the pixel at a point, counted from the bottom left corner. A point outside gets the nearest
    /// pixel's.
    /// > (save-scene (with-scene (dot 1)) "dot.png") (image-color (load-image "dot.png") 500 500)  => "#000000"
    fn image_color(image: Rc<RasterImage>, x: Finite, y: Finite) -> Color {
        image.color(DVec2::new(x.0, y.0))
    }

    /// (image-brightness image x y)
    /// The brightness at a point, from 0 for black to 1 for white. A transparent pixel counts as white.
    /// Search: luminance, halftone, stipple
    /// > (save-scene (with-scene (dot 1)) "spot.png") (image-brightness (load-image "spot.png") 0 0)  => 1.0
    fn image_brightness(image: Rc<RasterImage>, x: Finite, y: Finite) -> f64 {
        (image_color(image, x, y).over(Color::WHITE).luma() * 1e12).round() / 1e12
    }
);
