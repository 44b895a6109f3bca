//! What the page can ask for. It gets no file from disk, and sends only numbers and the values of
//! declared parameters, which are read as data.

use super::Stage;
use super::http::{Request, Response};
use crate::cli::film::{self, Shot};
use crate::error::{Error, Result};
use crate::export::{Format, Job};
use crate::layout::{Length, Options, Page};
use crate::limits::Budget;
use crate::scene::{Scene, Staging};

pub fn answer(stage: &Stage, request: &Request) -> Response {
    let result = match (request.method.as_str(), request.path.as_str()) {
        ("GET", "/") => Ok(Response::of("text/html; charset=utf-8", include_str!("page.html"))),
        ("GET", "/page.css") => Ok(Response::of("text/css; charset=utf-8", include_str!("page.css"))),
        ("GET", "/page.js") => Ok(Response::of("text/javascript; charset=utf-8", include_str!("page.js"))),
        ("GET", "/state") => Ok(Response::of(
            "application/json",
            stage.describe(request.field("known").and_then(|known| known.parse().ok())).to_string(),
        )),
        ("GET", "/picture") => picture(stage, request),
        ("GET", "/download") => download(stage, request),
        ("POST", "/set") if stage.command.is_some() => set(stage, request),
        _ => Ok(Response::refusal(404, "there is no such page")),
    };
    result.unwrap_or_else(|error| Response::refusal(400, format!("error: {error}")))
}

fn parsed<T: std::str::FromStr<Err: ToString>>(request: &Request, name: &str) -> Result<Option<T>> {
    request
        .field(name)
        .map(|text| {
            text.parse().map_err(|cause: T::Err| Error::usage(format!("{name}: {}", cause.to_string())))
        })
        .transpose()
}

/// The options that show the scene as the page does.
fn framing(stage: &Stage, request: &Request) -> Result<Options> {
    let camera = parsed(request, "camera")?.or(stage.options.staging.camera);
    let staging = Staging { camera, ..stage.options.staging };
    Ok(Options { view: parsed(request, "view")?, staging, ..stage.options.clone() })
}

/// The last good scene, or the frame of it that is asked for. Its fractals are drawn again if they were drawn for
/// another view.
fn shown(
    stage: &Stage,
    request: &Request,
    options: Options,
    format: Format,
    budget: &Budget,
) -> Result<(Scene, Options)> {
    let state = stage.state();
    let (scene, redraw, playback) = (state.scene.clone(), state.redraw.clone(), state.playback.clone());
    drop(state);
    if let Some(playback) = playback {
        let (frame, is_hasty) = (parsed(request, "frame")?.unwrap_or(0), request.field("hasty").is_some());
        return playback
            .shot(frame, &options, is_hasty, budget)
            .map(|Shot { scene, options, .. }| (scene, options));
    }
    let is_as_drawn = options.view.is_none() && stage.options.view.is_none() && options.paper.is_none();
    let scene = match redraw.filter(|_| !is_as_drawn || options.staging != stage.options.staging) {
        Some(redraw) => redraw(&options, format, budget),
        None => scene.map(|(scene, _)| scene).ok_or_else(|| Error::usage("there is no picture yet")),
    };
    Ok((scene?, options))
}

fn exported(scene: &Scene, format: Format, options: &Options, budget: &Budget) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    Job::new(scene, format, options, budget)?.write(&mut bytes).map(|_| bytes)
}

/// A PNG that fills the page's viewport, and the part of the world that it covers.
fn picture(stage: &Stage, request: &Request) -> Result<Response> {
    let (options, budget) = (framing(stage, request)?, stage.begin_painting());
    let margin = options.view.map(|_| Length(0.0));
    let pen_width = parsed(request, "hairline")?;
    let options = Options {
        size: parsed(request, "size")?,
        margin,
        pen_width,
        paper: None,
        landscape: false,
        unit: None,
        plot: false,
        dpi: None,
        is_draft: request.field("draft").is_some(),
        ..options
    };
    let (scene, options) = shown(stage, request, options, Format::Png, &budget)?;
    let page = Page::fit(&scene, &options)?;
    let (min, max) = (page.focus - page.size / 2.0 / page.scale, page.focus + page.size / 2.0 / page.scale);
    let headers = format!(
        "X-View: {:?},{:?},{:?},{:?}\r\nX-Background: {}\r\n",
        min.x, min.y, max.x, max.y, page.background
    );
    Ok(Response { headers, ..Response::of("image/png", exported(&scene, Format::Png, &options, &budget)?) })
}

fn download(stage: &Stage, request: &Request) -> Result<Response> {
    let (options, budget) = (framing(stage, request)?, Budget::start(stage.limits));
    let playback = stage.state().playback.clone();
    let file = match (request.field("format").unwrap_or("svg"), playback) {
        ("gif", Some(playback)) => film::gif(&playback.reel, &options, &budget)?,
        (name, _) => {
            let format = Format::named(name)?;
            let (scene, options) = shown(stage, request, options, format, &budget)?;
            exported(&scene, format, &options, &budget)?
        }
    };
    let headers = "Content-Disposition: attachment\r\n".to_owned();
    Ok(Response { headers, ..Response::of("application/octet-stream", file) })
}

/// Sets the seed or a parameter. A parameter with no value goes back to its default.
fn set(stage: &Stage, request: &Request) -> Result<Response> {
    let mut state = stage.state();
    state.controls.seed = parsed(request, "seed")?.unwrap_or(state.controls.seed);
    if let Some(name) = request.field("name") {
        if !state.parameters.iter().any(|parameter| parameter.name == name) {
            return Err(Error::usage(format!("the script has no parameter named {name}")));
        }
        state.controls.overrides.retain(|(other, _)| other != name);
        state
            .controls
            .overrides
            .extend(request.field("value").map(|value| (name.to_owned(), value.to_owned())));
        state.tuned.retain(|other| other != name);
        state.tuned.push(name.to_owned());
    }
    Ok(Response::of("text/plain", ""))
}
