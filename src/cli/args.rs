//! The commands and their options.

use std::hash::BuildHasher;
use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use clap::{Args, Parser, Subcommand};

use super::animation_args::{AnimationArgs, TimingArgs};
use super::report::Reporter;
use super::values::{
    Seed, assignment, count, format, hatch, memory, millimetres, order, pen_width, positive, seed, seeds,
    unit,
};
use crate::export::Format;
use crate::export::movie::Movie;
use crate::gcode_profile::GcodeProfile;
use crate::geometry::Rect;
use crate::host::{FractintSelection, RunConfig};
use crate::layout::{Hatch, Length, Options, Paper, Plotting, Size};
use crate::limits::Limits;
use crate::scene::{AzimuthElevation, Color, Fov, Look, ViewSettings};
use crate::scheme::vm::JitThreshold;

const EXAMPLES: &str = "\
Examples:
  frond examples tree > tree.scm              start from a gallery script
  frond tree.scm -o tree.png -o tree.svg      draw it
  frond watch tree.scm                        redraw it in the browser on every save
  frond tree.scm -D depth=9 --seed 7          change a parameter and the random seed
  frond tree.scm --seeds 1..25 -o sheet.png   compare 25 seeds
  frond tree.scm --animate 4 -o tree.gif      make a movie of the turtle at work
  frond bush.scm --page a4 --plot -o a4.svg   prepare a drawing for a pen plotter
  frond doc with-copy                         look up a name

Exit status: 0 done, 1 a fault in the input or in writing, 2 a wrong call, 3 a limit reached, 130 interrupted.";

/// Turtle graphics and L-systems in Scheme
#[derive(Parser)]
#[command(name = "frond", version, after_help = EXAMPLES, arg_required_else_help = true, args_override_self = true)]
#[command(
    args_conflicts_with_subcommands = true,
    subcommand_negates_reqs = true,
    disable_help_subcommand = true,
    max_term_width = 110
)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub run: Run,
}

#[derive(Subcommand)]
pub enum Command {
    /// Show the picture in the browser, and redraw it on every save
    Watch(Box<Watch>),
    /// Steer the turtle at a prompt
    Repl(Box<Repl>),
    /// List the names that scripts can use, or explain one
    Doc {
        name: Option<String>,
        /// Print the whole reference as Markdown
        #[arg(long, conflicts_with = "name")]
        markdown: bool,
    },
    /// List the gallery, or print one of its scripts
    Examples { name: Option<String> },
    /// Print the script and the options that --embed-source stored in an SVG or a PNG
    Source { file: PathBuf },
    /// Print a shell's completion script
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
pub struct Run {
    /// A script, an .svg, a scene .json, a Fractint .l, or - for standard input
    #[arg(required = true)]
    pub input: Option<PathBuf>,
    /// Taken only so that it can be explained
    #[arg(hide = true)]
    pub extra: Vec<PathBuf>,
    #[command(flatten)]
    pub outputs: OutputArgs,
    /// Run every seed from A to B, at most 100,000: one file each if the name has {seed}, or else a contact sheet
    #[arg(long, value_name = "A..B", value_parser = seeds, conflicts_with_all = ["seed", "frames", "sweeps", "turntable", "zoom_to", "only_frames"])]
    pub seeds: Option<RangeInclusive<u64>>,
    /// Store the script and the options in each SVG and PNG, for frond source
    #[arg(long)]
    pub embed_source: bool,
    /// List the systems in a Fractint file
    #[arg(long, help_heading = "Fractint files")]
    pub list: bool,
    #[command(flatten)]
    pub fractint: Fractint,
    #[command(flatten)]
    pub shared: CommonArgs,
    #[command(flatten)]
    pub animation_options: AnimationArgs,
}

#[derive(Args)]
pub struct Watch {
    /// A script, an .svg, a scene .json or a Fractint .l
    pub input: PathBuf,
    #[command(flatten)]
    pub serving: ServerArgs,
    #[command(flatten)]
    pub fractint: Fractint,
    #[command(flatten)]
    pub shared: CommonArgs,
    #[command(flatten)]
    pub timing: TimingArgs,
}

#[derive(Args)]
pub struct Repl {
    #[command(flatten)]
    pub outputs: OutputArgs,
    #[command(flatten)]
    pub serving: ServerArgs,
    #[command(flatten)]
    pub shared: CommonArgs,
}

#[derive(Args)]
pub struct OutputArgs {
    /// Write this file: .svg, .png, .json, .pdf, .obj, .glb, .ply, .stl, .gcode, .hpgl or .dxf; a movie as .gif, .apng, .mp4 or .webm; or - for standard output. Repeatable
    #[arg(short = 'o', long = "output", value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// The format for -o -
    #[arg(long, value_parser = format)]
    pub format: Option<(Format, Option<Movie>)>,
}

#[derive(Args)]
pub struct ServerArgs {
    /// Serve the page on this port of 127.0.0.1, rather than on any free one
    #[arg(long, default_value_t = 0, hide_default_value = true)]
    pub port: u16,
    /// Print the page's address without opening the browser
    #[arg(long)]
    pub no_open: bool,
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Fractint files")]
pub struct Fractint {
    /// The system to draw
    #[arg(long, value_name = "NAME")]
    pub system: Option<String>,
    /// How many times to rewrite it [default: as many as still look clear]
    #[arg(long, value_name = "N", allow_negative_numbers = true, value_parser = order)]
    pub order: Option<u64>,
}

#[derive(Args)]
pub struct CommonArgs {
    /// The random seed: a whole number, or "random" [default: 0]
    #[arg(long, value_name = "N", value_parser = seed, help_heading = "Script")]
    pub seed: Option<Seed>,
    /// Override a define-param. Repeatable
    #[arg(short = 'D', value_name = "NAME=VALUE", value_parser = assignment, help_heading = "Script")]
    pub overrides: Vec<(String, String)>,
    /// Load a library first: cs61a, logo, turtles, value-turtles, sicp, sicp-pict or linden
    #[arg(long = "use", value_name = "LIB", help_heading = "Script")]
    pub libraries: Vec<String>,
    /// Do not compile hot code to machine code. The results are the same, only slower
    #[arg(long, help_heading = "Script")]
    pub no_jit: bool,
    /// For testing: compile code once it has run this often
    #[arg(long, value_name = "N", hide = true, conflicts_with = "no_jit")]
    pub jit_after: Option<u32>,
    /// Print nothing but errors and the script's own output
    #[arg(short, long, help_heading = "Script")]
    pub quiet: bool,

