//! `text`.

use crate::harness::*;

/// Makes a TrueType and an OpenType font with 1,000 units to the em. A is a square of 500 with a hole of 100, and
/// takes 600. B and alef are bars, 100 and 200 wide. A before B is kerned by -50, and BB is a ligature that looks like A.
const FONT_MAKER: &str = "
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.t2CharStringPen import T2CharStringPen
from fontTools.pens.ttGlyphPen import TTGlyphPen
def box(x, y, w, h): return [(x, y), (x, y + h), (x + w, y + h), (x + w, y)]
shapes = {'.notdef': [box(0, 0, 10, 10)], 'A': [box(0, 0, 500, 500), box(200, 200, 100, 100)[::-1]],
          'B': [box(0, 0, 100, 700)], 'alef': [box(0, 0, 200, 700)], 'bet': [box(0, 0, 300, 700)]}
for name in ['f.ttf', 'f.otf']:
    font, glyphs = FontBuilder(1000, isTTF=name == 'f.ttf'), {}
    font.setupGlyphOrder(list(shapes))
    font.setupCharacterMap({65: 'A', 66: 'B', 0x5d0: 'alef', 0x5d1: 'bet'})
    for glyph, rings in shapes.items():
        pen = TTGlyphPen(None) if font.isTTF else T2CharStringPen(600, None)
        for ring in rings:
            pen.moveTo(ring[0]); [pen.lineTo(point) for point in ring[1:]]; pen.closePath()
        glyphs[glyph] = pen.glyph() if font.isTTF else pen.getCharString()
    font.setupGlyf(glyphs) if font.isTTF else font.setupCFF('f', {}, glyphs, {})
    font.setupHorizontalMetrics({glyph: (600, 0) for glyph in shapes})
    font.setupHorizontalHeader()
    font.addOpenTypeFeatures('feature kern { pos A B -50; } kern; feature liga { sub B B by A; } liga;')
    font.save(name)
";

pub fn with_fonts() -> Option<Folder> {
    let folder = python_has("fontTools").then(Folder::new)?;
    folder.write("make.py", FONT_MAKER).tool("python3", "make.py");
    Some(folder)
}

#[test]
fn single_strokes_are_sized_aligned_and_set_in_lines_along_the_heading() {
    let bounds = |call: &str| format!("(scene-bounds (with-scene (with-copy {call})))");
    // In NewStroke an H is 12 by 21 in a cell of 22, and an em is taken to be 30.
    let calls = [
        "(pen-up) (text \"HH\" #:size 30)",
        "(text \"HH\" #:size 30 #:align 'center)",
        "(left 90) (text \"H\" #:size 3 #:align 'right)",
        "(text \"H\\nH\" #:size 30)",
    ];
    let expected =
        [[5.0, 0.0, 39.0, 21.0], [-17.0, 0.0, 17.0, 21.0], [-2.1, -1.7, 0.0, -0.5], [5.0, -37.5, 17.0, 21.0]];
    assert_numbers(&calls.map(bounds).concat(), expected.as_flattened(), 1e-9);
    assert!(nearly_equal(&json("(text \"é\")")["shapes"], &json("(text \"e\u{301}\")")["shapes"]));
}

#[test]
fn raised_turned_and_accented_glyphs_lie_where_they_should() {
    // The least and the greatest height, where a capital has 21 and an x has 14.
    let heights = |letters: &str| -> Vec<f64> {
        numbers_from(&format!(
            "(text \"{letters}\" #:size 30) (display (list (cadr (scene-bounds)) (cadddr (scene-bounds))))"
        ))
    };
    assert!(["“", "‘", "²", "º", "™"].iter().all(|raised| heights(raised)[0] > 8.0));
    assert_eq!(["Э", "э", "ə", "∀"].map(heights), [[0.0, 21.0], [0.0, 14.0], [0.0, 14.0], [0.0, 21.0]]);
    assert!(heights("ệ")[0] < 0.0 && heights("ế")[1] > heights("ê")[1] && heights("↓") == heights("↑"));
    assert!(!nearly_equal(&json("(text \"½\")"), &json("(text \"¼\")")));
    assert!(!Folder::with("(text \"… № ď ľ ș\u{ad}\u{202f}\")").frond("s.scm").ok().err.contains("warning"));
}

#[test]
fn a_missing_glyph_gets_a_box_and_a_warning() {
    let run = Folder::with("\n(text \"a漢😀\")")
        .frond("s.scm")
        .fails(0, "no glyph for '漢' (U+6F22), '😀' (U+1F600)");
    assert!(run.err.contains("s.scm:2"));
    assert_eq!(scene("(text \"漢\")").segment_count(), 4);
}

#[test]
fn outlines_have_holes_kerning_ligatures_and_a_direction() {
    let Some(folder) = with_fonts() else { return };
    for font in ["f.ttf", "f.otf"] {
        let script = format!(
            "(define (set words) (with-scene (text words #:size 1000 #:font \"{font}\")))
             (define (width words) (round (caddr (scene-bounds (set words)))))
             (display (list (round (scene-area (set \"A\"))) (width \"BA\") (width \"AB\") (width \"BB\") (width \"Aאב\")))"
        );
        assert_eq!(
            folder.write("s.scm", script).frond("s.scm").ok().out,
            "(240000.0 1100.0 650.0 500.0 1400.0)"
        );
    }
    let outlined = "(display (round (scene-area (with-scene (with-fill 'gold (text \"A\" #:size 1000 #:font \"f.ttf\"))))))";
    assert_eq!(folder.write("s.scm", outlined).frond("s.scm").ok().out, "240000.0");
    folder
        .write("s.scm", "(text \"AZ\" #:font \"f.ttf\")")
        .frond("s.scm")
        .fails(0, "f.ttf has no glyph for 'Z'");
}

#[test]
fn a_font_obeys_the_folder_rules_and_a_damaged_one_is_no_panic() {
    let Some(folder) = with_fonts() else { return };
    let run = |font: &str| {
        folder.write("s.scm", format!("(text \"AB\" #:font \"{font}\")")).frond("s.scm -o a.svg")
    };
    run("../f.ttf").fails(1, "outside its own folder");
    run("make.py").fails(1, "make.py is not a font");
    run("none.ttf").fails(1, "none.ttf");
    let font = folder.bytes("f.ttf");
    for length in (0..font.len()).step_by(97) {
        folder.write("cut.ttf", &font[..length]);
        let run = run("cut.ttf");
        assert!(run.status <= 1 && !run.err.contains("internal"), "{length}: {run:?}");
    }
}
