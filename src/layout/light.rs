//! The lighting model of the lit look: sun, sky and ground. Colours here are linear RGB, not sRGB.

use std::f64::consts::TAU;

use glam::{DAffine3, DMat3, DVec2, DVec3, Vec3};

use super::AnimationBounds;
use crate::random::{Stream, fraction_of};
use crate::scene::{Color, Look, Scene, ViewSettings};
use crate::solid::{Obstacle, Ray, Tracer};

const SUN: Vec3 = Vec3::new(1.02, 0.94, 0.78);
const SKY: Vec3 = Vec3::new(0.56, 0.6, 0.67);
/// The tangent of the sun's radius. It is larger than life, for soft shadows.
const SUN_SIZE: f64 = 0.07;
/// The share of the sky's light that reaches even a closed place, by way of other surfaces.
const BOUNCE: f32 = 0.24;
/// What a leaf lets through to its shaded side, and the share of rays that go on to the next leaf.
const GLOW: Vec3 = Vec3::new(0.55, 0.58, 0.3);
const LEAK: f64 = 0.22;

#[derive(Clone, Copy, Debug)]
pub struct Light {
    /// The unit vector toward the sun.
    pub sun: DVec3,
    /// The y of the ground plane.
    pub ground: Option<f64>,
}

/// What a surface would send to the eye of the sun's light and of the sky's, if it saw all of them.
#[derive(Clone, Copy, Default)]
pub struct Shading {
    pub sun: Vec3,
    pub sky: Vec3,
}

impl Shading {
    /// The light sent to the eye, given the visible shares of the sun and of the sky.
    #[inline]
    pub fn lit(self, [sun, sky]: [f32; 2]) -> Vec3 {
        self.sun * sun + self.sky * (BOUNCE + (1.0 - BOUNCE) * sky)
    }
}

impl Light {
    /// The most points that are sampled to give a shape its flat shade.
    pub const RAYS: usize = 8;

    /// `None` for the other looks. The ground is level with the lowest point.
    pub fn new(
        scene: &Scene,
        animation_bounds: Option<AnimationBounds>,
        view_settings: &ViewSettings,
    ) -> Option<Self> {
        let ground = || {
            animation_bounds
                .map(|animation_bounds| animation_bounds.floor)
                .or(scene.aabb().map(|bounds| bounds.min.y))
                .filter(|_| view_settings.has_ground)
        };
        (view_settings.look() == Look::Lit)
            .then(|| Self { sun: view_settings.sun().axes().z_axis, ground: ground() })
    }

    /// The projection of a point to its shadow on the ground.
    pub fn shadow(&self) -> Option<DAffine3> {
        let (ground, slant) = (self.ground?, self.sun / self.sun.y);
        let flatten = DMat3::from_cols(DVec3::X, DVec3::Y - slant, DVec3::Z);
        // A sun on the horizon or below it casts none.
        (self.sun.y > 0.01).then(|| DAffine3::from_mat3_translation(flatten, slant * ground))
    }

    /// The same, as far as a picture makes room for it. That of a low sun would dwarf the plant.
    pub(super) fn framed_shadow(&self, camera: DMat3) -> Option<DAffine3> {
        self.shadow().filter(|_| camera.z_axis.y >= 0.0)?;
        Self { sun: self.sun.with_y(self.sun.y.max(0.8)), ..*self }.shadow()
    }

    /// Lambert shading with a Blinn–Phong highlight. `normal` faces the eye, which lies toward `eye`.
    #[inline]
    pub fn shading(&self, obstacle: Obstacle, normal: DVec3, eye: DVec3) -> Shading {
        const GLOSS: f32 = 0.09;
        let (color, slant) = (obstacle.color.linear(), normal.dot(self.sun) as f32);
        let glint = normal.dot((self.sun + eye).normalize_or_zero()).max(0.0) as f32;
        // The 32nd power, by squaring. The highlight fades in as the slant rises to 0.2.
        let highlight = || GLOSS * (0..5).fold(glint, |power, _| power * power) * slant.min(0.2) * 5.0;
        let sun = match slant {
            0.0.. => color * slant + highlight(),
            _ if obstacle.is_thin => color * GLOW * -slant,
            _ => Vec3::ZERO,
        };
        Shading { sun: sun * SUN, sky: color * SKY * (0.8 + 0.2 * normal.y as f32) }
    }

    /// How much darker than in the open the ground is, where it sees these shares of the sun and the sky.
    pub fn on_ground(&self, shares: [f32; 2]) -> Vec3 {
        let shading = Shading { sun: SUN * self.sun.y.max(0.0) as f32 * 0.8, sky: SKY };
        shading.lit(shares) / shading.lit([1.0; 2])
    }

