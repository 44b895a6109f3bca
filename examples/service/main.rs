//! Renders strangers' scripts on eight threads. It listens on loopback only.
//!
//! `cargo run --release --example service [PORT]`, and then
//! `curl --data-binary @scripts/tree.scm http://127.0.0.1:PORT/ -o tree.png`

mod render;

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{Ipv4Addr, TcpListener, TcpStream};
use std::time::Duration;

use frond::ErrorKind;

const THREADS: usize = 8;
const LARGEST_HEAD: u64 = 8 << 10;
const LARGEST_SCRIPT: usize = 64 << 10;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let port: u16 = std::env::args().nth(1).map_or(Ok(0), |port| port.parse())?;
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port))?;
    println!("post scripts to http://{}/", listener.local_addr()?);
    std::thread::scope(|scope| {
        for _ in 0..THREADS {
            // A client that goes away is no concern of the others.
            scope.spawn(|| listener.incoming().flatten().for_each(|client| drop(answer(&client))));
        }
    });
    Ok(())
}

fn answer(mut client: &TcpStream) -> std::io::Result<()> {
    client.set_read_timeout(Some(Duration::from_secs(5)))?;
    client.set_write_timeout(Some(Duration::from_secs(5)))?;
    let text = "text/plain; charset=utf-8";
    let (status, kind, body) = match posted(client)?.map(|script| render::render(&script)) {
        Some(Ok(png)) => ("200 OK", "image/png", png),
        Some(Err(error)) => {
            let status = if error.kind() == ErrorKind::Limit {
                "422 Unprocessable Content"
            } else {
                "400 Bad Request"
            };
            (status, text, format!("{}\n", error.diagnostic()).into_bytes())
        }
        None => {
            ("400 Bad Request", text, b"post a script of at most 64 KiB, with its Content-Length\n".to_vec())
        }
    };
    let headers = format!("Content-Type: {kind}\r\nContent-Length: {}\r\nConnection: close", body.len());
    write!(client, "HTTP/1.1 {status}\r\n{headers}\r\nX-Content-Type-Options: nosniff\r\n\r\n")?;
    client.write_all(&body)
}

/// The request's body. A real service leaves this to a web framework.
fn posted(client: &TcpStream) -> std::io::Result<Option<String>> {
    let (mut request, mut length) = (BufReader::new(client), None);
    for line in request.by_ref().take(LARGEST_HEAD).lines() {
        match line?.to_ascii_lowercase().as_str() {
            "" => break,
            line => {
                length = length
                    .or(line.strip_prefix("content-length:").and_then(|count| count.trim().parse().ok()))
            }
        }
    }
    let Some(length) = length.filter(|&length: &usize| length <= LARGEST_SCRIPT) else { return Ok(None) };
    let mut body = vec![0; length];
    request.read_exact(&mut body)?;
    Ok(Some(String::from_utf8_lossy(&body).into_owned()))
}
