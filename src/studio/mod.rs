//! What the command line, the live page and the playground share: inputs, their frames, and the pictures
//! that a page asks for.

mod exhibit;
mod input;
mod motion;
mod playback;
mod query;
mod reel;
mod relay;
mod run;
mod survey;

pub use exhibit::Exhibit;
pub use input::{Input, Kind, Product, Selection};
pub use motion::{MOST_FRAMES, Motion, Pace, Sweep, Zoom};
pub use query::Query;
pub use reel::{Reel, Shot};
pub use relay::in_order;
pub use run::Run;
