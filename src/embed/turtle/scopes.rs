//! Scopes, as closures.

use std::sync::Arc;

use super::pen::width_of;
use super::{Color, IntoColor, IntoPaint, Paint, Turtle, finite, ranged};
use crate::error::{Error, Result};
use crate::scene::{Datum, Label, Scene, ZIndex};
use crate::turtle::{self, ClipCache, Effect, Fraction};
use crate::value::Value;

/// A scope that is to be opened, with its arguments as they were given.
pub enum Opening<'a> {
    Copy,
    Scale(f64),
    Stretch(f64, f64),
    Skew(f64),
    Mirror,
    Symmetry { turns: f64, mirrors: bool },
    Color(Result<Color>),
    Width(Option<f64>),
    Opacity(f64),
    Order(f64),
    Layer(&'a str),
    Group(&'a str, &'a [(&'a str, Value)]),
    Fill(Result<Paint>),
    PenFill,
    Smooth,
    Taper,
    Clip(&'a Scene),
    Scene,
}

impl Opening<'_> {
    /// Gives the depth to close it at.
    #[inline(always)]
    fn open(self, turtle: &mut turtle::Turtle, clips: &mut ClipCache) -> Result<usize> {
        Ok(match self {
            Self::Copy => turtle.with_copy(),
            Self::Scale(factor) => turtle.with_scale(finite(factor)?)?,
            Self::Stretch(along, across) => turtle.with_axes_scaled(finite(along)?, finite(across)?)?,
            Self::Skew(degrees) => turtle.with_skew(ranged(degrees)?)?,
            Self::Mirror => turtle.with_mirror(),
            Self::Symmetry { turns, mirrors } => turtle.with_symmetry(ranged(turns)?, mirrors)?,
            Self::Color(color) => turtle.with_color(color?.0),
            Self::Width(width) => turtle.with_width(width_of(width)?),
            Self::Opacity(opacity) => turtle.with_opacity(ranged::<Fraction>(opacity)?.0 as f32),
            Self::Order(z) => turtle.with_z_index(ZIndex::of(finite(z)?)),
            Self::Layer(name) => turtle.with_layer(Arc::new(name.to_owned())),
            Self::Group(name, data) => turtle.with_group(Arc::new(label(name, data)?)),
            Self::Fill(paint) => turtle.with_fill(paint?.0),
            Self::PenFill => turtle.with_pen_fill(),
            Self::Smooth => turtle.with_stroke_effects(|effects| effects.smooths = true),
            Self::Taper => turtle.with_stroke_effects(|effects| effects.tapers = true),
            Self::Clip(scene) => turtle.with_effect(Effect::Clip(clips.clip(scene, turtle.budget())?)),
            Self::Scene => turtle.with_scene(),
        })
    }
}

fn label(name: &str, pairs: &[(&str, Value)]) -> Result<Label> {
    if pairs.len() > Label::MOST_KEYS {
        return Err(Error::usage(format!("expected up to 1000 pairs of data, but got {}", pairs.len())));
    }
    let mut data: Vec<(Arc<str>, Datum)> = Vec::new();
    for &(key, ref value) in pairs {
        let datum = match value {
            _ if key.is_empty() => return Err(Error::usage("a key of the data is empty")),
            Value::Number(number) => Datum::Number(finite(*number)?),
            Value::Integer(integer) => Datum::Number(*integer as f64),
            Value::Bool(truth) => Datum::Boolean(*truth),
            Value::Text(text) | Value::Symbol(text) => Datum::Text(text.as_str().into()),
            _ => return Err(Error::usage(format!("expected a number, a string or a boolean for {key}"))),
        };
        data.push((key.into(), datum));
    }
    Ok(Label::of_pairs(name.into(), data))
}

/// Closes a scope that an error or a panic leaves.
struct Unwinder<'a> {
    turtle: &'a mut Turtle,
    depth: usize,
}

impl Drop for Unwinder<'_> {
    #[inline]
    fn drop(&mut self) {
        if self.turtle.inner.depth() > self.depth {
            self.turtle.abandon(|turtle| turtle.unwind(self.depth));
        }
    }
}

impl Turtle {
    #[inline(always)]
    #[track_caller]
    pub(crate) fn open(&mut self, opening: Opening) -> Result<usize> {
        let depth = self.inner.depth();
        let opened = self.command_with_clips(|turtle, clips| opening.open(turtle, clips));
        opened.inspect_err(|_| self.abandon(|turtle| turtle.unwind(depth)))
    }

    /// Some scopes do their work now, and so may fail.
    #[inline]
    #[track_caller]
    pub(crate) fn close(&mut self, depth: usize) -> Result<()> {
        self.command(|turtle| {
            turtle.unwind(depth);
            turtle.take_deferred_error()
        })
    }

    #[track_caller]
    pub(crate) fn close_scene(&mut self, depth: usize) -> Result<Scene> {
        let mut scene = self.command(|turtle| {
            let scene = turtle.end_scene(depth);
            turtle.take_deferred_error().map(|()| scene)
        })?;
        scene.is_from_body = true;
        Ok(self.handed_over(scene))
    }

    #[inline(always)]
    #[track_caller]
    fn scoped<T>(&mut self, opening: Opening, body: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let scope = Unwinder { depth: self.open(opening)?, turtle: self };
        let value = body(scope.turtle)?;
        scope.turtle.close(scope.depth).map(|()| value)
    }
}

/// Scopes. Each runs a closure, gives its value, and then puts back what it changed, also after an error or a panic.
///
/// ```
/// let mut turtle = frond::Turtle::new();
/// let tip = turtle.with_scale(0.5, |turtle| {
///     turtle.forward(10.0)?;
///     Ok(turtle.position())
/// })?;
/// assert_eq!((tip, turtle.position()), ([5.0, 0.0, 0.0], [0.0, 0.0, 0.0]));
/// # Ok::<(), frond::Error>(())
/// ```
impl Turtle {
    /// Runs the body on a copy of the turtle. What is drawn stays; position, heading, scale and pen come back.
    #[inline]
    #[track_caller]
    pub fn with_copy<T>(&mut self, body: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.scoped(Opening::Copy, body)
    }

    /// Like [`with_copy`](Self::with_copy), with the copy's scale multiplied by the factor.
    #[inline]
    #[track_caller]
    pub fn with_scale<T>(&mut self, factor: f64, body: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.scoped(Opening::Scale(factor), body)
    }

    /// The same with one factor along the heading and another across it. A negative factor mirrors.
    #[track_caller]
    pub fn with_stretch<T>(
        &mut self,
        along: f64,
        across: f64,
        body: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        self.scoped(Opening::Stretch(along, across), body)
    }

    /// Slants the body by an angle between -90 and 90 degrees. The turtle comes back.
    #[track_caller]
    pub fn with_skew<T>(&mut self, degrees: f64, body: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.scoped(Opening::Skew(degrees), body)
    }

    /// Runs the body once on a copy, and repeats its drawing evenly round the turtle, with each one's reflection if `mirrors`.
    #[track_caller]
    pub fn with_symmetry<T>(
        &mut self,
        count: u32,
        mirrors: bool,
        body: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        self.scoped(Opening::Symmetry { turns: count.into(), mirrors }, body)
    }

    /// Swaps left and right. Here and in the scopes below, the turtle stays where the body leaves it.
    #[track_caller]
    pub fn with_mirror<T>(&mut self, body: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.scoped(Opening::Mirror, body)
    }

    /// Draws in a colour.
    #[track_caller]
    pub fn with_color<T>(
        &mut self,
        color: impl IntoColor,
        body: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        self.scoped(Opening::Color(color.into_color()), body)
    }

    /// Draws with a pen of that width, or with `None` a hairline.
    #[track_caller]
    pub fn with_width<T>(
        &mut self,
        width: impl Into<Option<f64>>,
        body: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        self.scoped(Opening::Width(width.into()), body)
    }

    /// Multiplies the opacity of each shape by a number from 0 to 1.
    #[track_caller]
    pub fn with_opacity<T>(&mut self, opacity: f64, body: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.scoped(Opening::Opacity(opacity), body)
    }

    /// Paints the body's shapes over all with a lower z, and under all with a higher one. Other shapes have 0.
    #[track_caller]
    pub fn with_order<T>(&mut self, z: f64, body: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.scoped(Opening::Order(z), body)
    }

    /// Fills the outline that the body walks, beneath its strokes. With the pen up there is only the fill.
    #[track_caller]
    pub fn with_fill<T>(
        &mut self,
        paint: impl IntoPaint,
        body: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        self.scoped(Opening::Fill(paint.into_paint()), body)
    }

    /// The same in the pen's colour, and with the pen up.
    #[track_caller]
    pub fn filled<T>(&mut self, body: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.scoped(Opening::PenFill, body)
    }

    /// Draws curves through the corners that the turtle visits.
    #[track_caller]
    pub fn with_smooth<T>(&mut self, body: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.scoped(Opening::Smooth, body)
    }

    /// Starts each step as wide as the step that led to it, and reaches the pen's width at its end.
    #[track_caller]
    pub fn with_taper<T>(&mut self, body: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.scoped(Opening::Taper, body)
    }

    /// Keeps only what lies within the scene's closed shapes, where [`draw_scene`](Self::draw_scene) would put them.
    #[track_caller]
    pub fn with_clip<T>(&mut self, scene: &Scene, body: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.scoped(Opening::Clip(scene), body)
    }

    /// Draws on a named layer: an Inkscape layer in SVG, and a pen of its own in a plot.
    #[track_caller]
    pub fn with_layer<T>(&mut self, name: &str, body: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.scoped(Opening::Layer(name), body)
    }

    /// Names what the body draws, as a group in SVG and JSON.
    #[track_caller]
    pub fn with_group<T>(&mut self, name: &str, body: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.scoped(Opening::Group(name, &[]), body)
    }

    /// The same with data, which are numbers, strings and booleans. The key `title` gives a tooltip.
    ///
    /// ```
    /// let (mut turtle, data) = (frond::Turtle::new(), [("age", frond::Value::Number(2.0))]);
    /// turtle.with_group_data("leaf", &data, |turtle| turtle.dot(1.0))?;
    /// let leaf = turtle.take_scene()?.shapes()?.remove(0).group.unwrap();
    /// assert_eq!(leaf.data, [("age".to_owned(), frond::Value::Number(2.0))]);
    /// # Ok::<(), frond::Error>(())
    /// ```
    #[track_caller]
    pub fn with_group_data<T>(
        &mut self,
        name: &str,
        data: &[(&str, Value)],
        body: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        self.scoped(Opening::Group(name, data), body)
    }

    /// Collects what the body draws into a scene, and gives that. The outer scene gets nothing.
    ///
    /// ```
    /// let mut turtle = frond::Turtle::new();
    /// let tick = turtle.with_scene(|turtle| turtle.with_copy(|turtle| turtle.forward(1.0)))?;
    /// for _ in 0..12 {
    ///     turtle.draw_scene(&tick)?;
    ///     turtle.left(30.0)?;
    /// }
    /// assert_eq!(turtle.take_scene()?.segment_count(), 12);
    /// # Ok::<(), frond::Error>(())
    /// ```
    #[track_caller]
    pub fn with_scene(&mut self, body: impl FnOnce(&mut Self) -> Result<()>) -> Result<Scene> {
        let scope = Unwinder { depth: self.open(Opening::Scene)?, turtle: self };
        body(scope.turtle)?;
        scope.turtle.close_scene(scope.depth)
    }
}
