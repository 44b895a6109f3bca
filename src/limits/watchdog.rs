//! The one thread that keeps the time of all the work in the process. It ends when there has been none for a while.

use std::sync::Mutex;
use std::time::Duration;

use super::{Budget, locked};

const TICK: Duration = Duration::from_millis(10);
const TICKS_A_RUNAWAY_CHECK: u64 = 10;
const MOST_IDLE_TICKS: u64 = 100;

struct Watched {
    budgets: Vec<Budget>,
    has_thread: bool,
    idle_ticks: u64,
}

static WATCHED: Mutex<Watched> =
    Mutex::new(Watched { budgets: Vec::new(), has_thread: false, idle_ticks: 0 });

pub fn watch(budget: &Budget) -> std::io::Result<()> {
    let mut watched = locked(&WATCHED);
    if !watched.has_thread {
        std::thread::Builder::new().name("frond watchdog".to_owned()).spawn(keep_time)?;
    }
    (watched.has_thread, watched.idle_ticks) = (true, 0);
    watched.budgets.push(budget.clone());
    Ok(())
}

pub fn forget(budget: &Budget) {
    locked(&WATCHED).budgets.retain(|other| !other.is_same(budget));
}

/// Those whose work is under way, the oldest first.
pub fn budgets() -> Vec<Budget> {
    locked(&WATCHED).budgets.clone()
}

fn keep_time() {
    for tick in 0_u64.. {
        std::thread::sleep(TICK);
        for budget in budgets().iter().filter(|budget| !budget.is_stopped()) {
            budget.enforce(tick % TICKS_A_RUNAWAY_CHECK == 0);
        }
        let mut watched = locked(&WATCHED);
        watched.idle_ticks = if watched.budgets.is_empty() { watched.idle_ticks + 1 } else { 0 };
        if watched.idle_ticks > MOST_IDLE_TICKS {
            return watched.has_thread = false;
        }
    }
}
