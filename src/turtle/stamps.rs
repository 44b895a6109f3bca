//! Stamps scenes, and tells when a scope has had no effect because it held nothing else. A scene keeps its own colours
//! and widths.

use std::sync::Arc;

use super::Turtle;
use super::scope::Scope;
use crate::error::Result;
use crate::scene::{Instance, Part, Scene};

/// Two counts, of which only a change means anything.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Tally {
    /// Changes with each mark that the turtle's own pen makes.
    pub marks: u64,
    pub stamps: u64,
}

impl Tally {
    pub fn since(self, earlier: Self) -> Self {
        Self {
            marks: u64::from(self.marks != earlier.marks),
            stamps: u64::from(self.stamps != earlier.stamps),
        }
    }
}

#[derive(Clone, Default)]
pub(super) struct Stamps {
    /// With the count of stored segments added, which the turtle keeps anyway, this is the tally.
    pub offset: Tally,
    latest: Option<Arc<Part>>,
}

impl Turtle {
    /// Places a finished scene with its origin at the turtle, turned and scaled with it.
    pub fn stamp(&mut self, scene: &Scene) -> Result<()> {
        if !scene.is_empty() {
            self.stamps.offset.stamps += 1;
            self.stamps.latest = Some(scene.root().clone());
            self.buffer.fills.last_mut().into_iter().for_each(|outline| outline.has_stamps = true);
        }
        self.place_scene(scene)
    }

    #[inline]
    pub(super) fn tally(&self) -> Tally {
        Tally { marks: self.stored.wrapping_add(self.stamps.offset.marks), ..self.stamps.offset }
    }

    /// Whether the scope at `depth` sets a colour or a width, and has held only stamps that do not have that.
    #[inline]
    pub fn is_lost_on_stamps(&self, depth: usize) -> bool {
        let Some(scope @ (Scope::Color(.., start) | Scope::Width(_, start))) = self.scopes.get(depth) else {
            return false;
        };
        if self.tally().since(*start) != (Tally { marks: 0, stamps: 1 }) {
            return false;
        }
        let Some((style, _)) = self.stamps.latest.as_ref().and_then(|root| Instance::whole(root).chord())
        else {
            return false;
        };
        match scope {
            Scope::Color(..) => ![style.stroke, style.fill].contains(&self.state.pen.color),
            _ => style.width != self.state.pen.width.fixed(),
        }
    }
}
