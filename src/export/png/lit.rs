//! Renders the lit look by ray tracing.
//!
//! A pixel's colours come from all its samples. How much of the sun and of the sky it sees is noisier, so that is
//! denoised with the neighbours that show the same surface. Random numbers depend only on the pixel, so the number of
//! threads changes nothing.

use glam::{DVec2, DVec3, DVec4, Vec3};
use rayon::prelude::*;

use crate::error::Result;
use crate::layout::{Layout, Light, Page, Shading, fibonacci_point, tone_map};
use crate::limits::least_share;
use crate::random::{Stream, derive_seed};
use crate::scene::Color;
use crate::solid::{Hit, Ray, Tracer};

/// The radius of the denoising filter, in pixels.
const BLUR: usize = 2;
/// The most translucent surfaces that a ray goes through.
const MOST_LAYERS: usize = 12;

/// A pixel has one round of so many samples, or two.
const ROUND: u32 = 8;

/// The sources of light, as indices.
const SUN: usize = 0;
const SKY: usize = 1;

/// A weighted mean.
#[derive(Clone, Copy, Default)]
struct Mean {
    sum: f32,
    weight: f32,
}

impl Mean {
    fn add(&mut self, other: Self, factor: f32) {
        *self = Self { sum: self.sum + other.sum * factor, weight: self.weight + other.weight * factor };
    }

    fn note(&mut self, holds: bool, weight: f32) {
        self.add(Self { sum: holds.into(), weight: 1.0 }, weight);
    }

    /// Caps the weight at one round's, so that noisy pixels, which get more samples, do not outvote the others.
    fn capped(self) -> Self {
        let factor = (ROUND as f32 / 2.0 / self.weight).min(1.0);
        Self { sum: self.sum * factor, weight: self.weight * factor }
    }

    fn is_unanimous(self) -> bool {
        self.sum == 0.0 || self.sum == self.weight
    }

    fn value(self) -> f32 {
        if self.weight > 0.0 { self.sum / self.weight } else { 1.0 }
    }
}

/// Sums over a pixel's samples.
#[derive(Clone, Copy, Default)]
struct Pixel {
    samples: f32,
    shading: Shading,
    cover: f32,
    normal: Vec3,
    /// In pixels.
    depth: f32,
    /// The shares of the sun and the sky that its shapes see, and that its ground sees.
    seen: [Mean; 2],
    seen_by_ground: [Mean; 2],
    /// The colour that was met last, and whether a very different one has been.
    color: Option<Color>,
    is_mottled: bool,
}

impl Pixel {
    /// Whether its samples have met one smooth surface, or none.
    fn is_plain(&self) -> bool {
        let is_covered = self.cover > 0.999 * self.samples;
        // Normals that point the same way sum to nearly their total length.
        self.cover == 0.0 || (!self.is_mottled && is_covered && self.normal.length() > 0.98 * self.cover)
    }
}

/// The source toward which a sample sends a shadow ray, and a sample of the unit square that aims the ray.
type LightSample = Option<(usize, DVec2)>;

struct Camera<'a> {
    tracer: Tracer,
    page: &'a Page,
    light: Light,
    is_draft: bool,
}

pub fn paint(layout: &Layout, light: Light, pixels: &mut [[u8; 4]]) -> Result<()> {
    let (page, budget) = (&layout.page, layout.budget);
    let camera = Camera { tracer: layout.tracer()?, page, light, is_draft: layout.is_draft };
    let (width, height) = (page.size.x as usize, page.size.y as usize);
    let rows = ((1 << 17) / width).max(32);
    for (strip, pixels) in pixels.chunks_mut(rows * width).enumerate() {
        let traced = (strip * rows).saturating_sub(BLUR)..((strip + 1) * rows + BLUR).min(height);
        let row = |y: usize| (0..width).map(|x| budget.check().map(|()| camera.pixel(x, y))).collect();
        let sums: Vec<Vec<Pixel>> = traced
            .clone()
            .into_par_iter()
            .with_min_len(least_share())
            .with_max_len(1)
            .map(row)
            .collect::<Result<_>>()?;
        pixels.par_iter_mut().with_min_len(least_share()).enumerate().for_each(|(at, pixel)| {
            let (x, y) = (at % width, strip * rows + at / width - traced.start);
            *pixel = camera.resolve(&sums, x, y, Color::from_bytes(*pixel)).bytes();
        });
        budget.report_lit(100 * traced.end as u64 / height as u64);
    }
    Ok(())
}

