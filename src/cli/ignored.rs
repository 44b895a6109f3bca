//! Options that would have no effect.

use super::args::{CommonArgs, OutputArgs};
use crate::error::Warning;
use crate::export::Format::{self, Dxf, Gcode, Hpgl, Json, Pdf, Png, Svg};
use crate::export::movie::Movie;
use crate::layout::Options;

/// Warns of each option that none of these outputs has a use for.
pub fn warn_of_ignored_options(
    shared: &CommonArgs,
    options: &Options,
    outputs: &OutputArgs,
    written: &[Format],
) {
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
        Warning::new(format!("{option} has no effect on {}", listed(written))).note(format!(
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
    let mut warnings: Vec<Warning> = ignored.map(warning).collect();
    if let Some((format, movie)) = outputs.format.filter(is_overruled) {
        let warning = Warning::new("--format has no effect, since an output's extension picks its format");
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
        let warning = Warning::new("--dpi adds no pixels to a picture that has no page");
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
