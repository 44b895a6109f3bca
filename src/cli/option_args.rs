//! The flags for the options of a picture, made from the library's catalog of them.

use std::path::PathBuf;

use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches};
use frond::{OptionEntry, Options};

#[derive(Clone)]
pub struct OptionArgs(pub Options);

fn flag(OptionEntry { name, heading, help, value, .. }: OptionEntry) -> Arg {
    let flag = Arg::new(name.clone()).long(name.clone()).help_heading(heading).help(help);
    let flag = match name.as_str() {
        "size" => flag.conflicts_with("page"),
        "landscape" => flag.conflicts_with("size"),
        "view" | "camera" => flag.allow_hyphen_values(true),
        "precision" => flag.allow_negative_numbers(true),
        _ => flag,
    };
    match value {
        None => flag.action(ArgAction::SetTrue),
        // A path need not be Unicode.
        Some(word) if name == "machine" => flag.value_name(word).value_parser(clap::value_parser!(PathBuf)),
        Some(word) => flag.value_name(word).value_parser(move |text: &str| {
            Options::default()
                .set(&name, text)
                .map(|_| text.to_owned())
                .map_err(|error| error.message().to_owned())
        }),
    }
}

impl Args for OptionArgs {
    fn augment_args(command: Command) -> Command {
        command.args(Options::catalog().into_iter().map(flag))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for OptionArgs {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut options =
            matches.get_one::<PathBuf>("machine").into_iter().fold(Options::default(), Options::machine);
        for OptionEntry { name, value, .. } in
            Options::catalog().iter().filter(|option| option.name != "machine")
        {
            let text = match value {
                Some(_) => matches.get_one::<String>(name).map(String::as_str),
                None => matches.get_flag(name).then_some("true"),
            };
            if let Some(text) = text {
                let refused = |error| clap::Error::raw(clap::error::ErrorKind::ValueValidation, error);
                options = options.set(name, text).map_err(refused)?;
            }
        }
        Ok(Self(options))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|given| *self = given)
    }
}