    /// The size in pixels [default: 1000 on the longer side]
    #[arg(long, value_name = "W[xH]", help_heading = "Picture", conflicts_with = "page")]
    size: Option<Size>,
    /// The space round the drawing, in px, mm, cm or in
    #[arg(long, value_name = "LEN", help_heading = "Picture")]
    margin: Option<Length>,
    /// A CSS colour, or none for a transparent picture
    #[arg(long, value_name = "COLOR", help_heading = "Picture")]
    background: Option<Color>,
    /// Show this part of the world, and clip the rest
    #[arg(long, value_name = "X0,Y0,X1,Y1", allow_hyphen_values = true, help_heading = "Picture")]
    view: Option<Rect>,
    /// Look at a 3D scene from these angles, in degrees
    #[arg(long, value_name = "AZIMUTH,ELEVATION", allow_hyphen_values = true, help_heading = "Picture")]
    pub camera: Option<AzimuthElevation>,
    /// Give a 3D scene perspective, with this field of view [default: 0, which is none]
    #[arg(long, value_name = "DEGREES", help_heading = "Picture")]
    pub fov: Option<Fov>,
    /// Draw in flat colours, lit by a sun, or in outlines with hidden lines removed
    #[arg(long, value_name = "flat|lit|ink", help_heading = "Picture")]
    pub look: Option<Look>,
    /// End fractals at marks this small, and draw a smaller reused part as one mark with as much ink
    /// [default: 0.25 for fractals and for a flat PNG in 3D, otherwise none]
    #[arg(long, value_name = "PX", help_heading = "Picture")]
    min_size: Option<Length>,
    /// Show the turtle drawing for this long, in a movie or in an SVG that draws itself
    #[arg(long, value_name = "SECS", value_parser = positive, help_heading = "Picture")]
    animate: Option<f64>,
    /// Show the turtle as an arrow
    #[arg(long, help_heading = "Picture")]
    show_turtle: bool,

