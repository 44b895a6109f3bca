//! Warnings for options that would have no effect.

use super::targets::{Kind, Target};
use crate::error::{Warning, Warnings};
use crate::export::Format::{self, Dxf, Gcode, Glb, Json, Obj, Png, Svg};
use crate::layout::RenderSettings;
use crate::options::with_option_table;
use UsedBy::*;

/// What a run has that gives further options a use.
#[derive(Clone, Copy)]
pub struct Work {
    pub has_frames: bool,
    /// Where that is not known yet, whether it may have.
    pub has_fractals: bool,
    /// The same for reused parts.
    pub has_parts: bool,
}

/// The outputs that have a use for an option.
#[derive(Clone, Copy)]
enum UsedBy {
    All,
    Only(&'static [Format]),
    /// Every frame of an animation, and a still in these formats.
    MoviesAnd(&'static [Format]),
    /// The formats that lie on a page.
    Pages,
    /// The same, and all others with `--view`, `--min-size` or fractals, since those are measured on the page.
    PagesOrScale,
    /// The same, and meshes.
    PagesOrMeshes,
    /// The formats that are always plots, and with `--plot` all that lie on a page.
    Plots,
    /// Those that store a background, and plots, in which a shape of its colour erases.
    Background,
    /// G-code, and all plots if the profile has a bed, which then is the paper.
    GcodeOrBed,
}

macro_rules! declare_uses {
    ($($heading:literal {
        $($(#[doc = $help:literal])* $name:ident: $type:ty = $parser:ident $(($value:literal))? => $used_by:expr,)*
    })*) => {
        const USES: &[(&str, UsedBy)] = &[("embed_source", Only(&[Svg, Png])), $($((stringify!($name), $used_by),)*)*];
    };
}

with_option_table!(declare_uses);

impl UsedBy {
    /// `None` if any output has a use for it.
    fn formats(
        self,
        settings: &RenderSettings,
        Work { has_frames, has_fractals, .. }: Work,
    ) -> Option<Vec<Format>> {
        let options = &settings.options;
        let plots = if options.plot { Format::PAGES } else { Format::PLOTS };
        Some(match self {
            All => return None,
            MoviesAnd(_) if has_frames => return None,
            PagesOrScale | PagesOrMeshes
                if has_fractals || options.view.is_some() || options.min_size.is_some() =>
            {
                return None;
            }
            Only(formats) | MoviesAnd(formats) => formats.to_vec(),
            Pages | PagesOrScale => Format::PAGES.to_vec(),
            PagesOrMeshes => [Format::PAGES, Format::MESHES].concat(),
            Plots => plots.to_vec(),
            Background => {
                [Format::PICTURES, &[Json], Format::PLOTS, options.plot.then_some(Dxf).as_slice()].concat()
            }
            GcodeOrBed if settings.bed().is_some() => plots.to_vec(),
            GcodeOrBed => vec![Gcode],
        })
    }
}

/// A warning for each option that none of the `written` formats has a use for. `named` are the outputs that were asked for,
/// and `kind` is for those whose names do not tell theirs.
pub fn warnings(
    named: &[Target],
    kind: Option<Kind>,
    settings: &RenderSettings,
    written: &[Format],
    work: Work,
) -> Warnings {
    let mut warnings = Warnings::default();
    if written.is_empty() {
        return warnings;
    }
    let are_set = [settings.source.is_some()].into_iter().chain(settings.options.are_set());
    for (&(name, used_by), is_set) in USES.iter().zip(are_set) {
        let flag = format!("--{}", name.replace('_', "-"));
        if is_set
            && let Some(formats) = used_by.formats(settings, work)
            && !formats.iter().any(|format| written.contains(format))
        {
            let also = match used_by {
                MoviesAnd(_) => "animations, and for ",
                _ if formats == Format::PLOTS => "--plot, and for ",
                _ => "",
            };
            let warning = Warning::new(format!("{flag} has no effect on {}", listed(written)));
            warnings.push(warning.note(format!("it is for {also}{}", listed(&formats))));
        }
    }
    if let Some(kind @ Kind { format, movie }) = kind {
        let is_other_movie = !named.is_empty() && named.iter().all(|target| target.movie != movie);
        if is_other_movie || !written.contains(&format) {
            let warning =
                Warning::new("--format has no effect, since an output's extension picks its format");
            let extension = kind.extension();
            warnings.push(warning.note(format!("end the name with .{extension}")));
        }
    }
    let options = &settings.options;
    let is_on_paper = options.page.is_some() || options.unit.is_some() || options.plot || options.landscape;
    if options.dpi.is_some() && !is_on_paper && options.size.is_none() && written.contains(&Png) {
        let warning = Warning::new("--dpi adds no pixels to a picture that has no page");
        warnings.push(warning.note("add --page a4, or give the pixels with --size"));
    }
    let is_all_meshes = written.iter().all(|format| Format::MESHES.contains(format));
    if options.min_size.is_some() && is_all_meshes && !work.has_fractals && !work.has_parts {
        let warning =
            Warning::new("--min-size has no effect on a drawing with no fractal and no reused part");
        warnings.push(warning.note(if options.skeleton {
            "with --skeleton, a part that draws steps is not reused; --mesh-detail low makes a coarser mesh"
        } else {
            "--mesh-detail low makes a coarser mesh"
        }));
    }
    warnings
}

fn listed(formats: &[Format]) -> String {
    let mut names: Vec<String> = formats.iter().map(|format| format!(".{}", format.extension())).collect();
    names.dedup();
    match names.split_last() {
        Some((last, others)) if !others.is_empty() => format!("{} or {last} files", others.join(", ")),
        _ => format!("{} files", names.concat()),
    }
}
