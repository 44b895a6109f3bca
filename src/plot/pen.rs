//! Pens, and the names of their layers as AxiDraw reads them: a leading `%` marks notes that are not
//! plotted, a `!` asks for a pause, and a number says which pen it is.

use std::collections::BTreeSet;

use glam::DVec2;

use crate::scene::{Color, Layer};

/// One layer of a plot.
pub struct PenLayer {
    pub label: String,
    /// Layers with one number are drawn with the same pen.
    pub number: u32,
    pub color: Color,
    /// In page coordinates, and in the order in which to draw them.
    pub strokes: Vec<Vec<DVec2>>,
}

impl PenLayer {
    pub fn asks_for_pause(&self) -> bool {
        self.label.trim_start().starts_with('!')
    }
}

pub(super) fn is_note(name: &str) -> bool {
    name.trim_start().starts_with('%')
}

fn own_number(name: &str) -> Option<u32> {
    name.trim_start().trim_start_matches('!').split(|c: char| !c.is_ascii_digit()).next()?.parse().ok()
}

/// A name that starts with a code stays as it is. Any other gets the first number that is free.
pub(super) fn labelled(drawn: Vec<(Option<Layer>, Color, Vec<Vec<DVec2>>)>) -> Vec<PenLayer> {
    let taken: BTreeSet<u32> = drawn.iter().filter_map(|(layer, ..)| own_number(layer.as_ref()?)).collect();
    let mut free = (1..).filter(|number| !taken.contains(number));
    let pen = |(layer, color, strokes): (Option<Layer>, Color, _)| {
        let name = layer.map_or_else(|| color.to_string(), |name| name.to_string());
        let number = if is_note(&name) { 0 } else { own_number(&name).or_else(|| free.next()).unwrap_or(0) };
        let is_coded = name.trim_start().starts_with(|c: char| c.is_ascii_digit() || "%!".contains(c));
        PenLayer { label: if is_coded { name } else { format!("{number} {name}") }, number, color, strokes }
    };
    drawn.into_iter().map(pen).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_layer_without_a_code_gets_the_first_free_number() {
        let layer = |name: &str| (Some(Layer::new(name.to_owned())), Color::BLACK, Vec::new());
        let pens = labelled(["sky", "!1 red", "%notes", "sea"].map(layer).into());
        let labels: Vec<(&str, u32)> = pens.iter().map(|pen| (pen.label.as_str(), pen.number)).collect();
        assert_eq!(labels, [("2 sky", 2), ("!1 red", 1), ("%notes", 0), ("3 sea", 3)]);
    }
}
