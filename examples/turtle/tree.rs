//! The drawing.

use frond::{Color, Error, Host, Scene, Turtle};

pub fn draw() -> Result<Scene, Error> {
    let mut turtle = Host::new().seed(3).turtle();
    // It is stored once, however often it is stamped.
    let leaf = turtle.with_scene(|turtle| turtle.with_copy(leaf))?;

    turtle.background("#fbf7ee")?;
    turtle.pen_color("#4a3426")?;
    turtle.left(90.0)?;
    branch(&mut turtle, 9, &leaf)?;
    turtle.take_scene()
}

fn leaf(turtle: &mut Turtle) -> Result<(), Error> {
    turtle.pen_color(Color::oklch(0.62, 0.15, 140.0)?.with_alpha(0.75)?)?;
    turtle.right(35.0)?;
    turtle.filled(|turtle| {
        turtle.arc(1.6, 70.0)?;
        turtle.left(110.0)?;
        turtle.arc(1.6, 70.0)
    })
}

fn branch(turtle: &mut Turtle, depth: u32, leaf: &Scene) -> Result<(), Error> {
    turtle.pen_width(0.02 * f64::from(depth + 1))?;
    let bend = turtle.random_normal(0.0, 12.0);
    turtle.curve([0.4, 0.0], [0.7, 0.0], [1.0, bend / 100.0])?;
    if depth == 0 {
        return turtle.draw_scene(leaf);
    }
    for side in [1.0, -1.0] {
        let (scale, angle) = (turtle.random_between(0.72, 0.88), turtle.random_between(12.0, 34.0));
        turtle.with_scale(scale, |turtle| {
            turtle.left(side * angle)?;
            branch(turtle, depth - 1, leaf)
        })?;
    }
    Ok(())
}
