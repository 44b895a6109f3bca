//! Turtle graphics and L-systems in Scheme.
//!
//! A [`Host`] runs a script and gives a [`Scene`], which exports to any [`Format`].
//!
//! ```
//! use frond::{Format, Host, Options, Value};
//!
//! let host = Host::new().define("sides", 6).register("side-length", |_| Ok(Value::Number(10.0)));
//! let scene = host.run_str(
//!     "(define-param sides 4)
//!      (repeat sides (forward (side-length)) (left (/ 360 sides)))",
//! )?;
//! assert_eq!(scene.segment_count(), 6);
//!
//! let svg = scene.export(Format::Svg, &Options::default().size(400, 400)?)?;
//! assert!(String::from_utf8_lossy(&svg).contains("<path"));
//! # Ok::<(), frond::Error>(())
//! ```

mod animation;
mod builtins;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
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
#[cfg_attr(
    not(feature = "cli"),
    allow(dead_code, unused_imports, reason = "the library alone shows no page")
)]
mod preview;
mod random;
mod raster;
mod scene;
mod scheme;
mod series;
mod solid;
mod source;
mod text;
mod turtle;

pub use error::{Error, ErrorKind};
pub use export::Format;
pub use host::{Host, Value};
pub use options::Options;
pub use scene::{Bounds, Scene};

#[cfg(doctest)]
#[doc = include_str!("../docs/embedding.md")]
struct EmbeddingPage;
