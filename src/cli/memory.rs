//! Running out of memory under a cap of the system's ends the process with a message and status 3.
#![allow(unsafe_code, reason = "an allocator is an unsafe trait")]

use std::alloc::{GlobalAlloc, Layout};
use std::io::Write;
use std::path::Path;
use std::sync::Once;
use std::time::Duration;

use mimalloc::MiMalloc;

/// The command's allocator. Rust itself would abort when an allocation fails.
pub struct Allocator;

// SAFETY: each call goes to mimalloc with the caller's own arguments, and nothing here unwinds.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { MiMalloc.alloc(layout) })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { MiMalloc.alloc_zeroed(layout) })
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        granted(unsafe { MiMalloc.realloc(block, layout, size) })
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { MiMalloc.dealloc(block, layout) }
    }
}

#[inline]
fn granted(block: *mut u8) -> *mut u8 {
    if block.is_null() { give_up() } else { block }
}

/// It allocates nothing. Of several threads, only the first speaks.
#[cold]
fn give_up() -> ! {
    static SAID: Once = Once::new();
    SAID.call_once(|| {
        let cause = "out of memory: the system will give Frond no more";
        let cure = "draw less, or raise the cap that ulimit -v or the container sets";
        let _ = writeln!(std::io::stderr(), "error: {cause}\n  = {cure}");
        std::process::exit(3)
    });
    std::process::exit(3)
}

fn resident() -> u64 {
    memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem as u64)
}

/// At a container's cap nothing fails: the process is killed. So this gives up a little before.
pub fn heed_container() {
    let Some(room) = container_room() else { return };
    let most = resident() + room - (room / 10).min(256 << 20);
    // Without the thread, the kernel still enforces the cap.
    let _ = std::thread::Builder::new().stack_size(1 << 16).spawn(move || {
        // Memory fills no faster than this, in bytes a second.
        const FASTEST: f64 = 2e10;
        while let Some(left) = most.checked_sub(resident()) {
            std::thread::sleep(Duration::from_secs_f64(left as f64 / FASTEST + 0.001));
        }
        give_up()
    });
}

/// The least that any of this process's control groups has left, in either version's files.
fn container_room() -> Option<u64> {
    let groups = std::fs::read_to_string("/proc/self/cgroup").ok()?;
    let rooms = groups.lines().flat_map(|line| {
        let (root, cap, used, group) = match line.splitn(3, ':').collect::<Vec<&str>>()[..] {
            [_, "", group] => ("/sys/fs/cgroup", "memory.max", "anon ", group),
            [_, "memory", group] => ("/sys/fs/cgroup/memory", "memory.limit_in_bytes", "total_rss ", group),
            _ => return Vec::new(),
        };
        let room = |group: &Path| {
            let read = |file| std::fs::read_to_string(format!("{root}{}/{file}", group.display())).ok();
            // Version 1 writes a vast number where there is no cap.
            let cap = read(cap)?.trim().parse::<u64>().ok().filter(|&cap| cap < 1 << 60)?;
            let used = read("memory.stat")?.lines().find_map(|line| line.strip_prefix(used)?.parse().ok());
            Some(cap.saturating_sub(used.unwrap_or(0)))
        };
        Path::new(group).ancestors().filter_map(room).collect()
    });
    rooms.min()
}
