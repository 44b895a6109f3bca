//! An SVG in the programs that designers use.

use crate::harness::*;

const PLANTS: &str =
    "(define (tree n) (forward 1) (when (> n 0) (for ((a '(30 -30))) (with-copy (left a) (tree (- n 1))))))
    (pen-width 0.2) (canvas 10 10)
    (with-group \"ash\" (jump -2 -2) (tree 2) (text \"Fraxinus\" #:size 0.5))
    (with-group \"oak\" (jump -2 2) (tree 2))";

const RECOLOUR: &str = r#"
const { chromium } = require("playwright-core");
(async () => {
  const args = ["--disable-gpu", "--disable-quic", "--disable-background-networking"];
  const browser = await chromium.launch({ executablePath: process.argv[2], args });
  const page = await browser.newPage({ viewport: { width: 200, height: 200 } });
  await page.setContent("<body style='margin: 0'>" + require("node:fs").readFileSync("a.svg", "utf8"));
  await page.addStyleTag({ content: ".oak path { stroke: red }" });
  await page.screenshot({ path: "b.png" });
  console.log(await page.evaluate(() => window.find("Fraxinus")));
  await browser.close();
})();
"#;

#[test]
fn a_line_of_css_recolours_one_plant_and_a_search_finds_its_label() {
    if !(installed("chromium") && node_has("playwright-core")) {
        return;
    }
    let folder = Folder::with(PLANTS);
    folder.frond("s.scm --size 200 -o a.svg").ok();
    let chromium = folder.tool("which", "chromium").out;
    let found = folder.write("recolour.js", RECOLOUR).tool("node", &format!("recolour.js {chromium}")).out;
    // The middle of each trunk, at 20 pixels to the unit.
    let trunks = [60, 140].map(|y| pixel(&folder.png("b.png"), 70, y));
    assert_eq!((trunks, found.trim()), ([[255, 0, 0, 255], [0, 0, 0, 255]], "true"));
}

#[test]
#[ignore = "it needs Inkscape: run .ci/editors"]
fn inkscape_exports_one_branch_by_its_id() {
    let folder = Folder::with(PLANTS);
    folder.frond("s.scm --size 200 --groups calls -o a.svg").ok();
    let only = "--export-id-only --export-area-page --export-background=white --export-background-opacity=1";
    folder.tool("inkscape", &format!("a.svg --export-id=oak__tree__tree_2 {only} -o b.png"));
    let branch = "(pen-width 0.2) (canvas 10 10) (jump -1 2) (right 30) (forward 1)
        (with-copy (left 30) (forward 1)) (right 30) (forward 1)";
    assert!(ink(&picture(branch)) > 100.0 && difference(&folder.png("b.png"), &picture(branch)).1 < 12.0);
}
