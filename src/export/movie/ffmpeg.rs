//! MP4 and WebM, by ffmpeg. It works in a folder of its own, and is given no name or text of the user's.

use std::fs::File;
use std::io::{ErrorKind, Write};
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use tempfile::TempDir;

use super::{Encoder, Movie, RgbaImage};
use crate::error::{Error, Result};
use crate::limits::Budget;
use crate::scene::Color;

const OUTPUT: &str = "movie";
const LOG: &str = "log";

pub struct Ffmpeg {
    child: Child,
    folder: TempDir,
    /// The size that it is sent. H.264 needs an even one.
    size: [usize; 2],
    keeps_alpha: bool,
    budget: Budget,
}

fn unstarted(movie: Movie, cause: &std::io::Error) -> Error {
    match cause.kind() {
        ErrorKind::NotFound => {
            Error::input(format!("writing .{} needs ffmpeg, which is not installed", movie.extension()))
                .note("install it so that it is on the PATH, or write a .gif or an .apng, which need nothing")
        }
        _ => Error::file("start", "ffmpeg".as_ref(), cause),
    }
}

impl Ffmpeg {
    /// Finds out before the work that it is missing.
    pub fn check(movie: Movie) -> Result<()> {
        Command::new("ffmpeg")
            .arg("-version")
            .stdin(Stdio::null())
            .output()
            .map(drop)
            .map_err(|cause| unstarted(movie, &cause))
    }

    pub fn new(movie: Movie, first: &RgbaImage, fps: f64, budget: &Budget) -> Result<Self> {
        let folder = tempfile::tempdir()
            .map_err(|cause| Error::file("make a folder in", &std::env::temp_dir(), &cause))?;
        let keeps_alpha = movie == Movie::Webm && first.pixels.iter().any(|pixel| pixel[3] < 255);
        let (size @ [width, height], codec) = match movie {
            Movie::Mp4 => {
                (first.size().map(|side| side.next_multiple_of(2)), "libx264 -crf 18 -movflags +faststart")
            }
            _ => (first.size(), "libvpx-vp9 -crf 26 -b:v 0 -cpu-used 4 -row-mt 1"),
        };
        let arguments = format!(
            "-loglevel error -f rawvideo -pix_fmt rgba -s {width}x{height} -framerate {fps} -i pipe:0 \
             -vf scale=out_color_matrix=bt709:flags=accurate_rnd+full_chroma_int -pix_fmt {} \
             -colorspace bt709 -color_primaries bt709 -color_trc iec61966-2-1 -c:v {codec} -f {} {OUTPUT}",
            if keeps_alpha { "yuva420p" } else { "yuv420p" },
            movie.extension(),
        );
        let mut command = Command::new("ffmpeg");
        command.args(arguments.split(' ')).current_dir(&folder).stdin(Stdio::piped()).stdout(Stdio::null());
        // Ctrl-C is then for Frond alone, which stops it.
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        let child = command
            .stderr(File::create(folder.path().join(LOG))?)
            .spawn()
            .map_err(|cause| unstarted(movie, &cause))?;
        Ok(Self { child, folder, size, keeps_alpha, budget: budget.clone() })
    }

    /// Closes its input, and says whether it has then done its work.
    fn wait(&mut self) -> Result<bool> {
        self.child.stdin = None;
        loop {
            if let Some(status) = self.child.try_wait()? {
                return Ok(status.success());
            }
            self.budget.check()?;
            std::thread::sleep(Duration::from_millis(5));
        }
    }

    fn failure(&self) -> Error {
        let log = std::fs::read(self.folder.path().join(LOG)).unwrap_or_default();
        String::from_utf8_lossy(&log)
            .lines()
            .take(4)
            .fold(Error::input("ffmpeg could not make the video"), Error::note)
    }
}

impl Encoder for Ffmpeg {
    fn add(&mut self, frame: &RgbaImage) -> Result<()> {
        let mut pixels = Vec::with_capacity(self.size.iter().product());
        for row in frame
            .pixels
            .chunks(frame.width)
            .chain(frame.pixels.chunks(frame.width).next_back())
            .take(self.size[1])
        {
            pixels.extend(row.iter().chain(row.last()).take(self.size[0]));
        }
        let is_flattened = |pixel: &&mut [u8; 4]| pixel[3] < 255 && !self.keeps_alpha;
        pixels
            .iter_mut()
            .filter(is_flattened)
            .for_each(|pixel| *pixel = Color::from_bytes(*pixel).over(Color::WHITE).bytes());
        match self.child.stdin.as_mut().map(|input| input.write_all(pixels.as_flattened())) {
            Some(Ok(())) => Ok(()),
            _ => self.wait().and_then(|_| Err(self.failure())),
        }
    }

    fn finish(mut self: Box<Self>) -> Result<File> {
        let is_done = self.wait()?;
        File::open(self.folder.path().join(OUTPUT)).ok().filter(|_| is_done).ok_or_else(|| self.failure())
    }
}

impl Drop for Ffmpeg {
    fn drop(&mut self) {
        // Both fail only if it has ended already.
        let _ = (self.child.kill(), self.child.wait());
    }
}
