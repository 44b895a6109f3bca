//! Calls that people try, and options that would have no effect.

use std::ffi::OsString;
use std::path::Path;

use clap::error::{ContextKind, ContextValue, ErrorKind};
use clap::{CommandFactory, FromArgMatches};

use super::args::{Cli, Outputs, Run, Shared};
use super::docs;
use super::typed::{self, Flag};
use crate::error::{Error, Result, nearest};
use crate::export::Format::{self, Dxf, Gcode, Hpgl, Json, Pdf, Png, Svg};
use crate::export::movie::Movie;
use crate::layout::Options;

fn commands() -> Vec<String> {
    Cli::command().get_subcommands().map(|command| command.get_name().to_owned()).collect()
}

/// Reads the process's arguments, or ends it with clap's message and perhaps a better tip.
pub fn parse() -> (Cli, Vec<Flag>) {
    let mut command = Cli::command();
    let matches = command.try_get_matches_from_mut(arguments());
    let read =
        matches.and_then(|matches| Ok((Cli::from_arg_matches(&matches)?, typed::flags(&command, &matches))));
    read.unwrap_or_else(|mut error| {
        let option = error.get(ContextKind::InvalidArg).map(ContextValue::to_string).unwrap_or_default();
        let tip = match (error.kind(), option.strip_prefix("--")) {
            (ErrorKind::UnknownArgument, Some(name))
                if Format::named(name).is_ok() || Movie::named(name).is_some() =>
            {
                error.remove(ContextKind::SuggestedArg);
                format!("the output's name picks the format: -o picture.{name}")
            }
            (ErrorKind::UnknownArgument, Some(name)) if error.get(ContextKind::SuggestedArg).is_none() => {
                format!("a script's parameter is set with -D {name}=VALUE")
            }
            (ErrorKind::InvalidValue, Some("background <COLOR>")) => {
                "a shell needs quotes round a #: '#000000'".to_owned()
            }
            _ => error.exit(),
        };
        error.insert(ContextKind::Suggested, ContextValue::StyledStrs(vec![tip.into()]));
        error.exit()
    })
}

/// The process's arguments, with `help`, `help COMMAND` and `help NAME` put as Frond has them.
fn arguments() -> Vec<OsString> {
    let mut words: Vec<OsString> = std::env::args_os().collect();
    // A script may be named like this command.
    if words.get(1).is_some_and(|word| word == "source")
        && Path::new("source").is_file()
        && words.get(2).is_none_or(|word| word.as_encoded_bytes().starts_with(b"-"))
    {
        words[1] = "./source".into();
    }
    if words.get(1).is_some_and(|word| word == "help") && !Path::new("help").is_file() {
        match words.get(2) {
            Some(word) if commands().iter().any(|command| word == &command[..]) => {
                words.remove(1);
                words.push("--help".into());
            }
            Some(_) => words[1] = "doc".into(),
            None => words[1] = "--help".into(),
        }
    }
    words
}

/// Explains an input that is not there, or a second word where there should be one.
pub fn check_input(args: &Run) -> Result<()> {
    let Some(input) = args.input.as_deref() else { return Ok(()) };
    if args.extra.is_empty() && (input == Path::new("-") || input.exists()) {
        return Ok(());
    }
    let (first, commands) = (input.to_string_lossy(), commands());
    let near_command = nearest(&first, commands.iter().map(String::as_str))
        .map(|near| format!("did you mean frond {near}?"));
    let Some(extra) = args.extra.first() else {
        let missing =
            |cause| Error::file("read", input, &cause).maybe_note(meant_input(&first).or(near_command));
        return input.metadata().map(drop).map_err(missing);
    };
    let second = extra.to_string_lossy();
    if !input.exists() && first.chars().all(char::is_alphabetic) {
        let cure = if extra.is_file() {
            format!("the script's name is enough: frond {second}")
        } else {
            "to steer the turtle, use frond repl; frond help lists the commands".to_owned()
        };
        return Err(Error::usage(format!("there is no command {first}")).note(near_command.unwrap_or(cure)));
    }
    let cure = if Format::of(extra).is_ok() {
        format!("an output goes after -o: frond {first} -o {second}")
    } else if commands.iter().any(|command| *command == second) {
        format!("the command comes first: frond {second} {first}")
    } else if second.contains('=') {
        format!("a parameter is set with -D {second}")
    } else if second.parse::<f64>().is_ok() {
        "an option's value has no spaces in it, as in --size 800x600".to_owned()
    } else {
        "run Frond once for each; a name with spaces in it needs quotes".to_owned()
    };
    Err(Error::usage(format!("there can be only one input, and {second} would be a second")).note(cure))
}

