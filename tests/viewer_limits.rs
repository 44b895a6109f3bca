//! An SVG opens in librsvg, or comes with a warning.

use crate::harness::*;

/// Writes a.svg, checks that librsvg draws it, and returns what the command said.
fn opened(script: &str, options: &str) -> (Folder, String) {
    let folder = Folder::with(script);
    let said = folder.frond(&format!("s.scm -o a.svg {options}")).ok().err;
    if installed("rsvg-convert") {
        folder.tool("rsvg-convert", "a.svg -w 100 -o b.png");
        assert!(ink(&folder.png("b.png")) > 1.0);
    }
    (folder, said)
}

#[test]
fn a_fill_of_three_million_corners_opens() {
    let koch = "(define-shape (koch n) (if (= n 0) (forward 1) (for ((turn '(60 -120 60 0))) (koch (- n 1)) (left turn))))
        (filled (repeat 3 (koch 10) (right 120)))";
    assert!(!opened(koch, "").1.contains("warning"));
}

#[test]
fn a_long_line_with_square_caps_is_split_and_keeps_its_ends() {
    let line = "(canvas 40 20) (pen-width 4) (pen-cap 'square) (pen-join 'bevel) (jump -10 0)
        (forward 1) (repeat 250000 (forward 0.1) (back 0.1)) (forward 19)";
    let (folder, said) = opened(line, "--size 400");
    assert!(!said.contains("warning") && folder.text("a.svg").matches("<path").count() > 1);
    // 20 long and 4 wide, with 2 more at each end. librsvg's picture has 2.5 pixels to the unit.
    assert!(!folder.path("b.png").exists() || (ink(&folder.png("b.png")) / (60.0 * 10.0) - 1.0).abs() < 0.02);
}

#[test]
fn what_cannot_be_shortened_gets_a_warning() {
    let scribble = "(filled (repeat 900000 (goto (random-between 0 9) (random-between 0 9))))";
    assert!(Folder::with(scribble).frond("s.scm -o a.svg").ok().err.contains("some viewers open only 10 MB"));
    let name = "(with-group (make-string 10000000 #\\a) (dot 1))";
    assert!(Folder::with(name).frond("s.scm -o a.svg").ok().err.contains("some viewers open only 10 MB"));
}

#[test]
fn groups_past_the_depth_or_the_count_are_merged_with_a_warning() {
    let (folder, said) = opened(
        "(define (f n) (when (> n 0) (with-group 'a (forward 1) (left 1) (f (- n 1))))) (f 100000)",
        "",
    );
    assert!(
        said.contains("more than 40 deep") && folder.text("a.svg").matches("<g ").count() == 40,
        "{said}"
    );
    // 17 levels of a binary tree are 131,071 groups, and 18 would be over 200,000.
    let folder = Folder::with(&tree("define-shape", 19));
    let said = folder.frond("s.scm --groups calls -o a.svg").ok().err;
    assert!(
        said.contains("more than 17 deep") && folder.text("a.svg").matches("<g ").count() == 131_071,
        "{said}"
    );
}

#[test]
fn a_gradient_far_smaller_than_a_pixel_shows_its_last_colour() {
    for kind in ["linear", "radial"] {
        let script = format!("(pen-up) (with-fill ({kind}-gradient 1e-7 '(red blue)) (circle 30))");
        let (folder, _) = opened(&script, "");
        assert!(!folder.path("b.png").exists() || pixel(&folder.png("b.png"), 75, 50) == [0, 0, 255, 255]);
    }
}
