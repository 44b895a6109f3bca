//! All that the service asks of Frond.

use std::time::Duration;

use frond::{Error, Files, Format, Host, Options};

pub const TIME: Duration = Duration::from_secs(1);
pub const MEMORY: u64 = 64 << 20;

/// A stranger's script as a PNG. The limits cover the run and the painting together.
pub fn render(script: &str) -> Result<Vec<u8>, Error> {
    let options = Options::default().size(256, 256)?;
    let host = Host::new()
        .files(Files::none())
        .timeout(TIME)
        .max_memory(MEMORY)
        .max_segments(1_000_000)
        .on_print(|_| {})
        .options(options.clone());
    host.run_str(script)?.export(Format::Png, &options)
}
