//! The library in a host program: many calls, and the service of `examples/service`.

#[path = "../examples/service/render.rs"]
mod service;

use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Instant;

use frond::{ErrorKind, Host};

use crate::measure::{Cost, fastest_of, header, write};

/// With this and the name of a part, the benchmark runs that part alone, so that its memory is its own.
pub const PART: &str = "--embedding-part=";

const TREE: &str = "(define (branch depth size) (when (> depth 0) (forward size)
                      (with-copy (left 25) (branch (- depth 1) (* size 0.7))) (with-copy (right 35) (branch (- depth 1) (* size 0.7)))))
                    (define (tree depth size) (with-copy (branch depth size)))";
const GREEDY: &str = include_str!("../tests/fixtures/greedy.txt");
const ENDLESS: [&str; 4] = [
    "(let loop () (loop))",
    "(let loop ((n 0)) (display n) (loop (+ n 1)))",
    "(define (fib n) (if (< n 2) n (+ (fib (- n 1)) (fib (- n 2))))) (fib 90)",
    "(gcd (expt 3 2000000) (expt 5 1500000))",
];
const VAST: [&str; 4] = [
    "(define-shape (t d) (when (> d 0) (forward 1) (roll-left 9) (with-copy (left 40) (t (- d 1))) (right 30) (t (- d 1)))) (t 50)",
    "(define-l-system s \"F\" (\"F\" -> \"F[+F]F\" 1) (\"F\" -> \"F-F\" 1)) (draw-system s 40)",
    "(pen-width 1) (pen-color (rgb 0 0 0 0.1)) (repeat 300000 (goto (random) (random)))",
    "(look 'lit) (pen-width 0.01) (repeat 100000 (goto (random) (random) (random)))",
];

pub fn embedding() {
    let part = |name: &str| {
        let program = std::env::current_exe().expect("the benchmark has a path");
        fastest_of(|_| 1, &program.to_string_lossy(), &format!("{PART}{name}"))
    };
    header(&["In a host program", "Result"]);
    ["trees", "floats", "service"].iter().for_each(|name| print!("{}", part(name).printed));
    let peak = |script: &str| {
        write("s.scm", script);
        let Cost { megabytes, .. } = part("script");
        megabytes * 1e6 / service::MEMORY as f64
    };
    let idle = peak("(forward 1)");
    let mut peaks: Vec<f64> = GREEDY.lines().map(|script| peak(script) - idle).collect();
    peaks.sort_by(f64::total_cmp);
    let (count, median, worst) = (peaks.len(), peaks[peaks.len() / 2], peaks[peaks.len() - 1]);
    println!(
        "| {count} greedy scripts, each alone: the memory that it took | median {median:.2}× its limit, at most {worst:.2}× |"
    );
}

pub fn run_part(name: &str) {
    match name {
        "trees" => trees(),
        "floats" => floats(),
        "service" => serve(),
        _ => drop(service::render(&crate::measure::read("s.scm"))),
    }
}

/// Both ways start an interpreter, define the tree, and end with all the segments in scenes.
fn trees() {
    let fastest = |work: &dyn Fn() -> Result<u128, frond::Error>| {
        let once = |_| {
            let started = Instant::now();
            assert_eq!(work().expect("it draws"), 63_000);
            started.elapsed().as_secs_f64() * 1e3
        };
        (0..15).map(once).fold(f64::MAX, f64::min)
    };
    let script = fastest(&|| {
        Ok(Host::new().run_str(&format!("{TREE} (dotimes (i 1000) (tree 6 (+ 1.0 i)))"))?.segment_count())
    });
    let calls = fastest(&|| {
        let mut session = Host::new().session()?;
        session.exec(TREE)?;
        let one = |i| {
            session.call::<()>("tree", (6, 1.0 + f64::from(i)))?;
            Ok(session.take_scene()?.segment_count())
        };
        (0..1000).map(one).sum()
    });
    println!(
        "| 1,000 trees of 63 segments, by a call and a scene each | {calls:.1} ms, {:.2}× the {script:.1} ms of one script |",
        calls / script
    );
}

fn resident() -> f64 {
    memory_stats::memory_stats().expect("the system tells").physical_mem as f64 / 1e6
}

fn floats() {
    let mut session = Host::new().session().expect("a session");
    session.exec(&TREE.replace("(define (branch", "(define-shape (branch")).expect("it is right");
    let mut call_for = |numbers: std::ops::Range<u32>| {
        let mut most = 0.0_f64;
        for number in numbers {
            session.call::<()>("tree", (3, 1.0 + f64::from(number) / 7.0)).expect("it draws");
            assert_eq!(session.take_scene().expect("a scene").segment_count(), 7);
            most = if number % 100 == 0 { most.max(resident()) } else { most };
        }
        most
    };
    let (early, late) = (call_for(0..100_000), call_for(100_000..1_000_000));
    println!(
        "| The most memory up to 100,000 and up to 1,000,000 calls of a `define-shape`, each with another float | {early:.1} MB, {late:.1} MB |"
    );
}

fn serve() {
    const RUNS: usize = 20_000;
    const THREADS: usize = 8;
    let fractal = "(define-fractal (f) (forward 1) (left 40) (turtle-scale 0.9) (f)) (f)";
    let good =
        Vec::from_iter((3..9).map(|depth| format!("{TREE} (tree {depth} 1)")).chain([fractal.to_owned()]));
    let pictures = Vec::from_iter(good.iter().map(|script| service::render(script).expect("it draws")));
    let bad = Vec::from_iter(GREEDY.lines().chain(ENDLESS.repeat(4)).chain(VAST.repeat(4)));
    let (next, right, stops, memory) =
        (AtomicUsize::new(0), AtomicUsize::new(0), Mutex::new(vec![]), Mutex::new(vec![]));
    let run = |number: usize| {
        if !number.is_multiple_of(50) {
            let at = number % good.len();
            let is_right = service::render(&good[at]).is_ok_and(|png| png == pictures[at]);
            right.fetch_add(usize::from(is_right), Relaxed);
            return;
        }
        let (script, started) = (bad[number / 50 % bad.len()], Instant::now());
        assert_eq!(
            service::render(script).err().map(|error| error.kind()),
            Some(ErrorKind::Limit),
            "{script}"
        );
        stops.lock().expect("no panic").push(started.elapsed().div_duration_f64(service::TIME));
        memory.lock().expect("no panic").push(resident());
    };
    std::thread::scope(|scope| {
        let numbers =
            || std::iter::repeat_with(|| next.fetch_add(1, Relaxed)).take_while(|&number| number < RUNS);
        (0..THREADS).for_each(|_| drop(scope.spawn(move || numbers().for_each(run))));
    });
    let [stops, memory] = [stops, memory].map(|all| all.into_inner().expect("no panic"));
    let most = |all: &[f64]| all.iter().copied().fold(0.0, f64::max);
    let quarters =
        Vec::from_iter(memory.chunks(memory.len() / 4).map(|quarter| format!("{:.0}", most(quarter))));
    println!(
        "| The service on {THREADS} threads: right pictures | {} of {} |",
        right.into_inner(),
        RUNS - stops.len()
    );
    println!(
        "| The slowest of the {} bad scripts among them to be stopped | {:.2}× its time limit |",
        stops.len(),
        most(&stops)
    );
    println!("| The most memory in each quarter of those runs | {} MB |", quarters.join(", "));
}
