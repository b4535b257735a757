//! Timing, and reporting against a target.

use std::time::{Duration, Instant};

pub fn time<T>(work: impl FnOnce() -> T) -> Duration {
    let began = Instant::now();
    work();
    began.elapsed()
}

pub fn median(samples: impl IntoIterator<Item = Duration>) -> Duration {
    percentile(samples, 50)
}

/// By nearest rank.
pub fn percentile(samples: impl IntoIterator<Item = Duration>, percent: usize) -> Duration {
    let mut samples: Vec<_> = samples.into_iter().collect();
    samples.sort();
    samples[(samples.len() * percent).div_ceil(100) - 1]
}

pub fn report(what: &str, figure: &str, target: &str, met: bool) {
    println!("  {what:<44}{figure:<44}{target:<20}{}", if met { "met" } else { "MISSED" });
}

/// A figure that has no target.
pub fn note(what: &str, figure: &str) {
    println!("  {what:<44}{figure}");
}

pub fn report_time(what: &str, took: Duration, under: Duration) {
    report(what, &format!("{took:.2?}"), &format!("under {under:?}"), took < under);
}

pub fn report_ratio(what: &str, took: Duration, base: Duration, at_most: f64) {
    let ratio = took.div_duration_f64(base);
    report(what, &format!("{ratio:.2} = {took:.2?} / {base:.2?}"), &format!("at most {at_most}"), ratio <= at_most);
}

/// On a virtual machine, says how much processor time the host kept for others. Past a few percent, run again.
pub fn noting_steal(work: impl FnOnce()) {
    let ticks = || {
        let stat = std::fs::read_to_string("/proc/stat").ok()?;
        let ticks: Vec<u64> = stat.split_whitespace().skip(1).take(8).flat_map(str::parse).collect();
        Some((*ticks.get(7)?, ticks.iter().sum::<u64>()))
    };
    let before = ticks();
    work();
    if let Some(((stolen_before, all_before), (stolen, all))) = before.zip(ticks()) {
        println!("  The host took {}% of the processors' time", (stolen - stolen_before) * 100 / (all - all_before));
    }
}