    /// A shadow ray: whether `origin` sees the point of the sun's disc that a sample of the unit square picks.
    #[inline]
    pub fn sees_sun(&self, tracer: &Tracer, origin: DVec3, sample: DVec2, rng: &mut Stream) -> bool {
        let direction = (self.sun + on_disc(self.sun, sample) * SUN_SIZE).normalize();
        !tracer.is_blocked(Ray { origin, direction }, f64::MAX, &mut |obstacle| stops(obstacle, rng))
    }

    /// Ambient occlusion: the same for the sky over a surface. Far things hide too little of it to count.
    #[inline]
    pub fn sees_sky(
        &self,
        tracer: &Tracer,
        origin: DVec3,
        normal: DVec3,
        sample: DVec2,
        rng: &mut Stream,
    ) -> bool {
        let direction = on_disc(normal, sample) + normal * (1.0 - sample.x).sqrt();
        let far = tracer.sphere.1 * 0.4;
        !tracer.is_blocked(Ray { origin, direction }, far, &mut |obstacle| stops(obstacle, rng))
    }

    /// One shade for a whole shape, from a ray to the sun and one to the sky at each of these points.
    pub fn shade(
        &self,
        tracer: &Tracer,
        obstacle: Obstacle,
        points: &[DVec3],
        normal: DVec3,
        eye: DVec3,
    ) -> Color {
        // A few rays see only a part of the sky, so each such shape sees another, and together they are right.
        let (rays, is_rough) = (points.len() as u32, points.len() < Self::RAYS);
        let key = if is_rough { points[0].element_sum().to_bits() } else { 0 };
        let (rng, lift, mut shares) = (&mut Stream::derived(key), tracer.sphere.1 * 1e-5, [0.0; 2]);
        let shift = if is_rough { DVec2::new(rng.fraction(), rng.fraction()) } else { DVec2::splat(0.5) };
        for (ray, &point) in (0..).zip(points) {
            let sample = fibonacci_point(ray, rays, shift);
            let toward_sun = point + self.sun * (lift + 2.0 * obstacle.radius.unwrap_or(0.0));
            shares[0] += f32::from(self.sees_sun(tracer, toward_sun, sample, rng));
            shares[1] += f32::from(self.sees_sky(tracer, point + normal * lift, normal, sample, rng));
        }
        let light = self.shading(obstacle, normal, eye).lit(shares.map(|seen| seen / rays as f32));
        Color::from_linear(tone_map(light)).with_alpha(obstacle.color.alpha())
    }
}

/// Point `index` of a Fibonacci lattice, whose `count` points cover the unit square evenly.
#[inline]
pub fn fibonacci_point(index: u32, count: u32, shift: DVec2) -> DVec2 {
    const GOLDEN: f64 = 0.618_033_988_749_895;
    DVec2::new((f64::from(index) + shift.x) / f64::from(count), (f64::from(index) * GOLDEN + shift.y).fract())
}

/// Leaves light below the knee as it is. Brighter light approaches white smoothly, and is never clipped.
#[inline]
pub fn tone_map(light: Vec3) -> Vec3 {
    const KNEE: f32 = 0.75;
    let shoulder = |amount: f32| 1.0 - (1.0 - KNEE).powi(2) / (amount + 1.0 - 2.0 * KNEE);
    light.map(|amount| if amount < KNEE { amount } else { shoulder(amount) })
}

/// Maps a sample of the unit square to the unit disc perpendicular to `axis`, keeping areas in proportion.
#[inline]
fn on_disc(axis: DVec3, sample: DVec2) -> DVec3 {
    let ((x, y), (sin, cos)) = (axis.any_orthonormal_pair(), libm::sincosf((sample.y * TAU) as f32));
    (x * f64::from(cos) + y * f64::from(sin)) * sample.x.sqrt()
}

/// Whether an obstacle stops this ray. A translucent or thin one lets a share of rays through, at random.
#[inline]
fn stops(obstacle: Obstacle, rng: &mut Stream) -> bool {
    let density = obstacle.color.opacity() * if obstacle.is_thin { 1.0 - LEAK } else { 1.0 };
    density == 1.0 || fraction_of(rng.word()) < density
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tone_mapping_compresses_only_bright_light() {
        // 1 - 0.25² / (1 - 0.5) = 0.875.
        assert_eq!(tone_map(Vec3::new(0.5, 0.75, 1.0)), Vec3::new(0.5, 0.75, 0.875));
    }

    #[test]
    fn a_shadow_falls_away_from_the_sun() {
        // The sun rises 4 in 3, and the point is 4 above the ground.
        let light = Light { sun: DVec3::new(0.6, 0.8, 0.0), ground: Some(1.0) };
        let shadow = light.shadow().unwrap().transform_point3(DVec3::new(0.0, 5.0, 2.0));
        assert!(shadow.abs_diff_eq(DVec3::new(-3.0, 1.0, 2.0), 1e-12));
    }

    #[test]
    fn a_sun_on_the_horizon_casts_no_shadow() {
        assert!(Light { sun: DVec3::X, ground: Some(0.0) }.shadow().is_none());
    }
}
