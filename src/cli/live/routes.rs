//! What the page can ask for. It gets no file from disk, and sends only numbers and the values of
//! declared parameters, which are read as data.

use frond::Handle;

use super::LivePage;
use super::http::{Request, Response};
use crate::cli::{Result, usage};
use crate::preview::{self, Query};

macro_rules! shared {
    ($($file:literal)*) => {
        &[$((concat!("/preview/page/", $file), include_str!(concat!("../../preview/page/", $file)))),*]
    };
}

/// Their paths are those under `src`, so that their imports hold.
const SHARED: &[(&str, &str)] =
    shared!("stage.css" "stage.js" "controls.js" "dom.js" "downloads.js" "painter.js" "viewport.js");

pub fn answer(page: &LivePage, request @ Request { method, path, query, .. }: &Request) -> Response {
    let result = match (method.as_str(), path.as_str()) {
        ("GET", "/") => {
            let page = include_str!("page.html")
                .replace("<!-- stage -->", include_str!("../../preview/page/stage.html"));
            Ok(Response::of("text/html; charset=utf-8", page))
        }
        ("GET", "/state") => {
            let known = query.field("known").and_then(|known| known.parse().ok());
            Ok(Response::of("application/json", page.describe(known).to_string()))
        }
        ("GET", "/picture") => picture(page, request),
        ("GET", "/download") => download(page, request),
        ("POST", "/set") if page.command.is_some() => set(page, query),
        _ => Ok(asset(path)
            .filter(|_| method == "GET")
            .unwrap_or(Response::refusal(404, "there is no such page"))),
    };
    result.unwrap_or_else(|error| Response::refusal(400, format!("error: {error}")))
}

fn asset(path: &str) -> Option<Response> {
    let own = [("/cli/live/page.js", include_str!("page.js"))];
    let (_, text) = SHARED.iter().chain(&own).find(|(other, _)| *other == path)?;
    let kind =
        if path.ends_with(".css") { "text/css; charset=utf-8" } else { "text/javascript; charset=utf-8" };
    Some(Response::of(kind, *text))
}

/// The work ends when the page no longer waits for it.
fn handle(request: &Request) -> Result<Handle> {
    let handle = Handle::new();
    let abandoned = handle.clone();
    request.on_close(move || abandoned.cancel())?;
    Ok(handle)
}

fn picture(page: &LivePage, request: &Request) -> Result<Response> {
    let (png, facts) = preview::picture(&*page.viewer()?, &request.query, Some(handle(request)?))?;
    let facts: String = form_urlencoded::byte_serialize(facts.to_string().as_bytes()).collect();
    Ok(Response { headers: format!("X-Facts: facts={facts}\r\n"), ..Response::of("image/png", png) })
}

fn download(page: &LivePage, request: &Request) -> Result<Response> {
    let file = preview::download(&*page.viewer()?, &request.query, Some(handle(request)?))?;
    let headers = "Content-Disposition: attachment\r\n".to_owned();
    Ok(Response { headers, ..Response::of("application/octet-stream", file) })
}

/// Sets the seed or a parameter. A parameter with no value goes back to its default.
fn set(page: &LivePage, query: &Query) -> Result<Response> {
    let mut state = page.state();
    state.controls.seed = query.parsed("seed")?.unwrap_or(state.controls.seed);
    if let Some(name) = query.field("name") {
        if !state.declared.contains(name) {
            return Err(usage(format!("the script has no parameter named {name}")));
        }
        let overrides = &mut state.controls.overrides;
        overrides.retain(|(other, _)| other != name);
        overrides.extend(query.field("value").map(|value| (name.to_owned(), value.to_owned())));
    }
    Ok(Response::of("text/plain", ""))
}
