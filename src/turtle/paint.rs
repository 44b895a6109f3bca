//! What fills and the background are painted with.

use std::sync::Arc;

use glam::{DAffine3, DVec3};

use super::{Fraction, Quantity, Side};
use crate::scene::{Color, Gradient, GradientKind, Stop, with_clean_fades};

/// A colour, or a gradient with its average.
#[derive(Clone)]
pub struct Paint {
    pub color: Color,
    pub gradient: Option<Arc<Gradient>>,
}

impl Paint {
    pub fn plain(color: Color) -> Self {
        Self { color, gradient: None }
    }

    /// `size` is the length of a linear gradient, or the radius of a radial one.
    pub fn gradient(kind: GradientKind, size: Side, stops: &Stops) -> Self {
        let transform = DAffine3::from_scale(DVec3::splat(size.0));
        let gradient = Gradient { kind, transform, stops: with_clean_fades(&stops.0).into() };
        Self { color: gradient.average(), gradient: Some(Arc::new(gradient)) }
    }
}

/// The stops of a gradient, in order.
pub struct Stops(pub Vec<Stop>);

impl Stops {
    /// Fails with what it expects instead.
    pub fn new(mut stops: Vec<Stop>) -> Result<Self, &'static str> {
        // A clear stop may become two.
        if stops.len() > <Gradient>::MOST_STOPS / 2 {
            return Err("at most 500 stops");
        }
        for (position, _) in &mut stops {
            *position = Fraction::new(*position).ok_or("the positions of its stops from 0 to 1")?.0;
        }
        match stops.is_sorted_by_key(|stop| stop.0) {
            _ if stops.is_empty() => Err("at least one stop"),
            true => Ok(Self(stops)),
            false => Err("its stops in order of position"),
        }
    }

    /// The position of one of `count` stops that are spread evenly.
    pub fn even_position(index: usize, count: usize) -> f64 {
        index as f64 / (count - 1).max(1) as f64
    }
}