impl Camera<'_> {
    fn pixel(&self, x: usize, y: usize) -> Pixel {
        let (mut pixel, rng) = (Pixel::default(), &mut Stream::derived(derive_seed(x as u64, y)));
        // The nine pixels of a tile share out one even set of directions.
        let tile = &mut Stream::derived(!derive_seed((x / 3) as u64, y / 3));
        let shift = DVec2::new(tile.fraction(), tile.fraction());
        let seat = ((x % 3 + y % 3 * 3) * 4 % 9) as u32;
        for round in 0..2 {
            // Among edges, noise in the light does not show.
            let looks = round == 0 || pixel.is_plain();
            for turn in 0..if self.is_draft { 2 } else { ROUND } {
                let point = DVec2::new(x as f64, y as f64)
                    + fibonacci_point(2 * turn + round, 2 * ROUND, DVec2::splat(0.5));
                // Samples take turns to look for the sun and for the sky.
                let aim = fibonacci_point((turn / 2 * 2 + round) * 9 + seat, ROUND * 9, shift);
                self.sample(&mut pixel, point, looks.then_some((turn as usize % 2, aim)), rng);
            }
            let is_sure = pixel.seen.iter().chain(&pixel.seen_by_ground).all(|mean| mean.is_unanimous());
            if self.is_draft || (is_sure && pixel.is_plain()) {
                break;
            }
        }
        pixel
    }

    fn sample(&self, pixel: &mut Pixel, point: DVec2, light_sample: LightSample, rng: &mut Stream) {
        let mut ray = self.page.ray(point, self.tracer.sphere);
        // The share of the ray that the surfaces so far have let through, and the last one's colour and place.
        let (mut left, mut last) = (1.0, None::<(Color, DVec3)>);
        pixel.samples += 1.0;
        for _ in 0..MOST_LAYERS {
            let ground = self.ground(ray);
            let is_above = |hit: &Hit| ground.is_none_or(|ground| hit.distance < ground + self.lift());
            let Some(hit) = self.tracer.nearest(ray).filter(is_above) else {
                if let Some((ground, (source, aim))) = ground.zip(light_sample) {
                    let point = ray.at(ground) + DVec3::Y * self.lift();
                    // Noise shows most in a broad, soft shadow.
                    let count = if source == SUN && !self.is_draft && pixel.cover == 0.0 { 4 } else { 1 };
                    for more in 0..count {
                        let aim = (aim + DVec2::new(0.0347, 0.25) * f64::from(more)).fract();
                        let is_seen = self.sees(source, point, DVec3::Y, aim, rng);
                        pixel.seen_by_ground[source].note(is_seen, left);
                    }
                }
                return;
            };
            let (point, color) = (ray.at(hit.distance), hit.obstacle.color);
            // The stems of one line reach into each other.
            let reach = 2.5 * hit.obstacle.radius.unwrap_or(0.0);
            if !last.is_some_and(|(other, there)| other == color && there.distance(point) < reach) {
                let share = left * color.alpha() / 255.0;
                self.add(pixel, hit, ray, share, light_sample, rng);
                (left, last) = (left - share, Some((color, point)));
            }
            if left < 0.01 {
                return;
            }
            ray.origin = ray.at(hit.distance + self.lift());
        }
    }

    #[inline]
    fn add(
        &self,
        pixel: &mut Pixel,
        hit: Hit,
        ray: Ray,
        share: f32,
        light_sample: LightSample,
        rng: &mut Stream,
    ) {
        let point = ray.at(hit.distance);
        let shading = self.light.shading(hit.obstacle, hit.normal, -ray.direction);
        pixel.shading.sun += shading.sun * share;
        pixel.shading.sky += shading.sky * share;
        pixel.cover += share;
        pixel.normal += hit.normal.as_vec3() * share;
        pixel.depth +=
            ((point - self.tracer.sphere.0).dot(self.page.camera.z_axis) * self.page.scale) as f32 * share;
        let differs = |last: Color| {
            last.bytes().iter().zip(hit.obstacle.color.bytes()).any(|(last, own)| last.abs_diff(own) > 8)
        };
        pixel.is_mottled |= pixel.color.replace(hit.obstacle.color).is_some_and(differs);
        let Some((source, aim)) = light_sample else { return };
        if source == SUN && shading.sun == Vec3::ZERO {
            return;
        }
        let side =
            if source == SUN && hit.obstacle.is_thin { hit.facing.dot(self.light.sun).signum() } else { 1.0 };
        let origin = point + hit.facing * side * self.lift();
        pixel.seen[source].note(self.sees(source, origin, hit.facing, aim, rng), share);
    }

    #[inline]
    fn sees(&self, source: usize, origin: DVec3, normal: DVec3, aim: DVec2, rng: &mut Stream) -> bool {
        match source {
            SUN => self.light.sees_sun(&self.tracer, origin, aim, rng),
            _ => self.light.sees_sky(&self.tracer, origin, normal, aim, rng),
        }
    }

    /// How far from a surface a ray starts, so that it does not meet that again.
    #[inline]
    fn lift(&self) -> f64 {
        self.tracer.sphere.1 * 4e-6
    }

    /// The distance along a ray to the ground, which is seen only from above.
    #[inline]
    fn ground(&self, ray: Ray) -> Option<f64> {
        let height = self.light.ground?;
        let is_above = self.page.perspective.is_none() || ray.origin.y > height;
        (ray.direction.y < -1e-9 && is_above).then(|| (height - ray.origin.y) / ray.direction.y)
    }

    /// A pixel's final colour: denoised, tone-mapped and composited over the `paper`.
    fn resolve(&self, rows: &[Vec<Pixel>], x: usize, y: usize, paper: Color) -> Color {
        let own = &rows[y][x];
        if own.cover == 0.0 && own.seen_by_ground.iter().all(|mean| mean.weight == 0.0) {
            return paper;
        }
        let mut seen = own.seen.map(Mean::capped);
        let mut seen_by_ground = own.seen_by_ground.map(Mean::capped);
        let near = |at: usize, count: usize| at.saturating_sub(BLUR)..(at + BLUR + 1).min(count);
        let with_columns = |row: usize| near(x, rows[y].len()).map(move |column| (row, column));
        for (row, column) in near(y, rows.len()).flat_map(with_columns) {
            let (other, apart) = (&rows[row][column], row.abs_diff(y).max(column.abs_diff(x)) as f32);
            let nearness = if apart > 1.0 { 0.45 } else { 1.0 };
            let is_alike = own.normal.normalize_or_zero().dot(other.normal.normalize_or_zero()) > 0.9
                && (own.depth / own.cover - other.depth / other.cover).abs() < 1.0 + 4.0 * apart;
            for source in [SUN, SKY] {
                seen[source].add(other.seen[source].capped(), if is_alike { nearness } else { 0.02 });
                seen_by_ground[source].add(other.seen_by_ground[source].capped(), nearness);
            }
        }
        let shade = self.light.on_ground(seen_by_ground.map(Mean::value));
        // On a clear background a shadow is black that lets some through.
        let opacity = paper.alpha() / 255.0;
        let behind = (paper.linear() * shade * opacity)
            .extend(opacity + (1.0 - opacity) * (1.0 - shade.y).max(0.0) * 0.6);
        let cover = (own.cover / own.samples).min(1.0);
        let front = own.shading.lit(seen.map(Mean::value)) / own.cover.max(1e-9);
        // Coverage is blended in sRGB as in the other looks, so that hairlines and translucent inks have their usual strength.
        let [front, behind] = [tone_map(front).extend(1.0), behind].map(|light| {
            let [red, green, blue, _] = Color::from_linear(light.truncate() / light.w.max(1e-9)).fractions();
            DVec4::new(red, green, blue, 1.0) * f64::from(light.w)
        });
        let all = behind.lerp(front, cover.into());
        Color::from_fractions((all.truncate() / all.w.max(1e-9)).extend(all.w).to_array())
    }
}
