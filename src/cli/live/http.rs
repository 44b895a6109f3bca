//! A small HTTP server for one person's browser. It listens on the loopback address only, and
//! refuses what another site's page could send it, by a rebound name or across origins.
//!
//! httparse reads the requests. tiny_http 0.12 would do the rest, but has no limit on a request's
//! head: it held all 30 MB of an endless first line.

use std::io::{Read, Write};
use std::net::{Ipv4Addr, Shutdown, TcpListener, TcpStream};
use std::sync::Arc;
use std::time::Duration;

use frond::Error;

use crate::cli::Result;
use crate::preview::Query;

const LONGEST_REQUEST: usize = 1 << 16;

const POLICY: &str = "Cache-Control: no-store\r\nX-Content-Type-Options: nosniff\r\nCross-Origin-Resource-Policy: same-origin\r\n\
    Content-Security-Policy: default-src 'none'; script-src 'self'; style-src 'self'; img-src blob: data:; connect-src 'self'; frame-ancestors 'none'\r\n";

/// Everything that a request says is in its method, path and query.
pub struct Request {
    pub method: String,
    pub path: String,
    pub query: Query,
    connection: TcpStream,
}

impl Request {
    /// Calls `hook` once the browser has hung up, or has had its answer.
    pub fn on_close(&self, hook: impl FnOnce() + Send + 'static) -> std::io::Result<()> {
        let mut connection = self.connection.try_clone()?;
        connection.set_read_timeout(None)?;
        let listen = move || {
            while connection.read(&mut [0; 64]).is_ok_and(|count| count > 0) {}
            hook()
        };
        std::thread::Builder::new().spawn(listen).map(drop)
    }
}

pub struct Response {
    pub status: u16,
    pub kind: &'static str,
    /// Whole lines, each with its line end.
    pub headers: String,
    pub body: Vec<u8>,
}

impl Response {
    pub fn of(kind: &'static str, body: impl Into<Vec<u8>>) -> Self {
        Self { status: 200, kind, headers: String::new(), body: body.into() }
    }

    pub fn refusal(status: u16, reason: impl Into<Vec<u8>>) -> Self {
        Self { status, ..Self::of("text/plain; charset=utf-8", reason) }
    }
}

/// Serves until the process ends, and returns the page's address.
pub fn serve(port: u16, answer: impl Fn(&Request) -> Response + Send + Sync + 'static) -> Result<String> {
    let bound = TcpListener::bind((Ipv4Addr::LOCALHOST, port))
        .and_then(|listener| Ok((listener.local_addr()?.port(), listener)));
    let (port, listener) = bound.map_err(|cause| {
        Error::file("listen on port", port.to_string().as_ref(), &cause).note("choose another with --port")
    })?;
    let answer = Arc::new(answer);
    std::thread::spawn(move || {
        for stream in listener.incoming().flatten() {
            let answer = answer.clone();
            // A browser that has gone away needs no answer.
            let _ = std::thread::Builder::new().spawn(move || converse(stream, port, &*answer));
        }
    });
    Ok(format!("http://127.0.0.1:{port}/"))
}

fn converse(mut stream: TcpStream, port: u16, answer: &dyn Fn(&Request) -> Response) -> std::io::Result<()> {
    stream.set_read_timeout(Some(Duration::from_secs(10)))?;
    stream.set_write_timeout(Some(Duration::from_secs(60)))?;
    stream.set_nodelay(true)?;
    let (mut received, mut chunk) = (Vec::new(), [0; 4096]);
    let response = loop {
        match stream.read(&mut chunk)? {
            0 => return Ok(()),
            count => received.extend_from_slice(&chunk[..count]),
        }
        let mut headers = [httparse::EMPTY_HEADER; 100];
        let mut head = httparse::Request::new(&mut headers);
        match head.parse(&received) {
            Ok(httparse::Status::Complete(_)) => {
                break admit(&head, port, stream.try_clone()?)
                    .map_or_else(|refusal| refusal, |request| answer(&request));
            }
            Ok(httparse::Status::Partial) if received.len() < LONGEST_REQUEST => {}
            _ => break Response::refusal(400, "the request is malformed or too long"),
        }
    };
    let Response { status, kind, headers, body } = response;
    let reason = if status == 200 { "OK" } else { "Refused" };
    let head = format!(
        "HTTP/1.1 {status} {reason}\r\nContent-Type: {kind}\r\nContent-Length: {}\r\nConnection: close\r\n{POLICY}{headers}\r\n",
        body.len()
    );
    let written = stream.write_all(head.as_bytes()).and_then(|()| stream.write_all(&body));
    written.and(stream.shutdown(Shutdown::Both))
}

fn admit(
    head: &httparse::Request,
    port: u16,
    connection: TcpStream,
) -> std::result::Result<Request, Response> {
    let values = |name: &'static str| {
        head.headers
            .iter()
            .filter(move |header| header.name.eq_ignore_ascii_case(name))
            .map(|header| String::from_utf8_lossy(header.value))
    };
    let is_ours = |host: &str| {
        ["127.0.0.1", "localhost"]
            .iter()
            .any(|name| host.eq_ignore_ascii_case(&format!("{name}:{port}")) || (port == 80 && host == *name))
    };
    let target = head.path.unwrap_or_default();
    let (path, query) = target.split_once('?').unwrap_or((target, ""));
    let our_host = values("Host").count() == 1 && values("Host").all(|host| is_ours(&host));
    let our_origin = values("Origin").all(|origin| origin.strip_prefix("http://").is_some_and(is_ours));
    let our_page =
        path == "/" || values("Sec-Fetch-Site").all(|site| matches!(&*site, "same-origin" | "none"));
    if !(our_host && our_origin && our_page) {
        return Err(Response::refusal(403, "this server answers only its own page"));
    }
    let query = Query(form_urlencoded::parse(query.as_bytes()).into_owned().collect());
    Ok(Request {
        method: head.method.unwrap_or_default().to_owned(),
        path: path.to_owned(),
        query,
        connection,
    })
}
