//! `frond watch` and `frond repl`.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Stdio};
use std::time::{Duration, Instant};

use serde_json::Value;

use crate::harness::*;

struct Server {
    child: Child,
    host: String,
}

impl Server {
    fn start(folder: &Folder, arguments: &str, input: &str) -> Self {
        let mut child = folder
            .command(FROND, arguments)
            .arg("--no-open")
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        child.stdin.as_mut().unwrap().write_all(input.as_bytes()).unwrap();
        let mut lines = BufReader::new(child.stderr.take().unwrap()).lines();
        let host =
            lines.next().unwrap().unwrap().split_once("http://").unwrap().1.trim_end_matches('/').to_owned();
        std::thread::spawn(move || lines.count());
        Self { child, host }
    }

    fn send(&self, request: &str, headers: &str) -> String {
        let (mut stream, mut response) = (TcpStream::connect(&self.host).unwrap(), Vec::new());
        stream
            .write_all(
                format!("{request} HTTP/1.1\r\n{}\r\n\r\n", headers.replace('@', &self.host)).as_bytes(),
            )
            .unwrap();
        stream.read_to_end(&mut response).unwrap();
        String::from_utf8_lossy(&response).into_owned()
    }

    fn wait_for(&self, holds: impl Fn(&Value) -> bool) {
        until(|| {
            holds(
                &serde_json::from_str(self.send("GET /state", "Host: @").split_once("\r\n\r\n").unwrap().1)
                    .unwrap(),
            )
        });
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.child.kill().and_then(|()| self.child.wait()).unwrap();
    }
}

#[track_caller]
fn until(holds: impl Fn() -> bool) {
    let started = Instant::now();
    while !holds() {
        assert!(started.elapsed() < Duration::from_secs(60), "it never happened");
        std::thread::sleep(Duration::from_millis(10));
    }
}

#[test]
fn a_fractal_is_drawn_again_for_the_view_that_the_page_asks_for() {
    let folder = Folder::with(
        "(define-fractal (t) (forward 1) (turtle-scale 0.5) (with-copy (left (random-between 80 100)) (t)) (t)) (t)",
    );
    let (server, view) = (Server::start(&folder, "watch s.scm", ""), "1.9999,-0.0001,2.0001,0.0001");
    server.wait_for(|state| state["picture"].is_object());
    let response = server.send(&format!("GET /download?format=svg&view={view}"), "Host: @");
    folder.frond(&format!("s.scm --view={view} -o a.svg")).ok();
    assert_eq!(response.split_once("\r\n\r\n").unwrap().1, folder.text("a.svg"));
    assert!(ink(&rendered(&folder.text("a.svg"))) > 1000.0);
}

#[test]
fn a_frame_of_a_fractal_film_is_the_commands_whatever_the_page_has_shown() {
    let folder = Folder::with(
        "(define-fractal (t) (forward 1) (turtle-scale 0.6) (left (+ 20 (* 40 (frame-time)))) (t) (right 90) (t)) (t)",
    );
    let server = Server::start(&folder, "watch s.scm --size 90 --frames 4", "");
    server.wait_for(|state| state["picture"].is_object());
    assert!(server.send("GET /picture?size=30x30&frame=2", "Host: @").starts_with("HTTP/1.1 200"));
    let response = server.send("GET /download?format=svg&frame=2", "Host: @");
    folder.frond("s.scm --size 90 --frames 4 --only-frames 2 -o a.svg").ok();
    assert!(response.split_once("\r\n\r\n").unwrap().1 == folder.text("a.svg"));
}

#[test]
fn an_override_may_outlive_its_parameter_but_must_start_with_one() {
    let folder = Folder::with("(forward 1)");
    let server = Server::start(&folder, "watch s.scm -D n=3", "");
    server.wait_for(|state| state["report"]["error"]["message"] == "the script has no parameter named n");
    folder.write("s.scm", "(define-param n 1) (repeat n (forward 1))");
    server.wait_for(|state| state["picture"]["segments"] == "3 segments");
    folder.write("s.scm", "(forward 1) (forward 1)");
    server.wait_for(|state| state["picture"]["segments"] == "2 segments");
}

#[test]
fn saving_a_loaded_file_redraws_even_out_of_an_endless_loop() {
    let folder = Folder::with("(load \"part.scm\")");
    let server = Server::start(&folder, "watch s.scm", "");
    server.wait_for(|state| {
        state["report"]["error"]["text"].as_str().is_some_and(|error| error.contains("cannot read"))
    });
    folder.write("part.scm", "(display 'spinning) (let loop () (loop))");
    server.wait_for(|state| state["output"] == "spinning" && state["running"] == true);
    folder.write("part.scm", "(forward 1) (forward 1)");
    server
        .wait_for(|state| state["picture"]["segments"] == "2 segments" && state["report"]["error"].is_null());
}

