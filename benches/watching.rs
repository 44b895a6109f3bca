//! `frond watch`, from a save to the picture that the page would fetch.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Command, Stdio};
use std::time::Instant;

use crate::measure::{FROND, figure, read, write};

/// The median and the worst delay in milliseconds, and the megabytes resident after 50 and 500 redraws.
pub fn redraws() -> [f64; 4] {
    let script = |depth| {
        format!(
            "(define-macro (twice e) `(begin ,e ,e)) (guard (e (#t 0)) (twice (left 1))) {}",
            crate::tree("define", depth)
        )
    };
    write("w.scm", &script(1));
    let mut child = Command::new(FROND)
        .args(["watch", "w.scm", "--no-open"])
        .stderr(Stdio::piped())
        .spawn()
        .expect("frond starts");
    let mut line = String::new();
    BufReader::new(child.stderr.as_mut().expect("a pipe")).read_line(&mut line).expect("an address");
    let host = line.split('/').nth(2).expect("an address");
    let get = |path: &str| {
        let (mut stream, mut bytes) = (TcpStream::connect(host).expect("the server listens"), Vec::new());
        stream
            .write_all(format!("GET {path} HTTP/1.1\r\nHost: {host}\r\n\r\n").as_bytes())
            .and_then(|()| stream.read_to_end(&mut bytes))
            .expect("an answer");
        assert!(bytes.starts_with(b"HTTP/1.1 200"));
        String::from_utf8_lossy(&bytes).into_owned()
    };
    let (mut delays, mut resident) = (Vec::new(), Vec::new());
    for round in 0..500 {
        let (started, depth) = (Instant::now(), 8 + round % 2);
        write("w.scm", &script(depth));
        let mut state = get("/state");
        while !state.contains(&format!("\"{} segments\"", (1 << depth) - 1)) {
            state = get(&format!("/state?known={}", figure(&state.replace(',', " "), "\"revision\":")));
        }
        get("/picture?size=1000x800");
        delays.push(started.elapsed().as_secs_f64() * 1e3);
        resident.push(figure(&read(&format!("/proc/{}/status", child.id())), "VmRSS:") * 1024.0 / 1e6);
    }
    child.kill().and_then(|()| child.wait()).expect("frond stops");
    delays.sort_by(f64::total_cmp);
    [delays[250], delays[499], resident[49], resident[499]]
}
