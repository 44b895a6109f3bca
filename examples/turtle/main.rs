//! Draws a tree in plain Rust, with no Scheme.
//!
//! `cargo run --release --example turtle [OUTPUT]`

mod tree;

use frond::{Error, Options};

fn main() -> Result<(), Error> {
    let output = std::env::args().nth(1).unwrap_or("tree.png".to_owned());

    let scene = tree::draw()?;
    scene.save(&output, &Options::default())?;
    println!("wrote {output}: {}", scene.summary());
    Ok(())
}
