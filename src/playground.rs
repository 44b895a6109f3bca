//! The playground's side of WebAssembly. One instance holds one run. `playground/src/module.ts` is the other side.
//!
//! Requests are JSON and a few bytes, so they pass through one buffer, and the build needs no tool for bindings.
#![allow(unsafe_code, reason = "exports and imports are unsafe to declare")]

use std::cell::RefCell;

use serde::Deserialize;
use serde_json::{Value as Json, json};

use crate::error::{Error, Result};
use crate::host::on_large_stack;
use crate::preview::{self, Query};
use crate::{CatalogEntry, Files, Host, Input, Motion, Run, Viewer, catalog};

/// Half of what the build lets the module's memory grow to.
const MEMORY: u64 = 1 << 30;

#[link(wasm_import_module = "page")]
unsafe extern "C" {
    safe fn printed(text: *const u8, length: usize);
    safe fn panicked(text: *const u8, length: usize);
    safe fn answered(facts: *const u8, facts_length: usize, body: *const u8, body_length: usize);
}

#[derive(Deserialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
enum Request {
    /// Its body is a file that the script may read.
    File {
        name: String,
    },
    /// Its body is the script.
    Run {
        name: String,
        number: u64,
        seed: String,
        #[serde(rename = "tunings")]
        ui_overrides: Vec<(String, String)>,
    },
    Picture {
        query: Vec<(String, String)>,
    },
    Download {
        query: Vec<(String, String)>,
    },
    Catalog,
}

thread_local! {
    static INBOX: RefCell<Vec<u8>> = RefCell::default();
    static FILES: RefCell<Files> = RefCell::default();
    static VIEWER: RefCell<Option<Viewer>> = RefCell::default();
}

/// Where the page is to put a request, with its body after it.
#[unsafe(no_mangle)]
extern "C" fn reserve(length: usize) -> *mut u8 {
    INBOX.set(vec![0; length]);
    INBOX.with_borrow_mut(|inbox| inbox.as_mut_ptr())
}

#[unsafe(no_mangle)]
extern "C" fn answer(request_length: usize) {
    // A panic cannot be caught here. It ends the instance, and the page starts another.
    std::panic::set_hook(Box::new(|panic| {
        let text = panic.payload_as_str().unwrap_or("a panic");
        panicked(text.as_ptr(), text.len());
    }));
    let mut request = INBOX.take();
    let body = request.split_off(request_length);
    let request = serde_json::from_slice(&request).map_err(|cause| Error::usage(cause.to_string()));
    let (body, facts) = on_large_stack(|| perform(request?, body))
        .unwrap_or_else(|error| (Vec::new(), json!({ "refusal": format!("error: {error}") })));
    let facts = facts.to_string();
    answered(facts.as_ptr(), facts.len(), body.as_ptr(), body.len());
}

fn perform(request: Request, body: Vec<u8>) -> Result<(Vec<u8>, Json)> {
    match request {
        Request::File { name } => {
            FILES.set(FILES.take().insert(name, body));
            Ok((Vec::new(), json!({})))
        }
        Request::Run { name, number, seed, ui_overrides } => {
            let seed = Query(vec![("seed".to_owned(), seed)]).parsed("seed")?.unwrap_or(0);
            let host = Host::new().seed(seed).max_memory(MEMORY).files(FILES.take());
            let host = host.on_print(|text| printed(text.as_ptr(), text.len()));
            let host =
                ui_overrides.iter().fold(host, |host, (name, value)| host.define_if_declared(name, value));
            let run = Input::script_file(name.as_ref(), body)
                .map_or_else(|error| Run::of(Err(error)), |input| host.run(&input));
            let viewer = Viewer::new(&host, &run, &Motion::new());
            let (report, viewer) = (preview::report(Some(&run), viewer.as_ref().err()), viewer.ok());
            let picture = viewer.as_ref().map(|viewer| preview::describe(viewer, number));
            VIEWER.set(viewer);
            Ok((Vec::new(), json!({ "report": report, "picture": picture })))
        }
        Request::Picture { query } => with_viewer(|viewer| preview::picture(viewer, &Query(query), None)),
        Request::Download { query } => {
            with_viewer(|viewer| Ok((preview::download(viewer, &Query(query), None)?, json!({}))))
        }
        Request::Catalog => {
            Ok((Vec::new(), json!({ "entries": Vec::from_iter(catalog().into_iter().map(entry)) })))
        }
    }
}

fn with_viewer<T>(work: impl FnOnce(&Viewer) -> Result<T>) -> Result<T> {
    VIEWER.with_borrow(|viewer| work(viewer.as_ref().ok_or_else(|| Error::usage("there is no picture yet"))?))
}

fn entry(CatalogEntry { names, usage, summary, example, value, topic, library, .. }: CatalogEntry) -> Json {
    json!({
        "names": names, "usage": usage, "summary": summary, "example": example, "value": value, "topic": topic,
        "library": library,
    })
}
