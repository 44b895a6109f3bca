//! Draws a tree in the program's own Steel engine, with a Steel module, a contract and a registered Rust type.
//!
//! `cargo run --release --example steel [OUTPUT]`

mod orchard;

use frond::Options;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let output = std::env::args().nth(1).unwrap_or("tree.png".to_owned());

    let scene = orchard::draw()?;
    scene.save(&output, &Options::default())?;
    println!("wrote {output}: {}", scene.summary());
    Ok(())
}
