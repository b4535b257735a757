//! Availability and costs by spreadsheet.

use serde_json::json;

use super::{JANUARY, PLACE, Rmr, example};
use crate::support::{
    World,
    inputs::{assert_refused, counts, export, import},
    steps::column,
};

#[test]
fn imported_outages_cut_a_zonal_units_standby_once_half_a_year_has_passed() {
    let world = World::new();
    world.agree("2025-06-01", "2026-01-01", json!({ "form": "zonal", "target_availability_percent": "95" })).ok();
    let send =
        |rows: &str| import(&world.admin(), "rmr-availability", format!("Unit,Date,Hour Ending,Available MW\n{rows}"));
    assert_refused(send("ALPHA_GT1,2025-10-01,1,0\nALPHA_GT1,2026-02-01,1,0\n"), &["row 3", "under no RMR Agreement"]);
    assert_refused(send("NOBODY,2025-10-01,1,0\n"), &["there is no Resource NOBODY"]);
    assert_eq!(export(&world.admin(), "rmr-availability").lines().count(), 1);

    // 18 days out, and 12 hours at half: 438 hours of 4,380, so 90% and a factor of 0.9.
    let outage: String = (1..=18).map(|day| format!("ALPHA_GT1,2025-10-{day:02},1-24,0\n")).collect();
    assert_eq!(counts(send(&format!("{outage}ALPHA_GT1,2025-10-19,1-6,50\n"))), [19, 0, 0, 0]);
    assert_eq!(counts(send("ALPHA_GT1,2025-10-19,7-12,50\n")), [0, 1, 0, 0]);
    assert_eq!(world.figures(JANUARY, "availability_percent standby"), "90.00 -19440.00");
    // October ends 3,672 hours in.
    assert_eq!(world.figures("2025-10", "availability_percent standby"), "90.00 -669600.00");
    assert_eq!(
        counts(import(&world.admin(), "rmr-availability", export(&world.trader(), "rmr-availability"))),
        [0, 0, 19, 0]
    );

    // On actual costs only the incentive is cut: 24,000 × (1 + 0.1 × 0.9).
    world.approve_all(&world.file_in_full(JANUARY, &[("non-capital", "24000")])).ok();
    assert_eq!(world.figures(JANUARY, "standby incentive_earned incentive_lost"), "-26160.00 2160.00 240.00");
    world.admin().delete(&format!("{PLACE}/rmr-availability/2025-10-19")).ok();
    assert_eq!(world.figures(JANUARY, "availability_percent"), "90.14");
}

#[test]
fn a_spreadsheet_files_a_month_whole_or_not_at_all() {
    let world = example("", "2026-01-15");
    let trader = world.trader();
    let file = |rows: &str| format!("Resource,Month,Cost Category,Description,Amount ($)\n{rows}");
    let rows = "ALPHA_GT1,2026-01,Fuel,Gas,\"$12,000.00\"\nALPHA_GT1,2026-01,Non-Capital,Labor,500\n\
                ALPHA_GT1,2026-01,Non-Capital,Labor,500\n";
    let send = |rows: &str| import(&trader, "rmr-costs", file(rows));
    assert_refused(send(&format!("{rows}ALPHA_GT1,2026-01,Dividends,Ours,1\n")), &["row 5", "is not one of: fuel"]);
    assert_refused(send(&format!("{rows}ALPHA_GT1,2026-02,fuel,Gas,1\n")), &["row 5", "no day under an RMR Agreement"]);
    assert_refused(import(&world.rival(), "rmr-costs", file(rows)), &["no such Resource"]);
    assert!(trader.get("/rmr-filings").each("id").is_empty());

    assert_eq!(counts(send(rows)), [1, 0, 0, 0]);
    let filed = trader.get("/rmr-filings/1").ok();
    assert_eq!(column(&filed["costs"], "amount"), ["12000.00", "500.00", "500.00"]);
    assert_eq!(counts(import(&trader, "rmr-costs", export(&trader, "rmr-costs"))), [0, 0, 1, 0]);
    assert_eq!(export(&world.rival(), "rmr-costs").lines().count(), 1);
    assert_eq!(counts(send("ALPHA_GT1,2026-01,fuel,Gas,11000\n")), [0, 1, 0, 0]);
}
