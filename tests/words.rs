//! The words of `text` in files, its alignment, and the title and layers of a document.

use frond::Format;

use crate::harness::*;
use crate::text::with_fonts;

fn live_text(svg: &str) -> Vec<String> {
    let document = roxmltree::Document::parse(svg).unwrap();
    let texts = document.descendants().filter(|node| node.has_tag_name("text"));
    texts.map(|node| node.text().unwrap().to_owned()).collect()
}

#[test]
fn words_are_found_in_every_file_however_they_are_drawn() {
    const WORDS: &str = "Picea (abies) \\ <&> Ωя";
    let scopes = [
        "begin",
        "begin (left 37)",
        "begin (left 180)",
        "with-mirror",
        "with-skew 20",
        "with-layer 'a",
        "with-clip (with-scene (rectangle 900 8))",
        "begin (pen-dash '(1 1))",
        "begin (pitch-up 30)",
    ];
    for scope in scopes {
        let folder = Folder::with(&format!("({scope} (text {WORDS:?}))"));
        folder.frond("s.scm -o a.svg -o a.json -o a.pdf").ok();
        folder.frond("a.json -o b.svg").ok();
        assert_eq!(folder.json("a.json")["groups"][0]["text"], WORDS);
        assert!(!folder.frond("a.svg -o c.svg").ok().err.contains("its text"));
        for name in ["a.svg", "b.svg", "c.svg"] {
            assert_eq!(live_text(&folder.text(name)), [WORDS], "{scope}");
        }
        if installed("pdftotext") {
            assert_eq!(folder.tool("pdftotext", "a.pdf -").out.trim(), WORDS, "{scope}");
        }
    }
}

#[test]
fn a_word_is_selected_where_its_letters_are() {
    let Some(folder) = with_fonts().filter(|_| installed("pdftotext")) else { return };
    // Each letter takes 0.6 em, and a unit is 3/4 of a point.
    folder.write("s.scm", "(canvas 400 100) (text \"AA\" #:size 100 #:font \"f.ttf\")");
    folder.frond("s.scm --size 400 -o a.pdf").ok();
    let boxes = folder.tool("pdftotext", "-bbox a.pdf -").out;
    let side = |name: &str| {
        boxes.split(&format!("{name}=\"")).nth(1).unwrap().split('"').next().unwrap().parse::<f64>()
    };
    assert_eq!(["xMin", "xMax"].map(|name| side(name).unwrap().round()), [150.0, 240.0]);
}

#[test]
fn each_glyph_is_stored_once_and_looks_as_in_the_png() {
    let Some(folder) = with_fonts() else { return };
    let labels = "(pen-width 0.4) (repeat 12 (with-copy (move 9) (with-fill 'gold (text \"ABA\" #:font \"f.ttf\"))) (left 30))";
    folder.write("s.scm", labels).frond("s.scm --size 300 -o a.svg -o a.png -o a.pdf").ok();
    let svg = folder.text("a.svg");
    assert_eq!(["<path", "<use"].map(|tag| svg.matches(tag).count()), [2, 36]);
    assert!(difference(&folder.png("a.png"), &finely_rendered(&svg)).1 < 8.0);
    assert_eq!(String::from_utf8_lossy(&folder.bytes("a.pdf")).matches("/Subtype /Form").count(), 2);
    if installed("pdftocairo") {
        folder.tool("pdftocairo", "-png -r 96 -singlefile a.pdf b");
        assert!(difference(&folder.png("a.png"), &folder.png("b.png")).1 < 16.0);
    }
}

#[test]
fn valign_puts_a_height_of_the_capitals_on_the_line() {
    // An H of size 30 is 21 high, and the next baseline lies 37.5 lower.
    let heights = |words: &str, level: &str| {
        let bounds = scene(&format!("(text {words:?} #:size 30 #:valign '{level})")).bounds().unwrap();
        [bounds.min[1], bounds.max[1]].map(|y| (y * 1e6).round() / 1e6)
    };
    assert_eq!(
        ["baseline", "middle", "top"].map(|level| heights("H", level)),
        [[0.0, 21.0], [-10.5, 10.5], [-21.0, 0.0]]
    );
    assert_eq!(heights("H\nH", "middle"), [-29.25, 29.25]);
    Folder::with("(text \"a\" #:valign 'bottom)").frond("s.scm").fails(1, "'baseline, 'middle or 'top");
}

#[test]
fn upright_text_reads_normally_and_lies_ahead_of_the_turtle() {
    let shapes = |script: &str| json(&script.replace('@', "(text \"Fig\" #:upright #t)"))["shapes"].clone();
    let (ahead, behind) = (shapes("(text \"Fig\")"), shapes("(text \"Fig\" #:align 'right)"));
    for (script, expected) in [
        ("@", &ahead),
        ("(with-mirror @)", &ahead),
        ("(left 180) @", &behind),
        ("(with-stretch -1 1 @)", &behind),
        ("(define s (with-scene @)) (left 180) (with-mirror (draw-scene s))", &behind),
        ("(define-shape (s) @) (with-scene (s)) (left 180) (s)", &behind),
    ] {
        assert!(nearly_equal(&shapes(script), expected), "{script}");
    }
    assert!(nearly_equal(&shapes("(right 90) @"), &shapes("(left 90) (text \"Fig\" #:align 'right)")));
}

#[test]
fn a_pdf_has_the_title_and_a_layer_for_each_name() {
    let script = "(title \"Ash (é)\") (with-layer \"stems\" (dot 9)) (with-layer \"leaves\" (dot 5)) (with-layer \"stems\" (dot 1))";
    let folder = Folder::with(script);
    folder.frond("s.scm -o a.pdf").ok();
    let pdf = String::from_utf8_lossy(&folder.bytes("a.pdf")).into_owned();
    assert!(pdf.matches("/Type /OCG").count() == 2 && pdf.contains("/Name (leaves)"));
    assert_eq!(exported(&scene(script), Format::Svg).matches("<title>Ash (é)</title>").count(), 1);
    if installed("pdftocairo") {
        assert!(folder.tool("pdfinfo", "a.pdf").out.contains("Ash (é)"));
        // With the layers turned off, under a key of the same length, the page is blank.
        let (bytes, key) = (folder.bytes("a.pdf"), b"/Order");
        let at = bytes.windows(key.len()).position(|window| window == key).unwrap();
        folder.write("b.pdf", [&bytes[..at], b"/OFF  ", &bytes[at + key.len()..]].concat());
        let inks = ["a", "b"].map(|name| {
            folder.tool("pdftocairo", &format!("-png -r 10 -singlefile {name}.pdf {name}"));
            ink(&folder.png(&format!("{name}.png"))) > 0.0
        });
        assert_eq!(inks, [true, false]);
    }
}
