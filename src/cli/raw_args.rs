//! The options as they were typed, so that they can be shown or stored as a command.

use clap::parser::ValueSource;
use clap::{ArgMatches, Command};

/// A flag, and its value if it takes one.
pub type Flag = (String, Option<String>);

/// Those of the subcommand, if there is one, in the order of the help.
pub fn flags(command: &Command, matches: &ArgMatches) -> Vec<Flag> {
    if let Some((inner, matches)) =
        matches.subcommand().and_then(|(name, matches)| Some((command.find_subcommand(name)?, matches)))
    {
        return flags(inner, matches);
    }
    let is_typed = |id: &str| {
        matches.ids().any(|known| known == id) && matches.value_source(id) == Some(ValueSource::CommandLine)
    };
    let mut found = Vec::new();
    for option in command.get_arguments().filter(|option| is_typed(option.get_id().as_str())) {
        let long = option.get_long().map(|name| format!("--{name}"));
        let Some(flag) = long.or(option.get_short().map(|letter| format!("-{letter}"))) else { continue };
        let values = matches.get_raw(option.get_id().as_str()).into_iter().flatten();
        found.extend(values.map(|value| {
            (flag.clone(), option.get_action().takes_values().then(|| value.to_string_lossy().into_owned()))
        }));
    }
    found
}

/// The words of one flag. A value that looks like a flag is joined to its own.
pub fn words((flag, value): &Flag) -> Vec<String> {
    match value {
        Some(value) if value.starts_with('-') => vec![format!("{flag}={value}")],
        _ => [flag].into_iter().chain(value).cloned().collect(),
    }
}
