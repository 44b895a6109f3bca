//! What viewers of SVG refuse, and how much of that a file has. The limits are those of librsvg and libxml2.

use crate::error::{Warning, Warnings, counted};
use crate::scene::GroupLimits;

const MOST_ELEMENTS: usize = 1_000_000;
const MOST_REFERENCES: usize = 500_000;
/// In bytes, for an attribute or a piece of text.
pub const LONGEST: usize = 10_000_000;

/// librsvg draws no more than 50 levels, and a layer and a text take some. Each group brings a few elements.
pub const GROUPS: GroupLimits = GroupLimits { count: 200_000, depth: 40 };
/// Of groups that the paint order has cut.
pub const MOST_PIECES: usize = 400_000;
/// Further glyphs are written out, to leave references for gradients.
pub const MOST_GLYPH_USES: usize = 400_000;

#[derive(Default)]
pub struct Usage {
    pub elements: usize,
    pub references: usize,
    pub longest_path: usize,
    pub longest_text: usize,
}

impl Usage {
    pub fn warn(&self, warnings: &mut Warnings) {
        let mut warn = |has: String, limit: &str, cure: &str| {
            let warning = Warning::new(format!("the SVG has {has}, and some viewers open only {limit}"));
            warnings.push(warning.note(format!("{cure}, or a PNG, would avoid this")));
        };
        if self.elements > MOST_ELEMENTS {
            warn(counted(self.elements, "element"), "a million", "fewer groups, texts, colours or widths");
        }
        if self.references > MOST_REFERENCES {
            warn(counted(self.references, "reference"), "half a million", "fewer shapes with gradients");
        }
        if self.longest_path >= LONGEST {
            warn(
                format!("a path of {} MB", self.longest_path / 1_000_000),
                "10 MB",
                "a fill with fewer corners",
            );
        }
        if self.longest_text >= LONGEST {
            warn(
                format!("a text of {} MB", self.longest_text / 1_000_000),
                "10 MB",
                "shorter names and data",
            );
        }
    }
}