    /// a0 to a6, letter, legal, tabloid, or WxH with units
    #[arg(long, value_name = "PAPER", help_heading = "Paper and plotters")]
    pub page: Option<Paper>,
    /// Turn the page on its side
    #[arg(long, help_heading = "Paper and plotters", conflicts_with = "size")]
    landscape: bool,
    /// The width of hairlines, in mm unless a unit is given [default: 0.3mm on paper, else 1px]
    #[arg(long, value_name = "LEN", value_parser = pen_width, help_heading = "Paper and plotters")]
    pen_width: Option<Length>,
    /// The resolution of a PNG of a page [default: 300]
    #[arg(long, value_parser = positive, help_heading = "Paper and plotters")]
    dpi: Option<f64>,
    /// Make plot-ready paths: a layer for each pen, hatched fills, no line twice, short travel
    #[arg(long, help_heading = "Paper and plotters")]
    plot: bool,
    /// The hatching of fills in a plot [default: 1mm,45]
    #[arg(long, value_name = "SPACING[,ANGLE]", value_parser = hatch, help_heading = "Paper and plotters")]
    pub hatch: Option<Hatch>,
    /// How far a plot may stray from the drawing [default: 0.05mm]
    #[arg(long, value_name = "LEN", value_parser = millimetres, help_heading = "Paper and plotters")]
    pub tolerance: Option<Length>,
    /// Plot strokes that are wider than the pen at their width
    #[arg(long, help_heading = "Paper and plotters")]
    fill_strokes: bool,
    /// Make one turtle unit this long, in mm unless a unit is given, instead of fitting the drawing
    #[arg(long, value_name = "LEN", value_parser = unit, help_heading = "Paper and plotters")]
    unit: Option<Length>,
    /// What G-code is for: z-axis, servo, laser, or a .toml file [default: z-axis]
    #[arg(long, value_name = "PROFILE", help_heading = "Paper and plotters")]
    pub machine: Option<PathBuf>,

    /// Stop after this long
    #[arg(long, value_name = "SECS", value_parser = positive, help_heading = "Limits")]
    timeout: Option<f64>,
    /// Stop past this many segments stored or written [default: 100000000]
    #[arg(long, value_name = "N", value_parser = count, help_heading = "Limits")]
    max_segments: Option<u64>,
    /// Stop past this much memory, such as 500M [default: 4G]
    #[arg(long, value_name = "SIZE", value_parser = memory, help_heading = "Limits")]
    max_memory: Option<u64>,
}

impl Fractint {
    pub fn selection(&self) -> FractintSelection {
        FractintSelection { system: self.system.clone(), order: self.order }
    }
}

impl CommonArgs {
    pub fn reporter(&self) -> Reporter {
        Reporter { quiet: self.quiet }
    }

    pub fn config(&self) -> crate::error::Result<RunConfig> {
        let seed = match self.seed {
            None => 0,
            Some(Seed::Fixed(seed)) => seed,
            Some(Seed::Random) => {
                let seed = std::hash::RandomState::new().hash_one(0) % 1_000_000_000;
                self.reporter().note(&format!("seed {seed}"));
                seed
            }
        };
        Ok(RunConfig {
            seed,
            overrides: self.overrides.clone(),
            libraries: self.libraries.clone(),
            options: self.options()?,
            threshold: JitThreshold(self.jit_after.or(JitThreshold::default().0).filter(|_| !self.no_jit)),
            ..RunConfig::default()
        })
    }

    pub fn options(&self) -> crate::error::Result<Options> {
        let usual = Plotting::default();
        let plotting = Plotting {
            hatch: self.hatch.unwrap_or(usual.hatch),
            tolerance: self.tolerance.unwrap_or(usual.tolerance),
            fills_strokes: self.fill_strokes,
        };
        Ok(Options {
            size: self.size,
            margin: self.margin,
            background: self.background,
            view: self.view,
            view_settings: ViewSettings {
                look: self.look,
                camera: self.camera,
                fov: self.fov,
                ..ViewSettings::default()
            },
            min_size: self.min_size.map(|size| size.0),
            paper: self.page,
            landscape: self.landscape,
            pen_width: self.pen_width,
            dpi: self.dpi,
            unit: self.unit,
            plot: self.plot,
            plotting,
            machine: self.machine.as_deref().map(GcodeProfile::named).transpose()?.map(Arc::new),
            animate: self.animate,
            show_turtle: self.show_turtle,
            ..Options::default()
        })
    }

    pub fn limits(&self) -> Limits {
        let usual = Limits::default();
        Limits {
            segments: self.max_segments.unwrap_or(usual.segments),
            memory: self.max_memory.unwrap_or(usual.memory),
            time: self.timeout.map(Duration::from_secs_f64),
        }
    }
}
