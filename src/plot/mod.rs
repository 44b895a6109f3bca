//! Prepares a drawing for a pen plotter. Each pass is a function from paths to paths, in page
//! coordinates.

mod dedupe;
mod gather;

mod index;
mod join;
mod link;
mod occlusion;
mod order;
mod pen;

use std::fmt;
use std::sync::Arc;

use glam::{DVec2, DVec3};
use rayon::prelude::*;
use smallvec::SmallVec;

pub use pen::PenLayer;

use crate::error::{Result, Warning, Warnings, counted};
use crate::geometry::{length_of, simplified};
use crate::layout::{Layout, Page};
use crate::limits::{Charge, least_share};
use crate::options::{Length, Options};
use crate::scene::{Builder, Color, Figure, Layer, ResolvedStyle, Role, Scene};
use gather::{Gathered, PenPaths};

/// A point is plotted as a line this long, since plotters' programs drop a line of no length.
const POINT: f64 = 0.02 * Length::MM;

/// One stroke of the pen.
#[derive(Clone, Debug)]
struct Path {
    /// Most passes work on single segments.
    points: SmallVec<[DVec2; 2]>,
    /// How much of the tolerance earlier passes have used up on it.
    strayed: f64,
}

impl Path {
    fn new(points: impl IntoIterator<Item = DVec2>) -> Self {
        Self { points: points.into_iter().collect(), strayed: 0.0 }
    }

    fn ends(&self) -> [DVec2; 2] {
        [self.points[0], self.points[self.points.len() - 1]]
    }
}

/// How much a pen draws and travels, for a [`PlotSummary`].
/// See [`Scene::plot`] for an example.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct PlotStats {
    /// The length of its lines, in millimetres.
    pub ink: f64,
    /// The length of its moves between them, in millimetres.
    pub travel: f64,
    /// How often it is lifted.
    pub lifts: usize,
}

impl PlotStats {
    /// Adds one pen's paths. Travel is measured between them.
    fn add<'a>(&mut self, paths: impl Iterator<Item = &'a [DVec2]>) {
        let mut at = None;
        for path in paths {
            let (start, end) = (path[0], path[path.len() - 1]);
            self.ink += Length(length_of(path)).millimetres();
            self.travel += at.replace(end).map_or(0.0, |at| Length(at.distance(start)).millimetres());
            self.lifts += 1;
        }
    }
}

/// What preparing a plot has saved. It displays as the command's line. See [`Scene::plot`] for an example.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct PlotSummary {
    /// The number of layers.
    pub pens: usize,
    /// The drawing in its own order.
    pub before: PlotStats,
    /// The plot.
    pub after: PlotStats,
}

pub struct Plot {
    pub pens: Vec<PenLayer>,
    pub summary: PlotSummary,
}

impl fmt::Display for PlotSummary {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Self { pens, before, after } = self;
        write!(out, "{}: ink {:.1} → {:.1} mm, ", counted(*pens, "layer"), before.ink, after.ink)?;
        write!(out, "travel {:.1} → {:.1} mm, ", before.travel, after.travel)?;
        write!(out, "pen lifts {} → {}", before.lifts, after.lifts)
    }
}

