//! `--embed-source` and `frond source`: a picture that remembers its script.

use std::io::Cursor;
use std::path::Path;

use crate::encoding::{self, LARGEST_SCRIPT};
use crate::error::{Error, Result, Warnings};
use crate::host::{Input, InputKind};
use crate::layout::EmbeddedSource;
use crate::limits::Limits;

fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

/// What is to be stored. A value that is a file's path loses its folders.
pub fn embedded_source(
    input: &Input,
    flags: &[(String, Option<String>)],
    seed: u64,
) -> Result<EmbeddedSource> {
    if !matches!(input.kind, InputKind::Script | InputKind::Fractint) {
        return Err(Error::usage(format!("--embed-source stores a script, and {} is not one", input.name)));
    }
    let is_path = |path: &Path| {
        path.is_file() || (path.is_absolute() && path.parent().and_then(Path::file_name).is_some())
    };
    let bare =
        |value: &str| if is_path(value.as_ref()) { file_name(value.as_ref()) } else { value.to_owned() };
    let stored = |(flag, value): &(String, Option<String>)| {
        let value = value.as_deref().map(|value| match (flag.as_str(), value.split_once('=')) {
            ("-D", Some((name, value))) if value.contains(std::path::is_separator) => {
                format!("{name}={}", bare(value))
            }
            ("--machine" | "--use", _) => bare(value),
            _ => value.to_owned(),
        });
        (flag.clone(), value)
    };
    let seed = (seed != 0).then(|| ("--seed".to_owned(), Some(seed.to_string())));
    let unnamed = if input.kind == InputKind::Script { "stdin.scm" } else { "stdin.l" };
    let name = file_name(input.path.as_deref().unwrap_or(unnamed.as_ref()));
    Ok(EmbeddedSource {
        name,
        options: flags.iter().map(stored).chain(seed).collect(),
        script: input.text.as_str().into(),
        is_saved: false,
    })
}

impl EmbeddedSource {
    /// Reads what an SVG or a PNG stores, as `frond source` does.
    pub fn read(picture: impl AsRef<Path>) -> Result<Self> {
        stored_in(picture.as_ref())
    }
}

fn stored_in(picture: &Path) -> Result<EmbeddedSource> {
    let bytes = encoding::read_file(picture, Limits::default().memory / 2)?;
    let facts =
        if bytes.starts_with(b"\x89PNG") { facts_of_png(&bytes) } else { facts_of_svg(bytes, picture) };
    let damaged = |cause: String| {
        Error::input(format!("cannot read {} as an SVG or a PNG: {cause}", picture.display()))
    };
    let facts = facts.map_err(damaged)?.unwrap_or_else(|| "{}".to_owned());
    let mut facts: serde_json::Map<String, serde_json::Value> = serde_json::from_str(&facts)
        .map_err(|cause| damaged(format!("what Frond stored in it is damaged: {cause}")))?;
    let source = facts.remove("source").ok_or_else(|| {
        Error::input(format!("{} holds no script", picture.display()))
            .note("--embed-source stores one, and a program that shrinks pictures may remove it")
    })?;
    serde_json::from_value(source).map_err(|cause| damaged(format!("its script is damaged: {cause}")))
}

type EmbeddedFields = std::result::Result<Option<String>, String>;

fn facts_of_png(bytes: &[u8]) -> EmbeddedFields {
    // JSON takes up to six bytes for one of the script's.
    const LONGEST: usize = 8 * LARGEST_SCRIPT as usize;
    let read = || -> std::result::Result<Option<String>, png::DecodingError> {
        let mut reader =
            png::Decoder::new_with_limits(Cursor::new(bytes), png::Limits { bytes: 4 * LONGEST })
                .read_info()?;
        reader.finish()?;
        let Some(mut chunk) = reader.info().utf8_text.iter().find(|chunk| chunk.keyword == "frond").cloned()
        else {
            return Ok(None);
        };
        chunk.decompress_text_with_limit(LONGEST).and_then(|()| chunk.get_text()).map(Some)
    };
    read().map_err(|cause| cause.to_string())
}

/// Only the one element is parsed, since the rest may be hundreds of megabytes.
fn facts_of_svg(bytes: Vec<u8>, name: &Path) -> EmbeddedFields {
    let text =
        encoding::decode(bytes, name, &mut Warnings::default()).map_err(|_| "it is in another format")?;
    let opening = text.find("<svg").or(text.find(":svg")).ok_or("it is in another format")?;
    // An editor may have given the element's name a prefix.
    let tags = text[opening..].match_indices('<').map(|(at, _)| &text[opening + at + 1..]);
    let is_ours = |tag: &&str| {
        let name = tag.split(|c: char| c.is_whitespace() || "<>/".contains(c)).next().unwrap_or_default();
        name == "frond" || name.ends_with(":frond")
    };
    let Some(tag) = tags.into_iter().find(is_ours) else { return Ok(None) };
    let content = tag.split_once('>').and_then(|(_, rest)| rest.split_once('<')).ok_or("it is cut short")?.0;
    let element = format!("<frond>{content}</frond>");
    let document = usvg::roxmltree::Document::parse(&element).map_err(|cause| cause.to_string())?;
    Ok(document.root_element().text().map(str::to_owned))
}
