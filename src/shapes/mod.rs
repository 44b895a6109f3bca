//! A scene's geometry as plain data: its shapes, their styles and groups, its reused parts, and its skeleton.
//!
//! Points are `[x, y, z]` in turtle units, with y up. Colours are red, green, blue and alpha, in sRGB.
//!
//! ```
//! use frond::shapes::Figure;
//!
//! let scene = frond::Host::new().run_str("(pen-color \"red\") (with-group \"stem\" (forward 2))")?;
//! let shapes = scene.shapes()?;
//! assert_eq!(shapes[0].figure, Figure::Line(vec![[0.0, 0.0, 0.0], [2.0, 0.0, 0.0]]));
//! assert_eq!(shapes[0].style.stroke, Some([255, 0, 0, 255]));
//! assert_eq!(shapes[0].group.as_ref().map(|group| group.name.as_str()), Some("stem"));
//! # Ok::<(), frond::Error>(())
//! ```

mod walk;

use std::sync::Arc;

pub use walk::Part;

use crate::value::Value;

/// A point, or a direction.
pub type Point = [f64; 3];

/// Red, green, blue and alpha.
pub type Color = [u8; 4];

/// One thing that is painted.
///
/// ```
/// let shape = frond::Host::new().run_str(r#"(with-group "bud" (dot 2))"#)?.shapes()?.remove(0);
/// assert!(shape.group.is_some() && shape.node.is_none());
/// # Ok::<(), frond::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Shape {
    /// Where it is.
    pub figure: Figure,
    /// How it is painted. A [`Figure::Part`] has none of its own, so its style paints nothing.
    pub style: Style,
    /// The innermost group or text that it belongs to.
    pub group: Option<Arc<Group>>,
    /// The index of the [`Node`] that carries it, if the scene has a skeleton.
    pub node: Option<usize>,
}

/// The geometry of a [`Shape`].
///
/// ```
/// let shape = frond::Host::new().run_str(r#"(dot 2)"#)?.shapes()?.remove(0);
/// assert!(matches!(shape.figure, frond::shapes::Figure::Dot { radius: 1.0, .. }));
/// # Ok::<(), frond::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Figure {
    /// Straight steps from point to point. A curve comes as many short ones.
    Line(Vec<Point>),
    /// Closed rings, whose last points join their first. Inner ones may be holes, by the style's fill rule.
    Polygon(Vec<Vec<Point>>),
    /// A circle in its plane.
    #[non_exhaustive]
    Circle {
        /// Its centre.
        center: Point,
        /// Its radius.
        radius: f64,
        /// At right angles to its plane, and of length 1.
        normal: Point,
    },
    /// A dot, which in 3D is a ball.
    #[non_exhaustive]
    Dot {
        /// Its centre.
        center: Point,
        /// Its radius.
        radius: f64,
    },
    /// A flat stroke whose width changes. In 3D, such a stroke comes as short lines.
    #[non_exhaustive]
    Taper {
        /// The runs along its middle, with the width at each point.
        spine: Vec<Vec<(Point, f64)>>,
        /// The rings of the area that it covers.
        outline: Vec<Vec<Point>>,
    },
    /// A placement of a reused part. Only [`Scene::parts`](crate::Scene::parts) and [`Part::shapes`] give these.
    Part(Box<Part>),
}

/// How a [`Shape`] is painted.
///
/// ```
/// let shape = frond::Host::new().run_str(r#"(pen-width 3) (forward 1)"#)?.shapes()?.remove(0);
/// assert_eq!((shape.style.width, shape.style.fill), (Some(3.0), None));
/// # Ok::<(), frond::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Style {
    /// The colour of its line, if it has one.
    pub stroke: Option<Color>,
    /// The line's width. `None` is a hairline. A line of width 0 is not painted: it is the path that a plotter takes in
    /// place of the polygon before it. A taper has its greatest width.
    pub width: Option<f64>,
    /// The shape of the line's ends.
    pub cap: Cap,
    /// The shape of its corners.
    pub join: Join,
    /// The colour of its inside, if it has one. Of a gradient, its average.
    pub fill: Option<Color>,
    /// The gradient of its inside.
    pub gradient: Option<Box<Gradient>>,
    /// Whether the fill rule is even-odd, rather than non-zero.
    pub is_even_odd: bool,
    /// Its `with-layer`.
    pub layer: Option<Arc<String>>,
}

/// The shape of a line's ends, as in SVG.
///
/// ```
/// let shape = frond::Host::new().run_str(r#"(pen-width 1) (pen-cap 'butt) (forward 1)"#)?.shapes()?.remove(0);
/// assert_eq!(shape.style.cap, frond::shapes::Cap::Butt);
/// # Ok::<(), frond::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cap {
    /// A half circle.
    #[default]
    Round,
    /// Flat, at the end.
    Butt,
    /// Flat, half a width past the end.
    Square,
}

/// The shape of a line's corners, as in SVG.
///
/// ```
/// let shape = frond::Host::new().run_str(r#"(pen-width 1) (pen-join 'bevel) (forward 1)"#)?.shapes()?.remove(0);
/// assert_eq!(shape.style.join, frond::shapes::Join::Bevel);
/// # Ok::<(), frond::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Join {
    /// An arc.
    #[default]
    Round,
    /// Pointed, unless the point would be longer than this many widths.
    Miter(f64),
    /// Cut off.
    Bevel,
}

/// A gradient. Its own point (u, v) lies at `origin + u * axes[0] + v * axes[1]`.
///
/// ```
/// let shape = frond::Host::new().run_str(r#"(with-fill (linear-gradient 2 '("red" "blue")) (rectangle 2 1))"#)?.shapes()?.remove(0);
/// assert_eq!(shape.style.gradient.unwrap().stops, [(0.0, [255, 0, 0, 255]), (1.0, [0, 0, 255, 255])]);
/// # Ok::<(), frond::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Gradient {
    /// `None` if it is linear, from u = 0 to u = 1. A radial one runs from this point of its own out to the unit circle.
    pub focus: Option<[f64; 2]>,
    /// Its own origin.
    pub origin: Point,
    /// Its own axes.
    pub axes: [Point; 2],
    /// Positions from 0 to 1 in order, with their colours.
    pub stops: Vec<(f64, Color)>,
}

/// A `with-group`, a call under [`Grouping::Calls`](crate::Grouping), or a text. The shapes of one group share one `Arc`.
///
/// ```
/// let shape = frond::Host::new().run_str(r#"(with-group "plant" (with-group "leaf" (dot 1)))"#)?.shapes()?.remove(0);
/// let leaf = shape.group.unwrap();
/// assert_eq!([&leaf.name, &leaf.parent.as_ref().unwrap().name], ["leaf", "plant"]);
/// # Ok::<(), frond::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Group {
    /// Tells it from the other groups of the same walk, which may have the same name.
    pub id: usize,
    /// Its name, or the words of a text.
    pub name: String,
    /// Whether it is a text, and its shapes are the letters.
    pub is_text: bool,
    /// Its `#:data`: numbers, strings and booleans by their keys.
    pub data: Vec<(String, Value)>,
    /// The group round it.
    pub parent: Option<Arc<Group>>,
}

/// A point of a skeleton: the end of one of the turtle's steps, or a root. See [`Scene::skeleton`](crate::Scene::skeleton)
/// for an example.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Node {
    /// Where it is.
    pub point: Point,
    /// The index of the node at which its step began, which is an earlier one. A root has none.
    pub parent: Option<usize>,
    /// Half the width of that step. A hairline has 0.
    pub radius: f64,
    /// How many branches lie between it and the trunk.
    pub depth: u32,
}