#[test]
fn the_server_answers_only_its_own_page_and_serves_no_files() {
    let folder = Folder::with("(define-param label \"\") (display label) (forward 1)");
    let server = Server::start(&folder, "watch s.scm", "");
    server.wait_for(|state| state["running"] == false && !state["picture"].is_null());
    assert!(server.host.starts_with("127.0.0.1:"));
    for (request, headers, status) in [
        ("GET /", "Host: @", 200),
        ("GET /state", "Host: other.example", 403),
        ("GET /state", "Accept: */*", 403),
        ("POST /set?seed=1", "Host: @\r\nOrigin: http://other.example", 403),
        ("POST /set?seed=1", "Host: @\r\nOrigin: null", 403),
        ("GET /picture", "Host: @\r\nSec-Fetch-Site: cross-site", 403),
        ("GET /set?seed=1", "Host: @", 404),
        ("GET /s.scm", "Host: @", 404),
        ("GET /../s.scm", "Host: @", 404),
        ("POST /set?name=forward&value=1", "Host: @", 400),
        ("GET /picture?size=999999x999999", "Host: @", 400),
        ("POST /set?name=label&value=(exit+1)", "Host: @\r\nOrigin: http://@", 200),
    ] {
        assert!(
            server.send(request, headers).starts_with(&format!("HTTP/1.1 {status}")),
            "{request} {headers}"
        );
    }
    server.wait_for(|state| state["output"] == "(exit 1)" && state["seed"] == "0");
}

#[test]
fn the_page_works_in_a_browser_and_its_command_reproduces_the_download() {
    if !(installed("chromium") && node_has("playwright-core")) {
        return;
    }
    let folder = Folder::with("(forward 1)");
    let server = Server::start(&folder, "watch s.scm", "");
    let browser = finish(folder.command("sh", "-c").arg("command -v chromium"), "").out;
    folder
        .write("page.js", source("tests/page.js"))
        .tool("node", &format!("page.js http://{}/ {browser}", server.host));
    folder.frond(&folder.text("command.txt").replace("frond s.scm", "shown.scm")).ok();
    assert_eq!(folder.text("s.svg"), folder.text("downloaded.svg"));
    folder.frond("s.scm --seed 1 -o s.gif").ok();
    assert!(folder.bytes("s.gif") == folder.bytes("downloaded.gif"));
    folder.frond("plotted.scm --seed 1 -o s.gcode").ok();
    assert_eq!(folder.text("s.gcode"), folder.text("downloaded.gcode"));
    for name in ["edited.png", "zoomed.png", "error.png", "orbit.png", "plot.png", "lit.png", "motion.png"] {
        std::fs::copy(folder.path(name), std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join(name))
            .unwrap();
    }
}

#[test]
fn the_prompt_keeps_definitions_and_the_drawing_through_errors_and_undo() {
    let entries = "(define (side n)\n  (forward n)\n  (left 90))\n(side 1)\n(side 2)\n(define p (make-parameter 1))\n(undo)\n(position)\n\
        (parameterize ((p 2)) (with-scale 5 (with-color 'red (side 1) (car 1))))\n(list (p) (position) (current-scale))\n(side 3)\n(help fd)\n";
    let folder = Folder::new();
    let run = folder.piped("repl -o a.json", entries).ok();
    assert!(
        run.out.starts_with("(1.0 0.0)\n(1 (1.0 0.0) 1.0)\n(forward distance")
            && run.err.contains("car expects"),
        "{run:?}"
    );
    let colors: Vec<Value> = folder.json("a.json")["shapes"]
        .as_array()
        .unwrap()
        .iter()
        .map(|shape| shape["style"].clone())
        .collect();
    assert_eq!(colors, [0, 1, 0]);
    assert_eq!(
        folder
            .piped("repl", "(fd 1)\n(clear)\n(scene-segment-count)\n(undo)\n(scene-segment-count)\n(exit)\n5")
            .ok()
            .out,
        "0\n1\n"
    );
    let reshaped = "(define d 1)\n(define-shape (s) (forward d))\n(s)\n(define d 5)\n(s)\n(position)";
    assert_eq!(folder.piped("repl", reshaped).ok().out, "(6.0 0.0)\n");
}

#[test]
fn show_serves_the_prompts_drawing_with_the_turtle() {
    let server = Server::start(&Folder::new(), "repl", "(turtle-color \"#123456\")\n(show)\n(forward 1)\n");
    server.wait_for(|state| state["picture"]["segments"] == "1 segment");
    assert!(server.send("GET /download?format=svg", "Host: @").contains("fill=\"#123456\""));
}

#[test]
fn in_a_terminal_the_prompt_completes_recalls_shows_progress_and_survives_ctrl_c() {
    if !installed("tmux") {
        return;
    }
    let folder = Folder::new();
    let tmux = |arguments: &[&str]| {
        finish(
            folder
                .command("tmux", "-u -f /dev/null -S socket")
                .args(arguments)
                .env("XDG_STATE_HOME", folder.path("")),
            "",
        )
    };
    let enter = |keys: &[&str], expected: &str| {
        tmux(&[&["send-keys"], keys].concat()).ok();
        until(|| tmux(&["capture-pane", "-p"]).out.contains(expected));
    };
    tmux(&["new-session", "-d", "-x", "120", "-y", "60", FROND, "repl", "--timeout", "60"]).ok();
    enter(&[], "frond>");
    enter(
        &["(define (twice-over x)", "Enter", "(* 2", "Enter", "x))", "Enter"],
        "x)\n  ...>   (* 2\n  ...>     x))\nfrond>",
    );
    enter(&["(twice-o", "Tab", " 21)", "Enter"], "\n42\nfrond>");
    enter(&["(let loop () (loop))", "Enter"], "running, 1 s");
    enter(&["C-c"], "^^\nfrond>");
    enter(&["Up", "Up", "BSpace", "0)", "Enter"], "\n420\nfrond>");
    tmux(&["send-keys", "C-d"]).ok();
    until(|| tmux(&["has-session"]).status != 0);
    assert!(folder.text("frond/history").contains("(twice-over 210)"));
}
