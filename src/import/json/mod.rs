//! Reads scene JSON. Keys may come in any order, so the text is read in passes: the version, the keys of the whole scene,
//! and then the shapes, in the way of that version.

mod file;
mod groups;
mod skeleton;
mod stored;
mod version1;
mod version2;

use std::borrow::Cow;
use std::sync::Arc;

use super::FORMAT;
use crate::error::{Error, Result, Warning, Warnings};
use crate::geometry::Rect;
use crate::limits::{Budget, Limits};
use crate::options::SceneVersion;
use crate::scene::{Color, FARTHEST, Scene};
use file::File;
use stored::{Css, Header, Label, StoredCanvas, StoredGradient, Whole, respelled};

impl Scene {
    /// Reads scene JSON, whether Frond or another program wrote it.
    ///
    /// It has the default limits. For your own, and for warnings, give an [`Input`](crate::Input) to a host.
    pub fn from_json(text: &str) -> Result<Self> {
        let text = text.trim_start_matches('\u{feff}');
        Budget::run(&Limits::default(), |budget| read_json(text, "<json>", budget, &mut Warnings::default()))
    }
}

pub fn read_json(text: &str, name: &str, budget: &Budget, warnings: &mut Warnings) -> Result<Scene> {
    let file = File { text: &unpasted(text, name)?, name, budget };
    let version = version(&file)?;
    let mut header: Header = file.parse(file.text, "")?;
    let (view_settings, dimensions) = (header.take_view_settings(), header.dimensions());
    if !(2..=3).contains(&dimensions) {
        return Err(
            file.bad_key("dimensions", format!("{name} has {dimensions} dimensions, and a scene has 2 or 3"))
        );
    }
    let canvas = (header.canvas.as_ref())
        .map(|StoredCanvas { min, max }| Rect { min: min.at.truncate(), max: max.at.truncate() });
    if canvas.is_some_and(|canvas| canvas.size().min_element() < FARTHEST.recip()) {
        return Err(file.bad_key("canvas", format!("the canvas of {name} needs a max above its min")));
    }
    let groups = header.groups.map(|groups| groups::paths(&file, groups)).transpose();
    let skeleton = header.skeleton.map(|skeleton| skeleton::read(&file, skeleton, dimensions)).transpose();
    if let Err(error) = &skeleton
        && version == SceneVersion::One
        && header.skeleton.is_some_and(|own| own.get().contains("\"parents\""))
    {
        warnings.push(Warning::instead_of(error.clone()).note("the shapes are drawn without their skeleton"));
    }
    // Version 1 lets another program mean something else by these keys.
    let (groups, skeleton) = match version {
        SceneVersion::One => (groups.ok().flatten(), skeleton.ok().flatten()),
        SceneVersion::Two => (groups?, skeleton?),
    };
    let (groups, node_count) =
        (groups.unwrap_or_default(), skeleton.as_ref().map_or(0, |own| own.nodes.len()));
    let mut scene = Scene::new(match version {
        SceneVersion::One => version1::read(&file, &header, groups, node_count, warnings)?,
        SceneVersion::Two => version2::read(&file, &header, groups, node_count)?,
    });
    scene.background = header.background.map_or(Color::CLEAR, |Css(color)| color);
    scene.background_gradient = header.background_gradient.known().and_then(StoredGradient::gradient);
    (scene.canvas, scene.view_settings, scene.skeleton) = (canvas, view_settings, skeleton.map(Arc::new));
    scene.title = header.title.known().map(Into::into);
    scene.seed = header.seed.map_or(0, |Whole(seed)| seed);
    scene.parameters =
        header.parameters.into_iter().flatten().map(|(name, value)| (name, respelled(value))).collect();
    Ok(scene)
}

fn version(file: &File) -> Result<SceneVersion> {
    let (label, name): (Label, &str) = (file.parse(file.text, "")?, file.name);
    if label.format != FORMAT {
        return Err(
            file.bad_key("format", format!("{name} is not a Frond scene: it needs \"format\": \"{FORMAT}\""))
        );
    }
    let Some(number) = label.version.as_f64().filter(|version| version.fract() == 0.0 && *version >= 1.0)
    else {
        return Err(file.bad_key("version", format!("{name} needs a \"version\", such as 1")));
    };
    SceneVersion::numbered(number as u64).ok_or_else(|| {
        let newest = SceneVersion::NEWEST as u8;
        let message =
            format!("{name} is a scene of version {number}, and this Frond reads up to version {newest}");
        file.bad_key("version", message).note("a newer Frond opens it")
    })
}

/// Deals with what pasting from a web page leaves outside strings: a no-break space becomes a space, and a
/// curly quote is an error.
fn unpasted<'a>(text: &'a str, name: &str) -> Result<Cow<'a, str>> {
    if text.is_ascii() {
        return Ok(text.into());
    }
    let (mut in_string, mut escaped) = (false, false);
    let plain = text.char_indices().map(|(at, c)| {
        in_string ^= c == '"' && !escaped;
        escaped = in_string && c == '\\' && !escaped;
        match c {
            '“' | '”' if !in_string => {
                let message = format!("this is a curly quote, {c}, where JSON needs a straight one, \"");
                Err(Error::input(message).at(name, text, at..at + 1))
            }
            _ if c.is_whitespace() && !c.is_ascii() && !in_string => Ok(' '),
            _ => Ok(c),
        }
    });
    plain.collect()
}
