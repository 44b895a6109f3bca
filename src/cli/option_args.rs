//! The flags for the options of a picture, made from their table.

use std::path::PathBuf;

use crate::geometry::Rect;
use crate::options::values::{hatch, millimetres, pen_width, pixels, positive, unit};
use crate::options::{
    Grouping, Hatch, Length, MeshDetail, Options, Paper, Precision, SceneVersion, Size, UpAxis,
    with_option_table,
};
use crate::scene::{AzimuthElevation, Color, Fov, Look};

macro_rules! declare_flags {
    ($($heading:literal { $($(#[$attribute:meta])* $name:ident: $type:ty => $used_by:expr,)* })*) => {
        // `Options` itself is public, and clap is no part of the library's promise.
        #[derive(clap::Args, Clone)]
        pub struct OptionArgs {
            $($($(#[$attribute])* #[arg(long, help_heading = $heading)] $name: $type,)*)*
        }

        impl OptionArgs {
            pub fn into_options(self) -> Options {
                Options { $($($name: self.$name,)*)* }
            }
        }
    };
}

with_option_table!(declare_flags);