/// Runs every pass on each pen's paths. Formats that drive a plotter leave out the layers of notes.
pub fn plot(layout: &Layout, options: &Options, with_notes: bool, warnings: &mut Warnings) -> Result<Plot> {
    /// What the passes take.
    const BYTES_A_POINT: usize = 200;
    let budget = layout.budget;
    let Gathered { mut pens, occluders, erasing } = gather::gather(layout, options)?;
    pens.retain(|pen_paths| with_notes || !pen_paths.layer.as_ref().is_some_and(|name| pen::is_note(name)));
    let occluders = occlusion::Occluders::new(occluders);
    let (mut drawn, mut summary) = (Vec::new(), PlotSummary::default());
    for PenPaths { layer, color, paths, links, spacing } in pens {
        // Neighbouring lines of hatching must not be taken for one.
        let tolerance = options.tolerance_in_pixels().min(spacing / 3.0);
        summary.before.add(paths.iter().map(|(path, _)| &path.points[..]));
        let _charge =
            Charge::of(BYTES_A_POINT * paths.iter().map(|(path, _)| path.points.len()).sum::<usize>());
        budget.check()?;
        let paths = occluders.hide(paths, budget)?;
        let paths = dedupe::dedupe(&paths, tolerance, budget)?;
        let paths = join::join(&paths, budget)?;
        let paths = link::link(paths, occluders.untouched(links, budget)?, budget)?;
        let paths = order::order(paths, tolerance, budget)?;
        let stroke = |Path { points, strayed }: &Path| {
            budget.check().map(|()| simplified(points, (tolerance - strayed).max(1e-9)))
        };
        let strokes: Vec<Vec<DVec2>> =
            paths.par_iter().with_min_len(least_share()).map(stroke).collect::<Result<_>>()?;
        summary.after.add(strokes.iter().map(Vec::as_slice));
        if !strokes.is_empty() {
            let strokes = strokes.into_iter().map(|points| visible(points, &layout.page));
            drawn.push((layer, color, strokes.collect()));
        }
    }
    summary.pens = drawn.len();
    warn_of_pens(drawn.len(), erasing, warnings);
    Ok(Plot { summary, pens: pen::labelled(drawn) })
}

fn warn_of_pens(pens: usize, erasing: Option<Layer>, warnings: &mut Warnings) {
    /// A drawing in computed colours asks for more pens than anyone has.
    const MOST_PENS: usize = 24;
    if pens == 0 {
        let cause =
            "what has the background's colour only hides, and a machine leaves out layers that start with %";
        warnings.push(Warning::new("the plot has no lines").note(cause));
    } else if pens > MOST_PENS {
        let warning = Warning::new(format!("the plot needs {}", counted(pens, "pen")));
        warnings.push(warning.note("each layer is a pen, and so is each colour outside with-layer"));
    }
    if let Some(name) = erasing {
        let message = format!("the layer {name:?} has the background's colour, so it erases and is no pen");
        warnings.push(Warning::new(message).note("to plot it, give the picture another background"));
    }
}

/// Turns a stroke shorter than [`POINT`] into a line of that length, toward the middle of the page.
fn visible(points: Vec<DVec2>, page: &Page) -> Vec<DVec2> {
    let (start, inward) = (points[0], POINT.copysign(page.size.x / 2.0 - points[0].x));
    if points.iter().all(|point| point.distance(start) < POINT) {
        vec![start, start + DVec2::X * inward]
    } else {
        points
    }
}

/// A layer for each pen, in the page's coordinates but for the sign of y. With no width, the lines are hairlines.
pub fn strokes(pens: &[PenLayer], width: Option<f64>) -> Scene {
    let mut builder = Builder::default();
    let shared = ResolvedStyle { width, role: Role::Separate, ..ResolvedStyle::default() };
    for PenLayer { label, color, strokes, .. } in pens {
        let layer = Some(Arc::new(label.clone()));
        let style = ResolvedStyle { stroke: Some(*color), layer, ..shared.clone() };
        for stroke in strokes {
            let points: Vec<DVec3> = stroke.iter().map(|point| DVec3::new(point.x, -point.y, 0.0)).collect();
            builder.add((&style).into(), Figure::line(&points));
        }
    }
    Scene::new(builder.finish())
}

/// The same page with no background, holding the strokes.
pub fn drawn<'a>(layout: &Layout<'a>, pens: &[PenLayer]) -> Layout<'a> {
    let mut scene = strokes(pens, None);
    (scene.seed, scene.parameters) = (layout.scene.seed, layout.scene.parameters.clone());
    scene.title = layout.scene.title.clone();
    let mut plotted = layout.with_page_scene(scene);
    (plotted.page.background, plotted.page.background_gradient) = (Color::CLEAR, None);
    plotted
}
