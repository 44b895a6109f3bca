//! The commands and their options.

use std::hash::BuildHasher;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::{Args, Parser, Subcommand};
use frond::{Batch, Files, Host, Input};

use super::motion_args::{MotionArgs, TimingArgs};
use super::option_args::OptionArgs;
use super::report::{self, Reporter};
use super::values::{OutputKind, Seed, assignment, count, format, memory, order, positive, seed, seeds};

const EXAMPLES: &str = "\
Examples:
  frond examples tree > tree.scm              start from a gallery script
  frond tree.scm -o tree.png -o tree.svg      draw it
  frond watch tree.scm                        redraw it in the browser on every save
  frond tree.scm -D depth=9 --seed 7          change a parameter and the random seed
  frond tree.scm --seeds 1..25 -o sheet.png   compare 25 seeds
  frond tree.scm --animate 4 -o tree.gif      animate the turtle at work
  frond bush.scm --page a4 --plot -o a4.svg   prepare a drawing for a pen plotter
  frond doc fill                              look up a name, or search for a word

Exit status: 0 success, 1 an error in the input or in writing, 2 a usage error, 3 a limit reached, 130 interrupted.";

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
    pub run: RunArgs,
}

#[derive(Subcommand)]
pub enum Command {
    /// Preview the picture in the browser, and redraw it on every save
    Watch(Box<WatchArgs>),
    /// Start a REPL, to steer the turtle one command at a time
    Repl(Box<ReplArgs>),
    /// Explain a name, or search the names, options, gallery and manual
    Doc {
        /// A name, or words to search for. With none, all the names are listed
        #[arg(value_name = "WORD", allow_hyphen_values = true)]
        words: Vec<String>,
        /// Print the whole reference as Markdown
        #[arg(long, conflicts_with = "words")]
        markdown: bool,
    },
    /// List the gallery, or print one of its scripts
    Examples {
        /// The script to print
        name: Option<String>,
    },
    /// Print the script and the options that --embed-source stored in an SVG or a PNG
    Source { file: PathBuf },
    /// Print a shell's completion script
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
pub struct RunArgs {
    /// A script, an .svg, a scene .json, a Fractint .l, or - for standard input
    #[arg(required = true)]
    pub input: Option<PathBuf>,
    /// Taken only so that it can be explained
    #[arg(hide = true)]
    pub extra: Vec<PathBuf>,
    #[command(flatten)]
    pub outputs: OutputArgs,
    /// Run every seed from A to B. An output with {seed} in its name gives a file for each, and any other a contact sheet
    #[arg(long, value_name = "A..B", value_parser = seeds, conflicts_with_all = ["seed", "frames", "sweeps", "turntable", "zoom_to", "only_frames"])]
    pub seeds: Option<RangeInclusive<u64>>,
    /// Store the script and the options in each SVG and PNG. frond source prints them
    #[arg(long)]
    pub embed_source: bool,
    /// List the systems in a Fractint file
    #[arg(long, help_heading = "Fractint files")]
    pub list: bool,
    #[command(flatten)]
    pub fractint: FractintSelection,
    #[command(flatten)]
    pub common: CommonArgs,
    #[command(flatten)]
    pub motion: MotionArgs,
}

#[derive(Args)]
pub struct WatchArgs {
    /// A script, an .svg, a scene .json or a Fractint .l
    pub input: PathBuf,
    #[command(flatten)]
    pub server: ServerArgs,
    #[command(flatten)]
    pub fractint: FractintSelection,
    #[command(flatten)]
    pub common: CommonArgs,
    #[command(flatten)]
    pub timing: TimingArgs,
}

#[derive(Args)]
pub struct ReplArgs {
    #[command(flatten)]
    pub outputs: OutputArgs,
    #[command(flatten)]
    pub server: ServerArgs,
    #[command(flatten)]
    pub common: CommonArgs,
}

#[derive(Args)]
pub struct OutputArgs {
    /// Write this file, or - for standard output. Repeatable. Images: .svg, .png, .pdf. Animation and video: .gif, .apng, .mp4, .webm. Meshes: .glb, .obj, .ply, .stl. Plotters and cutters: .gcode, .hpgl, .dxf. Scene data: .json
    #[arg(short = 'o', long = "output", value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// The format for -o -, such as svg
    #[arg(long, value_parser = format)]
    pub format: Option<OutputKind>,
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Fractint files")]
pub struct FractintSelection {
    /// The system to draw
    #[arg(long, value_name = "NAME")]
    pub system: Option<String>,
    /// How many times to rewrite it [default: as many as still look clear]
    #[arg(long, value_name = "N", allow_negative_numbers = true, value_parser = order)]
    order: Option<u64>,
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
    /// Do not compile frequently run code to machine code. The results are the same, only slower
    #[arg(long, help_heading = "Script")]
    pub no_jit: bool,
    /// For testing: compile code once it has run this often
    #[arg(long, value_name = "N", hide = true, conflicts_with = "no_jit")]
    pub jit_after: Option<u32>,
    /// Print nothing but errors and the script's own output
    #[arg(short, long, help_heading = "Script")]
    pub quiet: bool,

