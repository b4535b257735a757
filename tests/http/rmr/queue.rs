//! RMR filings and cost filings in the queue.

use super::{JANUARY, Rmr, example};
use crate::support::inputs::*;

#[test]
fn a_month_has_its_filed_costs_at_stake_and_a_cost_filing_has_no_figure() {
    let world = example("", "2026-01-15");
    world.at("2026-02-02T10:00:00-06:00");
    world.documented(UNIT, filing());
    let listed = |query: &str, field| world.officer().get(&format!("/claims?{query}")).each(field);
    assert_eq!(listed("kind=filing", "at_stake_gap"), ["Sets rates only"]);
    assert_eq!(listed("kind=rmr-filing", "at_stake_gap"), ["No costs filed"]);

    let month =
        format!("/rmr-filings/{}", world.send_costs(JANUARY, &[("fuel", "7000.10"), ("capital", "500")]).ok()["id"]);
    assert_eq!(listed("min_stake=0", "at_stake"), ["7500.10"]);
    assert_eq!(listed("ready=true", "path"), [""; 0]);
    world.trader().upload(&month, "invoice", "january.txt", "invented").ok();
    for query in ["ready=true", "finding=incomplete", "q=jan+20", "q=RMR+filing+1", "q=january.txt"] {
        assert_eq!(listed(query, "path"), [&*month], "{query}");
    }
    assert_eq!(listed("q=test-report", "kind"), ["filing"]);
}