fn meant_input(name: &str) -> Option<String> {
    let longer = [".scm", ".txt", ".rkt"].map(|ending| format!("{name}{ending}"));
    let stem = name.trim_end_matches(".scm");
    Some(if let Some(file) = longer.iter().find(|file| Path::new(file).is_file()) {
        format!("did you mean {file}?")
    } else if docs::examples(Some(stem)).is_ok() {
        format!("the gallery has it: frond examples {stem} > {stem}.scm")
    } else if name.starts_with('(') {
        "code goes in a file, or to frond repl".to_owned()
    } else if name == "version" {
        "did you mean frond --version?".to_owned()
    } else {
        return None;
    })
}

/// Warns of each option that none of these outputs has a use for.
pub fn warn_of_ignored_options(shared: &Shared, options: &Options, outputs: &Outputs, written: &[Format]) {
    const PAGES: &[Format] = Format::PAGES;
    if written.is_empty() {
        return;
    }
    let has_bed = options.machine.as_ref().is_some_and(|machine| machine.bed().is_some());
    let plots = if options.plot { PAGES } else { Format::PLOTS };
    let backed =
        [&[Svg, Png, Pdf, Json][..], if options.plot { &[Gcode, Hpgl, Dxf] } else { Format::PLOTS }].concat();
    // A view or a least size is measured on the page, also for other formats.
    let page_matters = options.view.is_some() || options.min_size.is_some();
    let uses: [(&str, bool, &[Format]); 19] = [
        ("--embed-source", options.source.is_some(), &[Svg, Png]),
        ("--animate", options.animate.is_some(), &[Svg]),
        ("--dpi", options.dpi.is_some(), &[Png]),
        ("--plot", options.plot, PAGES),
        ("--hatch", shared.hatch.is_some(), plots),
        ("--tolerance", shared.tolerance.is_some(), plots),
        ("--fill-strokes", options.plotting.fills_strokes, plots),
        ("--machine", options.machine.is_some(), if has_bed { plots } else { &[Gcode] }),
        ("--unit", options.unit.is_some() && !page_matters, PAGES),
        ("--show-turtle", options.show_turtle, PAGES),
        ("--pen-width", options.pen_width.is_some(), PAGES),
        ("--background", options.background.is_some(), &backed),
        ("--size", options.size.is_some() && !page_matters, PAGES),
        ("--margin", options.margin.is_some() && !page_matters, PAGES),
        ("--page", shared.page.is_some() && !page_matters, PAGES),
        ("--landscape", options.landscape && !page_matters, PAGES),
        ("--look", shared.look.is_some(), PAGES),
        ("--fov", shared.fov.is_some() && !page_matters, PAGES),
        ("--camera", shared.camera.is_some() && !page_matters, PAGES),
    ];
    let ignored = uses
        .into_iter()
        .filter(|(_, is_given, formats)| *is_given && !formats.iter().any(|format| written.contains(format)));
    let warning = |(option, _, formats): (&str, bool, &[Format])| {
        Error::usage(format!("{option} has no effect on {}", listed(written))).note(format!(
            "it is for {}{}",
            match option {
                "--animate" => "movies, and for ",
                _ if formats == Format::PLOTS => "--plot, and for ",
                _ => "",
            },
            listed(formats)
        ))
    };
    let targets = outputs.targets().unwrap_or_default();
    let is_overruled = |&(format, movie): &(Format, Option<Movie>)| {
        !written.contains(&format)
            || (!targets.is_empty() && targets.iter().all(|target| target.movie != movie))
    };
    let mut warnings: Vec<Error> = ignored.map(warning).collect();
    if let Some((format, movie)) = outputs.format.filter(is_overruled) {
        let warning = Error::usage("--format has no effect, since an output's extension picks its format");
        warnings.push(
            warning
                .note(format!("end the name with .{}", movie.map_or(format.extension(), Movie::extension))),
        );
    }
    let has_pixels = options.paper.is_some()
        || options.size.is_some()
        || options.unit.is_some()
        || options.plot
        || options.landscape;
    if options.dpi.is_some() && !has_pixels && written.contains(&Png) {
        let warning = Error::usage("--dpi adds no pixels to a picture that has no page");
        warnings.push(warning.note("add --page a4, or give the pixels with --size"));
    }
    warnings.iter().for_each(|warning| shared.reporter().warn(warning));
}

fn listed(formats: &[Format]) -> String {
    let mut names: Vec<String> = formats.iter().map(|format| format!(".{}", format.extension())).collect();
    names.dedup();
    match names.split_last() {
        Some((last, others)) if !others.is_empty() => format!("{} or {last} files", others.join(", ")),
        _ => format!("{} files", names.concat()),
    }
}