    #[command(flatten)]
    pub picture: OptionArgs,

    /// Stop after this many seconds
    #[arg(long, value_name = "SECS", value_parser = positive, help_heading = "Limits")]
    timeout: Option<f64>,
    /// Stop if the drawing has more line segments than this [default: 100000000]
    #[arg(long, value_name = "N", value_parser = count, help_heading = "Limits")]
    max_segments: Option<u64>,
    /// Stop if the run needs more memory than this, such as 500M [default: 4G]
    #[arg(long, value_name = "SIZE", value_parser = memory, help_heading = "Limits")]
    max_memory: Option<u64>,
    /// Sandbox the script, so that it can read and write no files
    #[arg(long, help_heading = "Limits")]
    no_files: bool,
}

impl CommonArgs {
    pub fn reporter(&self) -> Reporter {
        Reporter { quiet: self.quiet }
    }

    /// It is chosen, and announced, each time if it is random.
    pub fn seed(&self) -> u64 {
        match self.seed {
            None => 0,
            Some(Seed::Fixed(seed)) => seed,
            Some(Seed::Random) => {
                let seed = std::hash::RandomState::new().hash_one(0) % 1_000_000_000;
                self.reporter().note(&format!("seed {seed}"));
                seed
            }
        }
    }

    /// With all but the seed and the parameters.
    pub fn bare_host(&self) -> Host {
        let mut host = Host::new().measure_whole_process(true).options(self.picture.0.clone());
        host = self.libraries.iter().fold(host, |host, name| host.library(name));
        host = self.timeout.map(Duration::from_secs_f64).into_iter().fold(host, Host::timeout);
        host = self.max_segments.into_iter().fold(host, Host::max_segments);
        host = self.max_memory.into_iter().fold(host, Host::max_memory);
        if self.no_jit || self.jit_after.is_some() {
            host = host.jit_after(self.jit_after);
        }
        if self.no_files { host.files(Files::none()) } else { host }
    }

    pub fn host(&self) -> Host {
        self.overrides
            .iter()
            .fold(self.bare_host().seed(self.seed()), |host, (name, value)| host.define(name, value))
    }
}

impl OutputArgs {
    pub fn batch(&self) -> Batch {
        let batch = self.files.iter().fold(Batch::new().on_output(report::write_out), Batch::output);
        match self.format {
            Some(OutputKind::Still(format)) => batch.format(format),
            Some(OutputKind::Movie(movie)) => batch.movie(movie),
            None => batch,
        }
    }

    /// Standard output belongs to the script, unless a picture is going there.
    pub fn takes_stdout(&self) -> bool {
        self.files.iter().any(|file| file == Path::new("-"))
    }
}

impl FractintSelection {
    pub fn apply(&self, input: Input) -> Input {
        let input = self.system.iter().fold(input, |input, name| input.system(name));
        self.order.into_iter().fold(input, Input::order)
    }
}
