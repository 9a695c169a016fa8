//! The time and the memory of monitoring a million messages, as ratios within one run.

use std::{
    alloc::{GlobalAlloc, Layout, System},
    hint::black_box,
    process::ExitCode,
    sync::atomic::{AtomicBool, AtomicIsize, Ordering::Relaxed},
    time::Instant,
};

use ga_endpoint::Monitor;
use ga_model::{File, RoleId};
use ga_smt::{Config, Solver};
use ga_syntax::{Language, Source};
use serde::de::IgnoredAny;

const PROTOCOL: &str = "
protocol Sale(Seller, Buyer, Bank) {
  Buyer -> Seller : ask { item: string, most | len(item) > 0 && most > 0 }.
  rec Haggle<most, 0>{ limit, round | limit > 0 && round >= 0 }.
  Seller -> Buyer : quote { price | limit < price <= 2 * limit + round }.
  Buyer -> Seller : (
    again: Haggle<price, round + 1>,
    accept: Seller -> Bank : charge { amount | amount = price }
  )
}";
/// One and a half times the 1.3 of a monitor that takes the protocol's order only.
const LIMIT: f64 = 1.95;
const MESSAGES: usize = 1_000_000;
const OPEN_RUNS: usize = 1_000;
const MESSAGES_IN_A_RUN: usize = 10;

/// Runs in batches, and the messages of a batch interleaved.
fn log(messages: usize) -> String {
    let mut log = String::new();
    for index in 0..messages {
        let session = index / (OPEN_RUNS * MESSAGES_IN_A_RUN) * OPEN_RUNS + index % OPEN_RUNS;
        let step = index / OPEN_RUNS % MESSAGES_IN_A_RUN;
        let price = 100 + session + step.min(8).div_ceil(2);
        let (from, to, label, values) = match step {
            0 => ("Buyer", "Seller", "ask", format!(r#""item": "lamp", "most": {price}"#)),
            8 => ("Buyer", "Seller", "accept", String::new()),
            9 => ("Seller", "Bank", "charge", format!(r#""amount": {price}"#)),
            _ if step % 2 == 1 => ("Seller", "Buyer", "quote", format!(r#""price": {price}"#)),
            _ => ("Buyer", "Seller", "again", String::new()),
        };
        log += &format!(
            r#"{{"session": "s{session}", "from": "{from}", "to": "{to}", "label": "{label}", "values": {{{values}}}}}"#
        );
        log.push('\n');
    }
    log
}

fn monitor(file: &File, role: Option<RoleId>, solver: &Solver, log: &str) {
    let mut monitor = Monitor::new(file, 0, role, &solver.session()).unwrap();
    log.lines().for_each(|line| assert!(monitor.read(line.as_bytes()).is_empty(), "{line}"));
    let (unfinished, summary) = monitor.finish();
    assert!(unfinished.is_empty() && summary.finished > 0);
}

/// The same from a log for each sender, kept abreast as the command does it.
fn monitor_several(file: &File, solver: &Solver, log: &str) {
    let senders = ["Buyer", "Seller"].map(|name| format!(r#""from": "{name}""#));
    let mut logs =
        senders.each_ref().map(|from| Some(log.lines().filter(move |l| l.contains(from))));
    let mut monitor = Monitor::new(file, 0, None, &solver.session()).unwrap();
    monitor.open(&senders);
    for (index, lines) in logs.clone().into_iter().flatten().enumerate() {
        lines.for_each(|line| monitor.preview(index, line.as_bytes()));
    }
    while let Some(index) =
        (0..2).filter(|&i| logs[i].is_some()).min_by_key(|&i| monitor.backlog()[i])
    {
        match logs[index].as_mut().and_then(Iterator::next) {
            Some(line) => assert!(monitor.read_from(index, line.as_bytes()).is_empty(), "{line}"),
            None => logs[index] = None,
        }
    }
    assert!(monitor.finish().0.is_empty());
}

fn parse<T: for<'a> serde::Deserialize<'a>>(log: &str) {
    log.lines().for_each(|line| _ = black_box(serde_json::from_str::<T>(line).unwrap()));
}

fn main() -> ExitCode {
    let source = Source::parse(Language::Ga, PROTOCOL);
    let (file, solver) = (source.file(), Solver::in_process(Config::default()));
    let (long, short) = (log(MESSAGES), log(MESSAGES / 10));
    let work: [&dyn Fn(); 4] = [
        &|| parse::<serde_json::Value>(&long),
        &|| parse::<IgnoredAny>(&long),
        &|| monitor(file, None, &solver, &long),
        &|| monitor(file, Some(RoleId(1)), &solver, &long),
    ];
    // In turns, and the best of five, so that a busy machine slows them alike.
    let mut best = [f64::MAX; 4];
    for index in (0..5).flat_map(|_| 0..work.len()) {
        let start = Instant::now();
        work[index]();
        best[index] = best[index].min(start.elapsed().as_secs_f64());
    }
    let [parsed, skimmed, whole, role] = best;
    let peaks = [&long, &short].map(|log| peak(|| monitor(file, None, &solver, log)));
    let memory = peaks[0] as f64 / peaks[1] as f64;
    let peaks = [&long, &short].map(|log| peak(|| monitor_several(file, &solver, log)));
    let several = peaks[0] as f64 / peaks[1] as f64;

    println!("Monitoring {MESSAGES} messages with {OPEN_RUNS} runs open takes {whole:.2} s:");
    println!(
        "  {:.2} times parsing each line into serde_json::Value (at most {LIMIT})",
        whole / parsed
    );
    println!("  {:.2} times that, for one role's view (at most {LIMIT})", role / parsed);
    println!("  {:.2} times only checking the JSON syntax and keeping nothing", whole / skimmed);
    println!("  {memory:.2} times the peak memory of a tenth of the messages (at most 1.1)");
    println!("  {several:.2} for the same, from a log for each sender (at most 1.1)");
    println!("  {} solver questions", solver.stats().questions);
    ExitCode::from(u8::from(whole.max(role) > LIMIT * parsed || memory.max(several) > 1.1))
}

/// The most bytes that `work` has allocated at one time.
fn peak(work: impl Fn()) -> isize {
    LIVE.store(0, Relaxed);
    PEAK.store(0, Relaxed);
    COUNTING.store(true, Relaxed);
    work();
    COUNTING.store(false, Relaxed);
    PEAK.load(Relaxed)
}

static COUNTING: AtomicBool = AtomicBool::new(false);
static LIVE: AtomicIsize = AtomicIsize::new(0);
static PEAK: AtomicIsize = AtomicIsize::new(0);

struct Counter;

#[global_allocator]
static ALLOCATOR: Counter = Counter;

fn count(change: isize) {
    if COUNTING.load(Relaxed) {
        PEAK.fetch_max(LIVE.fetch_add(change, Relaxed) + change, Relaxed);
    }
}

// SAFETY: every call goes unchanged to the system's allocator.
unsafe impl GlobalAlloc for Counter {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(layout.size() as isize);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        count(-(layout.size() as isize));
        unsafe { System.dealloc(pointer, layout) }
    }
}
