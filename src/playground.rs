//! The playground's side of WebAssembly. One instance holds one run. `playground/src/module.ts` is the other side.
//!
//! Requests are JSON and a few bytes, so they pass through one buffer, and the build needs no tool for bindings.
#![allow(unsafe_code, reason = "exports and imports are unsafe to declare")]

use std::cell::RefCell;

use serde::Deserialize;
use serde_json::{Value as Json, json};

use crate::animation::FrameTiming;
use crate::error::{Error, Result};
use crate::host::{self, Console, Input, RunConfig, RunOutput, catalog, on_large_stack};
use crate::layout::RenderSettings;
use crate::limits::{Budget, Limits};
use crate::platform::current_folder;
use crate::preview::{self, Preview, Query};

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
    static CONFIG: RefCell<RunConfig> = RefCell::default();
    static PREVIEW: RefCell<Option<Preview>> = RefCell::default();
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
    let budget = Budget::start(Limits { memory: MEMORY, ..Limits::default() });
    match request {
        Request::File { name } => {
            let place = current_folder().unwrap_or_default().join(name);
            CONFIG.with_borrow_mut(|config| config.contents.insert(place, body.into()));
            Ok((Vec::new(), json!({})))
        }
        Request::Run { name, number, seed, ui_overrides } => {
            let seed = Query(vec![("seed".to_owned(), seed)]).parsed("seed")?.unwrap_or(0);
            let console = Console::calling(|bytes| printed(bytes.as_ptr(), bytes.len()));
            let config = RunConfig { seed, ui_overrides, console, ..CONFIG.take() };
            let run = match Input::script_file(name.as_ref(), body) {
                Ok(input) => host::run(&input, config, &[], &budget),
                Err(error) => RunOutput::of(Err(error)),
            };
            let preview = Preview::new(&run, RenderSettings::default(), FrameTiming::default());
            let (report, preview) = (preview::report(&run, preview.as_ref().err()), preview.ok());
            let picture = preview.as_ref().map(|preview| preview.describe(number));
            PREVIEW.set(preview);
            Ok((Vec::new(), json!({ "report": report, "picture": picture })))
        }
        Request::Picture { query } => with_preview(|preview| preview.picture(&Query(query), &budget)),
        Request::Download { query } => {
            with_preview(|preview| Ok((preview.download(&Query(query), &budget)?, json!({}))))
        }
        Request::Catalog => Ok((Vec::new(), json!({ "entries": entries() }))),
    }
}

fn with_preview<T>(work: impl FnOnce(&Preview) -> Result<T>) -> Result<T> {
    PREVIEW
        .with_borrow(|preview| work(preview.as_ref().ok_or_else(|| Error::usage("there is no picture yet"))?))
}

fn entries() -> Vec<Json> {
    let of_topic = |topic: catalog::Topic| {
        topic.entries.into_iter().map(move |entry| {
            let (example, value) = entry.example();
            json!({
                "names": Vec::from_iter(entry.names()), "usage": entry.form(), "summary": entry.summary(),
                "example": example, "value": value, "topic": topic.title, "library": topic.library,
            })
        })
    };
    catalog::topics().into_iter().flat_map(of_topic).collect()
}
