//! `frond examples`.

use frond::Input;

use super::{Result, advised, usage};

macro_rules! gallery {
    ($($file:literal)*) => { &[$(($file, include_str!(concat!("../../scripts/", $file)))),*] };
}

/// Pieces to frame, and then the others in the order in which they teach. Each opens with a line on what it shows.
const GALLERY: &[(&str, &str)] = gallery!(
    "wind.scm" "willow.scm" "oak.scm" "growth.scm" "posy.scm" "endless.scm"
    "poster.scm" "lily.scm" "coral.scm" "veins.scm" "mandala.scm" "island.scm" "ampersand.scm" "sunrise.scm"
    "truchet.scm" "stipple.scm" "sunflower.scm" "meadow.scm" "topiary.scm" "engraving.scm" "barnsley.scm" "balloons.scm"
    "herbarium.scm"
    "square.scm" "spirals.scm" "snowflake.scm" "branch.scm" "branch-of-branches.scm" "tree.scm" "fern.scm"
    "koch-curve.scm" "koch-snowflake.scm" "koch-island.scm" "dragon.scm" "sierpinski.scm" "hilbert.scm"
    "hilbert-3d.scm" "kolam.scm" "grass.scm" "bush.scm" "plant.scm" "stochastic-plant.scm" "hogeweg.scm"
    "tree-3d.scm" "leafy-plant.scm" "crocus.scm" "square-limit.scm" "course-koch.scm" "logo-rosette.scm" "two-pens.scm"
    "imported-leaf.scm" "leaf.svg" "curves.l"
);

fn stem(file: &'static str) -> &'static str {
    file.trim_end_matches(".scm")
}

/// The name of each script, and the line on what it shows.
pub fn scripts() -> impl Iterator<Item = (&'static str, &'static str)> {
    let scripts = GALLERY.iter().filter(|(file, _)| file.ends_with(".scm"));
    scripts.filter_map(|(file, text)| Some((stem(file), text.lines().next()?.strip_prefix("; ")?)))
}

pub fn examples(name: Option<&str>) -> Result<String> {
    let Some(name) = name else {
        let lines: String = scripts().map(|(name, subject)| format!("{name:20}{subject}\n")).collect();
        return Ok(lines + "\nTo try one: frond examples tree > tree.scm && frond tree.scm -o tree.png\n");
    };
    let found = GALLERY.iter().find(|(file, _)| name == *file || name == stem(file));
    found.map(|(_, text)| Input::script(name, *text).text().to_owned()).ok_or_else(|| {
        let error = usage(format!("there is no example named {name}"));
        advised(error, name, GALLERY.iter().map(|(file, _)| stem(file)), "frond examples")
    })
}
