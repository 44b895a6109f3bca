//! `--seeds`, `--animate` and `--show-turtle`.

use crate::harness::*;

const WALK: &str = "(background (hsl (random 360) 0.5 0.8)) (repeat 20 (forward 1) (left (random 120)))";

#[test]
fn each_seeds_file_equals_its_single_run() {
    let folder = Folder::with(WALK);
    folder.frond("s.scm --seeds 3..8 --size 90 -o w-{seed}.png").ok();
    assert_eq!(folder.files().len(), 7);
    for seed in 3..=8 {
        folder.frond(&format!("s.scm --seed {seed} --size 90 -o one.png")).ok();
        assert!(folder.bytes("one.png") == folder.bytes(&format!("w-{seed}.png")));
    }
    Folder::with("(assert (< (random) 2))\n(car 1)")
        .frond("s.scm --seeds 4..9 -o {seed}.svg")
        .fails(1, "with --seed 4");
}

#[test]
fn a_contact_sheet_has_the_seeds_in_order_with_a_label_under_each() {
    let folder = Folder::with(WALK);
    folder.frond("s.scm --seeds 9..12 -o sheet.png -o {seed}.png").ok();
    let sheet = folder.png("sheet.png");
    for (index, seed) in (9..=12).enumerate() {
        let (x, y) = (12 + index as u32 % 2 * 252, 12 + index as u32 / 2 * 266);
        assert_eq!(pixel(&sheet, x + 1, y + 1), pixel(&folder.png(&format!("{seed}.png")), 1, 1));
        assert!((x..x + 240).any(|x| pixel(&sheet, x, y + 252)[0] < 160));
    }
}

#[test]
fn a_contact_sheet_refuses_a_cell_with_too_many_segments_at_once() {
    Folder::with(&source("scripts/dragon.scm"))
        .frond("s.scm -D order=40 --seeds 1..2 --min-size 0 -o sheet.png --timeout 20")
        .fails(3, "has 1,099,511,627,776 segments");
}

#[test]
fn an_animation_follows_the_turtle_and_is_the_finished_picture_when_still() {
    let folder = Folder::with("(forward 1) (move 1) (left 90) (forward 3)");
    folder.frond("s.scm --animate 8 -o moving.svg").ok();
    folder.frond("s.scm -o still.svg").ok();
    let svg = folder.text("moving.svg");
    let document = roxmltree::Document::parse(&svg).unwrap();
    let times: Vec<_> = document
        .descendants()
        .filter(|node| node.has_tag_name("animate"))
        .map(|node| ["begin", "dur"].map(|name| node.attribute(name).unwrap()))
        .collect();
    assert_eq!(times, [["0s", "2s"], ["2s", "6s"]]);
    assert!(
        !svg.contains("<script")
            && difference(&rendered(&svg), &rendered(&folder.text("still.svg"))).1 == 0.0
    );
}

#[test]
fn the_turtles_arrow_is_drawn_only_when_asked_for() {
    let folder = Folder::with("(turtle-color 'red) (canvas 10 10) (dot 0.01) (left 90) (move 4)");
    for (flag, color) in [("--show-turtle", [255, 0, 0, 255]), ("", [255; 4])] {
        folder.frond(&format!("s.scm -o a.png {flag}")).ok();
        assert_eq!(pixel(&folder.png("a.png"), 500, 95), color);
    }
}
