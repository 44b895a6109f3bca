//! What a script sets for the whole drawing, whatever scopes are open.

use glam::DVec2;

use crate::scene::{Color, Degrees, ViewSettings};

/// The part of the world that the picture shows.
#[derive(Clone, Copy)]
pub enum Framing {
    Fitted,
    /// This width and height, centred on the origin.
    Fixed(DVec2),
    /// The same, or as much larger as the drawing needs.
    AtLeast(DVec2),
}

#[derive(Clone, Copy)]
pub struct DrawingSettings {
    /// The heading that `home` and `reset` return to.
    pub home: Degrees,
    pub background: Color,
    pub framing: Framing,
    pub arrow_color: Color,
    pub view: ViewSettings,
}

impl Default for DrawingSettings {
    fn default() -> Self {
        const SEA_GREEN: Color = Color([46, 139, 87, 255]);
        let (home, view) = (Degrees(0.0), ViewSettings::default());
        Self { home, background: Color::WHITE, framing: Framing::Fitted, arrow_color: SEA_GREEN, view }
    }
}
