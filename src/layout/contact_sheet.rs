//! Contact sheets: many scenes side by side, each with its number beneath it.

use std::sync::Arc;

use glam::{DAffine2, DVec2, DVec3};

use super::{Image, Layout, Mark, Marks, Medium, PageStyle, RenderSettings, Shape, upright_rect};
use crate::error::Result;
use crate::geometry::{ContourList, Contours, Rect};
use crate::limits::Budget;
use crate::options::{Options, Size};
use crate::scene::{Builder, Color, Disc, Figure, GroupId, Look, ResolvedStyle, Role, Scene};

/// Each digit as one stroke on a grid 2 wide and 4 high, y down. Strokes need no font, and plot.
const DIGITS: [&str; 10] = [
    "0020240400",
    "011014",
    "002022020424",
    "00202202222404",
    "0002222024",
    "200002222404",
    "200004242202",
    "002014",
    "02002024040222",
    "220200202404",
];

pub struct ContactSheet {
    columns: usize,
    rows: usize,
    builder: Builder,
    placed: usize,
    insets: Vec<Arc<Image>>,
}

/// One scene, laid out for a sheet.
pub enum SheetCell {
    /// With their background.
    Marks(Marks, PageStyle),
    Pixels(Vec<[u8; 4]>),
}

impl ContactSheet {
    const CELL: f64 = 240.0;
    const GAP: f64 = 12.0;
    const LABEL: f64 = 26.0;

    pub fn new(cells: usize) -> Self {
        let columns = (cells as f64).sqrt().ceil().max(1.0) as usize;
        Self {
            columns,
            rows: cells.div_ceil(columns),
            builder: Builder::default(),
            placed: 0,
            insets: Vec::new(),
        }
    }

    pub fn cell_settings(settings: &RenderSettings) -> RenderSettings {
        let Options { background, view, look, camera, fov, min_size, show_turtle, .. } = settings.options;
        let size = Some(Size { width: Self::CELL as u32, height: Some(Self::CELL as u32) });
        let min_size = min_size.or(Some(0.25));
        RenderSettings {
            options: Options {
                size,
                background,
                view,
                look,
                camera,
                fov,
                min_size,
                show_turtle,
                ..Options::default()
            },
            animation_bounds: settings.animation_bounds,
            draw_progress: settings.draw_progress,
            ..RenderSettings::default()
        }
    }

    pub fn cell(scene: &Scene, settings: &RenderSettings, budget: &Budget) -> Result<SheetCell> {
        let layout = Layout::new(scene, &Self::cell_settings(settings), budget)?.for_medium(Medium::Inset);
        layout.check_count()?;
        let is_ink = settings.options.view_settings(scene).look() == Look::Ink;
        let layout = if is_ink { layout.hidden_line_marks()?.for_medium(Medium::Inset) } else { layout };
        Ok(SheetCell::Marks(layout.all_marks()?, layout.page.background_style()))
    }

    pub fn add(&mut self, cell: SheetCell, number: u64) {
        let place = DVec2::new((self.placed % self.columns) as f64, (self.placed / self.columns) as f64);
        let origin = place * Self::pitch() + Self::GAP;
        self.placed += 1;
        match cell {
            SheetCell::Marks(marks, background) => self.add_marks(origin, &marks, &background),
            SheetCell::Pixels(pixels) => {
                let rect = Rect::bounding(
                    &[origin, origin + Self::CELL].map(|corner| corner * DVec2::new(1.0, -1.0)),
                );
                self.insets.push(Arc::new(Image {
                    rect,
                    columns: Self::CELL as usize,
                    cells: pixels.into_iter().map(Color::from_bytes).collect(),
                }));
            }
        }
        self.add_label(origin, number);
    }

    fn add_marks(&mut self, origin: DVec2, marks: &Marks, background: &PageStyle) {
        let corners = Rect::from_size(DVec2::splat(Self::CELL)).corners();
        let paper = Mark { style: background, shape: Shape::Area(Contours::one(&corners)), order: 0 };
        let is_white = background.fill == Some(Color::WHITE) && background.gradient.is_none();
        let onto_sheet = DAffine2::from_scale(DVec2::new(1.0, -1.0)) * DAffine2::from_translation(origin);
        for Mark { style: ink, shape, .. } in (!is_white).then_some(paper).into_iter().chain(marks.iter()) {
            let PageStyle { stroke, width, stroke_style, fill, gradient, even_odd, layer, .. } = ink.clone();
            let (width, role) = (Some(width), Role::Plain);
            let gradient = gradient.map(|gradient| Arc::new(gradient.in_plane(onto_sheet)));
            let style = ResolvedStyle {
                node: None,
                stroke,
                width,
                stroke_style,
                fill,
                gradient,
                even_odd,
                role,
                layer,
                group: GroupId::ROOT,
            };
            self.put(origin, &style, shape);
        }
    }

    fn add_label(&mut self, origin: DVec2, number: u64) {
        let label = number.to_string();
        let pen = ResolvedStyle {
            stroke: Some(Color::from_bytes([70, 70, 70, 255])),
            width: Some(1.5),
            ..ResolvedStyle::default()
        };
        for (index, digit) in label.bytes().enumerate() {
            let corner = DVec2::new(
                (Self::CELL - label.len() as f64 * 10.0) / 2.0 + index as f64 * 10.0,
                Self::CELL + 8.0,
            );
            let pairs = DIGITS[usize::from(digit - b'0')].as_bytes().chunks(2);
            let points: Vec<DVec2> =
                pairs.map(|xy| DVec2::new((xy[0] - b'0').into(), (xy[1] - b'0').into()) * 3.0).collect();
            self.put(origin + corner, &pen, Shape::Line { runs: Contours::one(&points), continues: false });
        }
    }

    /// The sheet as a scene, with the settings that show it at its natural size.
    pub fn finish(self, settings: &RenderSettings) -> (Scene, RenderSettings) {
        let size = DVec2::new(self.columns as f64, self.rows as f64) * Self::pitch() + Self::GAP;
        let mut scene = Scene::new(self.builder.finish());
        scene.canvas = Some(upright_rect(size));
        // These options have had their effect on each cell.
        let settings = settings.with_options(|options| {
            options.background = options.background.filter(|color| !color.is_visible());
            (options.unit, options.view, options.look, options.camera, options.fov) = Default::default();
        });
        (scene, RenderSettings { natural_width: Some(size.x as u32), insets: self.insets, ..settings })
    }

    fn pitch() -> DVec2 {
        DVec2::new(Self::CELL + Self::GAP, Self::CELL + Self::LABEL)
    }

    fn put(&mut self, origin: DVec2, style: &ResolvedStyle, shape: Shape) {
        let world = |point: DVec2| DVec3::new(origin.x + point.x, -origin.y - point.y, 0.0);
        let all = |contours: Contours| ContourList::mapped(contours, world);
        match shape {
            Shape::Line { runs, .. } => {
                self.builder.add(style.into(), Figure::Line { runs: all(runs).view(), continues: false })
            }
            Shape::Area(rings) => self.builder.add(style.into(), Figure::Area(all(rings).view())),
            Shape::Circle { center, radius } => {
                self.builder.add(style.into(), Figure::Circle(Disc::flat(world(center), radius)))
            }
            Shape::Image(_) | Shape::Impostor(_) => {}
        }
    }
}
