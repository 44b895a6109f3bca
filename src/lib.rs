//! Turtle graphics and L-systems in Scheme.
//!
//! A [`Host`] holds the set-up for scripts: their limits, their files, and the Rust functions that they may call. It runs
//! one and gives a [`Scene`], or starts a [`Session`], in which a script's functions can be called. A scene gives its
//! [`shapes`], its [`Pixels`] or a [`Mesh`], or is written in any [`Format`]. `docs/guides/embedding.md` is the guide.
//!
//! A [`Turtle`] draws a scene with no Scheme, and [`steel`] gives that turtle to a program's own Steel engine.
//!
//! ```
//! use frond::{Files, Format, Host, Options};
//!
//! let host = Host::new().files(Files::none()).register_fn("side-length", |sides: u32| 60.0 / f64::from(sides));
//! let mut session = host.session()?;
//! session.exec("(define (polygon sides) (repeat sides (forward (side-length sides)) (left (/ 360 sides))))")?;
//! session.call::<()>("polygon", (6,))?;
//! let scene = session.take_scene()?;
//! assert_eq!(scene.segment_count(), 6);
//!
//! let svg = scene.export(Format::Svg, &Options::default().size(400, 400)?)?;
//! assert!(String::from_utf8_lossy(&svg).contains("<path"));
//! # Ok::<(), frond::Error>(())
//! ```

// `preview` is written as a client of the library.
#[cfg(all(feature = "playground", target_family = "wasm"))]
extern crate self as frond;

mod animation;
mod batch;
mod builtins;
mod embed;
mod encoding;
mod error;
mod export;
mod field;
#[cfg(fuzzing)]
#[doc(hidden)]
pub mod fuzzing;
mod gcode_profile;
mod geometry;
mod host;
mod import;
mod layout;
mod limits;
mod lsystem;
mod options;
mod platform;
#[cfg(all(feature = "playground", target_family = "wasm"))]
mod playground;
mod plot;
#[cfg(all(feature = "playground", target_family = "wasm"))]
mod preview;
mod random;
mod raster;
mod scene;
mod scheme;
mod series;
pub mod shapes;
mod solid;
mod source;
#[cfg(not(target_family = "wasm"))]
pub mod steel;
#[cfg(not(target_family = "wasm"))]
mod steel_home;
mod text;
mod turtle;
mod value;
mod viewer;

pub use animation::Motion;
pub use batch::{Batch, Event};
pub use embed::{
    Animation, Color, Frame, Host, IntoColor, IntoPaint, Paint, Prompt, Reply, Session, TextStyle, Turtle,
};
pub use error::{Call, Diagnostic, Error, ErrorKind, Place, Severity};
pub use export::movie::Movie;
pub use export::{ExportReport, Format, Mesh, Pixels, Plot, PlotPen};
pub use host::{CatalogEntry, Files, Input, InputKind, Parameter, Run, Saved, catalog};
pub use layout::EmbeddedSource;
pub use limits::{Handle, Progress};
pub use options::{Grouping, Length, MeshDetail, OptionEntry, Options, Paper, SceneVersion, UpAxis};
pub use plot::{PlotStats, PlotSummary};
pub use scene::{Bounds, Look, Scene};
pub use text::{Align, VerticalAlign};
pub use value::{FromValue, HostFunction, IntoArguments, IntoValue, PureFunction, Serde, TypeError, Value};
pub use viewer::{Viewer, Viewport};

/// `Debug` for the public types whose insides would tell a reader nothing.
macro_rules! opaque_debug {
    ($($type:ident)*) => {$(
        impl std::fmt::Debug for $type {
            fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
                out.debug_struct(stringify!($type)).finish_non_exhaustive()
            }
        }
    )*};
}

opaque_debug!(Animation Batch Frame Host Paint Prompt Session Turtle Viewer);
#[cfg(not(target_family = "wasm"))]
use crate::steel::TurtleHandle;
#[cfg(not(target_family = "wasm"))]
opaque_debug!(TurtleHandle);

#[cfg(doctest)]
#[doc = include_str!("../docs/guides/embedding.md")]
struct EmbeddingPage;

#[cfg(doctest)]
#[doc = include_str!("../docs/guides/steel.md")]
struct SteelPage;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
