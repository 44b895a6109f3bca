//! Calls that people try.

use std::ffi::OsString;
use std::path::Path;

use clap::error::{ContextKind, ContextValue, ErrorKind};
use clap::{CommandFactory, FromArgMatches};
use frond::{Error, Format, Movie};

use super::args::{Cli, RunArgs};
use super::gallery;
use super::raw_args::{self, Flag};
use super::{Result, usage};

fn commands() -> Vec<String> {
    Cli::command().get_subcommands().map(|command| command.get_name().to_owned()).collect()
}

/// Reads the process's arguments, or ends it with clap's message and perhaps a better tip.
pub fn parse() -> (Cli, Vec<Flag>) {
    let mut command = Cli::command();
    let matches = command.try_get_matches_from_mut(arguments());
    let read = matches
        .and_then(|matches| Ok((Cli::from_arg_matches(&matches)?, raw_args::flags(&command, &matches))));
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
                "a shell needs quotes around a #: '#000000'".to_owned()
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
pub fn check_input(args: &RunArgs) -> Result<()> {
    let Some(input) = args.input.as_deref() else { return Ok(()) };
    if args.extra.is_empty() && (input == Path::new("-") || input.exists()) {
        return Ok(());
    }
    let (first, commands) = (input.to_string_lossy(), commands());
    let near_command =
        usage("").suggest(&first, commands.iter().map(String::as_str)).diagnostic().hints.pop();
    let near_command = near_command.map(|hint| hint.replacen("mean ", "mean frond ", 1));
    let Some(extra) = args.extra.first() else {
        let hint = meant_input(&first).or(near_command);
        let missing = |cause| hint.into_iter().fold(Error::file("read", input, &cause), Error::note);
        return input.metadata().map(drop).map_err(missing);
    };
    let second = extra.to_string_lossy();
    if !input.exists() && first.chars().all(char::is_alphabetic) {
        let cure = if extra.is_file() {
            format!("the script's name is enough: frond {second}")
        } else {
            "to steer the turtle, use frond repl; frond help lists the commands".to_owned()
        };
        return Err(usage(format!("there is no command {first}")).note(near_command.unwrap_or(cure)));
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
    Err(usage(format!("there can be only one input, and {second} would be a second")).note(cure))
}

fn meant_input(name: &str) -> Option<String> {
    let longer = [".scm", ".txt", ".rkt"].map(|ending| format!("{name}{ending}"));
    let stem = name.trim_end_matches(".scm");
    Some(if let Some(file) = longer.iter().find(|file| Path::new(file).is_file()) {
        format!("did you mean {file}?")
    } else if gallery::examples(Some(stem)).is_ok() {
        format!("the gallery has it: frond examples {stem} > {stem}.scm")
    } else if name.starts_with('(') {
        "code goes in a file, or to frond repl".to_owned()
    } else if name == "version" {
        "did you mean frond --version?".to_owned()
    } else {
        return None;
    })
}
