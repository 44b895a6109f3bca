//! Files as people save them.

use crate::harness::*;

fn savings(text: &str) -> Vec<Vec<u8>> {
    let wide =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    let endings = [text.to_owned(), text.replace('\n', "\r\n"), text.replace('\n', "\r")];
    let encoded = endings.iter().flat_map(|text| {
        let marked = format!("\u{feff}{text}");
        let windows = encoding_rs::WINDOWS_1252.encode(text).0.into_owned();
        [
            text.clone().into(),
            marked.clone().into(),
            wide(&marked, u16::to_le_bytes),
            wide(&marked, u16::to_be_bytes),
            wide(text, u16::to_le_bytes),
            windows,
        ]
    });
    encoded.collect()
}

#[test]
fn every_encoding_and_line_end_gives_the_same_picture() {
    let folder =
        Folder::with("; “café” in a comment\n(with-layer \"fougère €\"\n\u{a0}\u{a0}(forward\u{a0}1))\n");
    folder.frond("s.scm -o expected.svg -o scene.json").ok();
    assert!(folder.text("expected.svg").contains("fougère €"));
    for (name, text) in [("s.scm", folder.text("s.scm")), ("scene.json", folder.text("scene.json"))] {
        for bytes in savings(&text) {
            folder.write(name, bytes).frond(&format!("{name} -o got.svg")).ok();
            assert_eq!(folder.text("got.svg"), folder.text("expected.svg"));
        }
    }
}

#[test]
fn errors_have_the_same_line_however_the_file_was_saved() {
    for bytes in savings("; é\n\n(left 'a)\n") {
        Folder::new().write("s.scm", bytes).frond("s.scm").fails(1, "s.scm:3:7");
    }
}

#[test]
fn scene_json_from_a_web_page_is_read_or_its_curly_quotes_are_named() {
    let fixture = source("tests/fixtures/scene-v1.json").replace("leaves", "a\\\"\u{a0}“b”");
    let pasted = frond::Scene::from_json(&fixture.replace("  ", "\u{a0}\u{a0}")).unwrap();
    assert_eq!(exported(&pasted, frond::Format::Json), fixture);
    let error = frond::Scene::from_json(&fixture.replace("\"seed\"", "“seed”")).unwrap_err();
    assert!(error.message().contains("curly quote") && error.line() == Some(3), "{error}");
}

#[test]
fn a_binary_file_is_refused_as_such() {
    Folder::new()
        .write("s.scm", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\0\0\xff\xff\x01\x02\x03\x04\x05\x06\x07\x08")
        .frond("s.scm")
        .fails(1, "not a text file");
}
