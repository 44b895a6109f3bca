//! The picture formats, checked against independent renderers.

use frond::Format;

use crate::harness::*;

const MEDLEY: &str = "(background \"ivory\") (pen-width 0.3)
    (dotimes (i 60) (with-layer (modulo i 3) (with-color (hsl (* 47 i) 0.7 0.4 (if (even? i) 1 0.5))
      (with-fill (hsl (* 90 i) 0.6 0.7 0.8) (arc 2 70) (left 110) (forward 3)) (forward (random 9.0)) (dot 1) (circle 0.8) (left 100))))";

#[test]
fn the_png_agrees_with_resvgs_rendering_of_the_svg() {
    let scripts = ["tree", "branch-of-branches", "two-pens", "leafy-plant"]
        .map(|name| source(&format!("scripts/{name}.scm")));
    for (script, arguments) in scripts
        .iter()
        .map(|script| (script.as_str(), "--look flat"))
        .chain([(MEDLEY, ""), (MEDLEY, "--view 0,0,6,3 --size 500x500 --background none")])
    {
        let folder = Folder::with(script);
        folder.frond(&format!("s.scm -o a.svg -o a.png {arguments}")).ok();
        let (mean, largest) = difference(&finely_rendered(&folder.text("a.svg")), &folder.png("a.png"));
        assert!(mean < 0.5 && largest < 40.0, "{mean} {largest} {script}");
    }
}

#[test]
fn the_pdf_looks_like_the_svg() {
    if !installed("pdftoppm") {
        return;
    }
    for arguments in ["", "--page a6 --landscape --view 0,0,6,5"] {
        let folder = Folder::with(MEDLEY);
        folder.frond(&format!("s.scm -o a.svg -o a.pdf {arguments}")).ok();
        assert_eq!(folder.tool("pdftoppm", "-r 96 -png -singlefile a.pdf a").err, "");
        let (mean, _) = difference(&rendered(&folder.text("a.svg")), &folder.png("a.png"));
        assert!(mean < 1.5, "{mean}");
    }
}

#[test]
fn librsvg_opens_a_million_segments_even_when_each_changes_the_pen() {
    if !installed("rsvg-convert") {
        return;
    }
    for pen in ["", "(pen-width 0.05)"] {
        let folder = Folder::with(&format!("{pen} {}", tree("define-shape", 20)));
        folder.frond("s.scm -o a.svg").ok();
        assert!(folder.bytes("a.svg").len() < 20_000_000 && folder.text("a.svg").matches('<').count() < 2000);
        folder.tool("rsvg-convert", "-w 200 a.svg -o a.png");
        assert!(folder.png("a.png").pixels().iter().any(|pixel| pixel.red() < 100));
    }
}

#[test]
fn text_from_the_script_stays_text() {
    let script = r#"(define-param title "</frond>&\"]]>") (with-layer "<b a=\"1\">&\n\x1;" (forward 1))"#;
    let svg = exported(&scene(script), Format::Svg);
    let document = roxmltree::Document::parse(&svg).unwrap();
    let named = |name| document.descendants().find(|node| node.has_tag_name(name)).unwrap();
    assert_eq!(
        named("g").attribute(("http://www.inkscape.org/namespaces/inkscape", "label")),
        Some("<b a=\"1\">&\n\u{fffd}")
    );
    let facts: serde_json::Value = serde_json::from_str(named("frond").text().unwrap()).unwrap();
    assert_eq!(facts, serde_json::json!({"seed": 0, "parameters": {"title": "</frond>&\"]]>"}}));
    assert_eq!(json(script)["styles"][0]["layer"], "<b a=\"1\">&\n\u{1}");
}

#[test]
fn digits_follow_the_output_and_not_the_world() {
    let svg = |scale: &str| {
        exported(&scene(&format!("(turtle-scale {scale}) (repeat 4 (forward 1) (left 90))")), Format::Svg)
    };
    assert!(svg("1").contains(r#"d="M20 980l960 0 0-960-960 0z""#));
    assert!(svg("1e-30") == svg("1") && svg("1e30") == svg("1"));
}

#[test]
fn a_page_has_its_physical_size_in_every_format() {
    let folder = Folder::with("(forward 1)");
    for (arguments, size) in [
        ("a4", r#"width="210mm" height="297mm""#),
        ("Letter --landscape", r#"width="279.4mm" height="215.9mm""#),
        ("10cmx2in", r#"width="100mm" height="50.8mm""#),
    ] {
        folder.frond(&format!("s.scm -o a.svg --page {arguments}")).ok();
        assert!(folder.text("a.svg").contains(size));
    }
    folder.frond("s.scm --page 4x2in --dpi 200 --margin 0.5in --pen-width 0.1in -o a.png -o a.pdf").ok();
    let picture = folder.png("a.png");
    assert_eq!((picture.width(), picture.height()), (800, 400));
    assert_eq!((0..400).filter(|&y| pixel(&picture, 400, y)[0] < 128).count(), 20);
    assert_eq!((0..800).filter(|&x| pixel(&picture, x, 200)[0] < 128).count(), 620);
    assert!(String::from_utf8_lossy(&folder.bytes("a.pdf")).contains("/MediaBox [0 0 288 144]"));
}

#[test]
fn a_3d_scene_is_painted_back_to_front_from_any_side() {
    let folder = Folder::with(
        "(pen-up) (goto 0 0 1) (with-color 'red (dot 1)) (goto 0 0 -1) (with-color 'blue (dot 1)) (goto 3 0 0) (with-color 'lime (dot 1))",
    );
    let centre = |camera: &str| {
        folder.frond(&format!("s.scm -o a.png -o a.json --size 100 --view -1,-1,1,1 --camera {camera}")).ok();
        pixel(&folder.png("a.png"), 50, 50)
    };
    assert_eq!(
        [centre("0,0"), centre("180,0"), centre("90,0"), centre("0,90")],
        [[255, 0, 0, 255], [0, 0, 255, 255], [0, 255, 0, 255], [255; 4]]
    );
    assert_eq!(
        (&folder.json("a.json")["dimensions"], &folder.json("a.json")["shapes"][0]["center"]),
        (&3.into(), &serde_json::json!([0, 0, 1]))
    );
}

#[test]
fn a_million_pixels_export_to_every_picture_format_without_seams() {
    let folder =
        Folder::with("(dotimes (y 1000) (dotimes (x 1000) (pixel x y (if (< y 500) \"red\" \"blue\"))))");
    folder.frond("s.scm --use logo --size 777 -o a.png -o a.svg -o a.pdf").ok();
    let mut pictures = vec![folder.png("a.png")];
    if installed("rsvg-convert") && installed("pdftoppm") {
        folder.tool("rsvg-convert", "a.svg -o svg.png");
        folder.tool("pdftoppm", "-r 96 -png -singlefile a.pdf pdf");
        pictures.extend([folder.png("svg.png"), folder.png("pdf.png")]);
    }
    for picture in pictures {
        assert!((1..776).all(|at| pixel(&picture, at, at)[1] == 0), "the background shows through");
        assert_eq!([pixel(&picture, 9, 9), pixel(&picture, 9, 700)], [[0, 0, 255, 255], [255, 0, 0, 255]]);
    }
}
