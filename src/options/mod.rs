//! What the user can ask of a picture. What Frond works out from that is in `layout::RenderSettings`.

mod data_formats;
mod setters;
mod table;
mod units;
mod values;
mod view;

use std::path::PathBuf;

use glam::DVec2;

pub use data_formats::{MeshDetail, Precision, SceneVersion, UpAxis};
pub(crate) use table::with_option_table;
use units::numbers;
pub use units::{Length, Paper, Size};

use crate::error::{Error, Result};
use crate::geometry::Rect;
use crate::scene::{AzimuthElevation, Color, Degrees, Fov, Look, Scene, ViewSettings};

macro_rules! declare_options {
    ($($heading:literal {
        $($(#[doc = $help:literal])* $name:ident: $type:ty = $parser:ident $(($value:literal))? => $used_by:expr,)*
    })*) => {
        /// How a scene is laid out and exported. The default fits the drawing into 1000 pixels.
        ///
        /// Each of the command's flags for a picture has a setter of the same name.
        ///
        /// ```
        /// use frond::{Length, Look, Options, Paper};
        ///
        /// let screen = Options::default().size(800, 600)?.look(Look::Lit);
        /// let plotter = Options::default().page(Paper::A4).plot(true).pen_width(Length::mm(0.5))?;
        /// # Ok::<(), frond::Error>(())
        /// ```
        #[derive(Clone, Debug, Default)]
        pub struct Options {
            $($(pub(crate) $name: $type,)*)*
        }

        impl Options {
            /// Sets an option from text, as the command's flag of that name does. A switch takes `true` or `false`.
            ///
            /// ```
            /// let options = frond::Options::default().set("pen-width", "0.5mm")?.set("plot", "true")?;
            /// # Ok::<(), frond::Error>(())
            /// ```
            pub fn set(mut self, name: &str, value: &str) -> Result<Self> {
                let refused = |cause: String| Error::usage(cause).note(format!("for the option {name}"));
                match name.replace('-', "_").as_str() {
                    $($(stringify!($name) => self.$name.fill(values::$parser(value).map_err(refused)?),)*)*
                    _ => {
                        let (error, known) = (Error::usage(format!("there is no option {name}")), Self::catalog());
                        return Err(error.suggest(name, known.iter().map(|option| option.name.as_str())));
                    }
                }
                Ok(self)
            }

            /// Every option that [`set`](Self::set) takes, in the order of the command's help.
            pub fn catalog() -> Vec<OptionEntry> {
                const ALL: &[(&str, &str, &str, &[&str])] =
                    &[$($((stringify!($name), $heading, concat!($($help),*), &[$($value)?]),)*)*];
                let entry = |&(name, heading, help, value): &(&str, _, &'static str, &[_])| {
                    OptionEntry { name: name.replace('_', "-"), heading, help: help.trim(), value: value.first().copied() }
                };
                ALL.iter().map(entry).collect()
            }

            /// Whether each has been set, in the same order.
            pub(crate) fn are_set(&self) -> impl Iterator<Item = bool> {
                [$($(self.$name.is_set(),)*)*].into_iter()
            }
        }
    };
}

/// One entry of [`Options::catalog`], from which a form or a command line can be made.
///
/// ```
/// let size = &frond::Options::catalog()[0];
/// assert_eq!((size.name.as_str(), size.value), ("size", Some("W[xH]")));
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct OptionEntry {
    /// The command's flag, without its leading dashes.
    pub name: String,
    /// The group that it belongs to.
    pub heading: &'static str,
    /// What it does.
    pub help: &'static str,
    /// A word for its value. `None` for a switch.
    pub value: Option<&'static str>,
}

/// A field of [`Options`].
trait Field {
    type Value;

    fn fill(&mut self, value: Self::Value);

    fn is_set(&self) -> bool;
}

impl<T> Field for Option<T> {
    type Value = T;

    fn fill(&mut self, value: T) {
        *self = Some(value);
    }

    fn is_set(&self) -> bool {
        self.is_some()
    }
}

impl Field for bool {
    type Value = Self;

    fn fill(&mut self, value: Self) {
        *self = value;
    }

    fn is_set(&self) -> bool {
        *self
    }
}

with_option_table!(declare_options);

/// What makes groups, besides `with-group`. It is for [`Options::groups`].
///
/// ```
/// let options = frond::Options::default().groups(frond::Grouping::Calls);
/// let scene = frond::Host::new().options(options).run_str("(define (bud) (dot 1)) (bud)")?;
/// assert_eq!(scene.shapes()?[0].group.as_ref().unwrap().name, "bud");
/// # Ok::<(), frond::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Grouping {
    /// Each call of one of the script's own functions that draws.
    Calls,
}

impl std::str::FromStr for Grouping {
    type Err = &'static str;

    fn from_str(text: &str) -> std::result::Result<Self, Self::Err> {
        (text == "calls").then_some(Self::Calls).ok_or("expected calls")
    }
}

/// Parallel lines that stand for a fill.
#[derive(Clone, Copy, Debug)]
pub struct Hatch {
    pub spacing: Length,
    pub angle: Degrees,
}

impl Hatch {
    pub const DEFAULT: Self = Self { spacing: Length(Length::MM), angle: Degrees(45.0) };

    /// The direction of the lines on the page, where y is down.
    pub fn heading(self) -> DVec2 {
        let (sin, cos) = self.angle.sin_cos();
        DVec2::new(cos, -sin)
    }
}

impl Options {
    /// The look, the camera and the field of view that were asked for.
    pub(crate) fn own_view_settings(&self) -> ViewSettings {
        ViewSettings { look: self.look, camera: self.camera, fov: self.fov, ..ViewSettings::default() }
    }

    /// How a scene is seen: an option wins over what its script has set.
    pub(crate) fn view_settings(&self, scene: &Scene) -> ViewSettings {
        self.own_view_settings().or(scene.view_settings)
    }

    /// The part of the camera's view that is shown, unless the page is fitted to the drawing.
    pub(crate) fn fixed_view(&self, scene: &Scene) -> Option<Rect> {
        self.view.or(scene.canvas)
    }

    pub(crate) fn hatching(&self) -> Hatch {
        self.hatch.unwrap_or(Hatch::DEFAULT)
    }

    pub(crate) fn tolerance_in_pixels(&self) -> f64 {
        self.tolerance.map_or(0.05 * Length::MM, |tolerance| tolerance.0)
    }
}
