//! What a script sets for the whole drawing, whatever scopes are open.

use std::sync::Arc;

use glam::DVec2;

use crate::scene::{Color, Degrees, Gradient, ViewSettings};

/// The part of the world that the picture shows.
#[derive(Clone, Copy)]
pub enum Framing {
    Fitted,
    /// This width and height, centred on the origin.
    Fixed(DVec2),
    /// The same, or as much larger as the drawing needs.
    AtLeast(DVec2),
}

#[derive(Clone)]
pub struct DrawingSettings {
    /// The heading that `home` and `reset` return to.
    pub home: Degrees,
    /// Of a gradient, its average.
    pub background: Color,
    pub background_gradient: Option<Arc<Gradient>>,
    pub framing: Framing,
    pub arrow_color: Color,
    pub view: ViewSettings,
    pub title: Option<Arc<str>>,
}

impl Default for DrawingSettings {
    fn default() -> Self {
        const SEA_GREEN: Color = Color::from_bytes([46, 139, 87, 255]);
        let (home, view) = (Degrees(0.0), ViewSettings::default());
        let (background, background_gradient) = (Color::WHITE, None);
        Self {
            home,
            background,
            background_gradient,
            framing: Framing::Fitted,
            arrow_color: SEA_GREEN,
            view,
            title: None,
        }
    }
}
