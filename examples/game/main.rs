//! A game loop that gets a growing tree's triangles from a script each frame, and reloads the script when it is saved.
//!
//! `cargo run --release --example game [SCRIPT] [FRAMES]`

use std::cell::Cell;
use std::path::PathBuf;
use std::rc::Rc;
use std::time::{Duration, Instant, SystemTime};

use frond::{Error, Host, Mesh, MeshDetail, Options, Session};

const FRAME: Duration = Duration::from_millis(16);

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut arguments = std::env::args().skip(1);
    let usual = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/game/tree.scm");
    let script = PathBuf::from(arguments.next().unwrap_or(usual.to_owned()));
    let frames: u32 = arguments.next().map_or(Ok(600), |count| count.parse())?;

    // The game's own state, which the script can ask for.
    let wind = Rc::new(Cell::new(0.0_f64));
    let seen_by_script = wind.clone();
    let host =
        Host::new().timeout(Duration::from_millis(250)).register_fn("wind", move || seen_by_script.get());
    let mut session = host.session()?;
    session.load_file(&script)?;

    let (mut versions, mut mesh, mut complaint) = (modified(&session), Mesh::default(), None);
    for frame in 0..frames {
        let started = Instant::now();
        if modified(&session) != versions {
            // A script with a mistake leaves the old one running.
            match session.reload_file(&script) {
                Ok(()) => println!("reloaded"),
                Err(error) => eprintln!("{}", error.diagnostic()),
            }
            versions = modified(&session);
        }
        wind.set(4.0 * (f64::from(frame) / 20.0).sin());
        match tree(&mut session, 7, (f64::from(frame + 1) / 60.0).min(7.0)) {
            Ok(grown) => (mesh, complaint) = (grown, None),
            Err(error) if complaint.replace(error.to_string()).is_none() => {
                eprintln!("{}", error.diagnostic())
            }
            Err(_) => {}
        }
        // Here a game hands mesh.positions, mesh.normals, mesh.colors and mesh.indices to its renderer.
        if frame % 60 == 0 {
            println!("frame {frame}: {} triangles in {:.1?}", mesh.indices.len() / 3, started.elapsed());
        }
        std::thread::sleep(FRAME.saturating_sub(started.elapsed()));
    }
    Ok(())
}

fn tree(session: &mut Session, seed: u64, age: f64) -> Result<Mesh, Error> {
    let called = session.call::<()>("tree", (seed, age));
    // Taken after an error too, so that half a tree does not show in the next frame.
    let scene = session.take_scene()?;
    called?;
    scene.mesh(&Options::default().mesh_detail(MeshDetail::Low))
}

/// When the script, and each file that it has read, was last saved.
fn modified(session: &Session) -> Vec<Option<SystemTime>> {
    session.files_read().iter().map(|path| path.metadata().and_then(|file| file.modified()).ok()).collect()
}
