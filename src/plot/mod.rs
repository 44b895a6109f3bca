//! Prepares a drawing for a pen plotter. Each pass is a function from paths to paths, in page
//! coordinates.

mod dedupe;
mod hatch;
mod hide;
mod join;
mod order;
mod simplify;

use std::fmt;
use std::sync::Arc;

use glam::{DVec2, DVec3};
use rustc_hash::FxHashMap;

use crate::error::{Error, Result, counted};
use crate::layout::{Layout, Length, Mark, Page, Plotting, Shape, length_of, ring};
use crate::scene::{Builder, Color, Figure, Layer, Paint, Scene};
use hide::Screen;

/// One stroke of the pen.
#[derive(Clone, Debug)]
struct Path {
    points: Vec<DVec2>,
    /// How much of the tolerance earlier passes have used up on it.
    strayed: f64,
}

impl Path {
    fn new(points: Vec<DVec2>) -> Self {
        Self { points, strayed: 0.0 }
    }

    fn ends(&self) -> [DVec2; 2] {
        [self.points[0], self.points[self.points.len() - 1]]
    }
}

struct Pen {
    name: String,
    color: Color,
    /// Each path, with the number of screens that were painted before it.
    paths: Vec<(Path, usize)>,
}

#[derive(Clone, Copy, Default)]
struct Effort {
    ink: f64,
    travel: f64,
    lifts: usize,
}

impl Effort {
    /// Adds one pen's paths. Travel is measured between them.
    fn add<'a>(&mut self, paths: impl Iterator<Item = &'a Path>) {
        let mut at = None;
        for path in paths {
            let [start, end] = path.ends();
            self.ink += length_of(&path.points);
            self.travel += at.replace(end).map_or(0.0, |at| at.distance(start));
            self.lifts += 1;
        }
    }
}

#[derive(Default)]
pub struct Summary {
    pens: usize,
    before: Effort,
    after: Effort,
}

impl Summary {
    /// A drawing in computed colours asks for more pens than anyone has.
    pub fn warning(&self) -> Option<Error> {
        (self.pens > 24).then(|| {
            Error::input(format!("the plot needs {}, one for each colour", counted(self.pens, "pen")))
                .note("use fewer colours, or name each pen's share with with-layer")
        })
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Self { pens, before, after } = self;
        let mm = |pixels| Length(pixels).millimetres();
        write!(out, "{}: ink {:.1} → {:.1} mm, ", counted(*pens, "layer"), mm(before.ink), mm(after.ink))?;
        write!(out, "travel {:.1} → {:.1} mm, ", mm(before.travel), mm(after.travel))?;
        write!(out, "pen lifts {} → {}", before.lifts, after.lifts)
    }
}

/// The same page with no background, holding one layer of ordered strokes for each pen.
pub fn plot<'a>(layout: &Layout<'a>, plotting: Plotting) -> Result<(Layout<'a>, Summary)> {
    let (budget, tolerance) = (layout.budget, plotting.tolerance.0);
    let (pens, screens) = gather(layout, plotting)?;
    let screens = hide::Screens::new(screens);
    let (mut builder, mut summary) = (Builder::default(), Summary::default());
    for Pen { name, color, paths } in pens {
        summary.before.add(paths.iter().map(|(path, _)| path));
        let paths = screens.hide(paths, budget)?;
        let paths = dedupe::dedupe(&paths, tolerance, budget)?;
        let paths = join::join(&paths, budget)?;
        let paths = order::order(paths, tolerance, budget)?;
        let paths = simplify::simplify(paths, tolerance, budget)?;
        summary.after.add(paths.iter());
        summary.pens += usize::from(!paths.is_empty());
        let paint = Paint {
            stroke: Some(color),
            layer: Some(Arc::new(format!("{} {name}", summary.pens))),
            ..Paint::default()
        };
        for path in paths {
            let points: Vec<DVec3> =
                path.points.iter().map(|point| DVec3::new(point.x, -point.y, 0.0)).collect();
            builder.add((&paint).into(), Figure::Line { points: &points, continues: false });
        }
    }
    let mut scene = Scene::new(builder.finish());
    (scene.seed, scene.parameters) = (layout.scene.seed, layout.scene.parameters.clone());
    let mut plotted = layout.with_page_scene(scene);
    plotted.page = Page { background: Color::CLEAR, ..plotted.page };
    Ok((plotted, summary))
}

/// Sorts the marks by pen, with fills as hatching, and collects the opaque fills.
fn gather(layout: &Layout, plotting: Plotting) -> Result<(Vec<Pen>, Vec<Screen>)> {
    let paper = if layout.page.background.is_visible() { layout.page.background } else { Color::WHITE };
    let (mut pens, mut screens, mut hatches) = (Vec::<Pen>::new(), Vec::new(), 0);
    let mut numbers: FxHashMap<(Option<Layer>, Option<Color>), usize> = FxHashMap::default();
    let mut draw = |mark: Mark, color: Color, mut points: Vec<DVec2>, beneath: usize| {
        let (layer, color) = (&mark.ink.layer, color.opaque());
        let number = *numbers.entry((layer.clone(), layer.is_none().then_some(color))).or_insert_with(|| {
            let name = layer.as_deref().cloned().unwrap_or_else(|| color.to_string());
            pens.push(Pen { name, color, paths: Vec::new() });
            pens.len() - 1
        });
        points.dedup();
        points.resize(points.len().max(2), points[0]);
        match (mark.shape, pens[number].paths.last_mut()) {
            (Shape::Line { continues: true, .. }, Some((path, _))) if path.ends()[1] == points[0] => {
                path.points.extend(&points[1..])
            }
            _ => pens[number].paths.push((Path::new(points), beneath)),
        }
    };
    Layout { exact: true, ..layout.clone() }.marks(|mark| {
        let outline = match mark.shape {
            Shape::Line { points, .. } => points.to_vec(),
            Shape::Area(ring) => ring.iter().chain(ring.first()).copied().collect(),
            Shape::Circle { center, radius } => {
                let ring = ring(center, radius, (plotting.tolerance.0 / 20.0).max(1e-3));
                ring.iter().chain(ring.first()).copied().collect()
            }
            Shape::Image(_) | Shape::Speck(_) => return Ok(()),
        };
        let mut stroke = mark.ink.stroke;
        if let Some(fill) = mark.ink.fill {
            if fill.is_opaque() {
                screens.push(Screen::new(&outline, mark.ink.even_odd));
            }
            // A fill in the paper's colour only hides.
            if fill != paper {
                let lines = hatch::hatch(&outline, mark.ink.even_odd, plotting.hatch, layout.budget)?;
                hatches += lines.len() as u128;
                layout.budget.allow_segments(hatches)?;
                if lines.is_empty() || matches!(mark.shape, Shape::Circle { .. }) {
                    stroke = stroke.or(Some(fill));
                }
                lines.into_iter().for_each(|ends| draw(mark, fill, ends.to_vec(), screens.len()));
            }
        }
        if let Some(color) = stroke {
            draw(mark, color, outline, screens.len());
        }
        Ok(())
    })?;
    Ok((pens, screens))
}
