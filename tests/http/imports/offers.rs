//! Three-Part Supply Offers from a spreadsheet.

use serde_json::json;

use crate::support::inputs::*;

const HEAD: &str =
    "Unit,Date,HE,Hot Start ($),Warm Start ($),Cold Start ($),Min Energy ($/MWh),Gas %,Oil %,MW1,Price1,MW2,Price2\n";

/// ALPHA_GT1 as a reheat boiler: its caps are 3,000 a start and 14.5 × 3.00 = 43.50, and it may offer twice those.
pub fn boiler() -> World {
    let world = World::new();
    for day in ["2026-01-14", DAY] {
        world.admin().put(&format!("/fuel-prices/{day}"), json!({ "fip": "3.00", "fop": "18.00" })).ok();
    }
    let terms = json!({ "category": "reheat-boiler", "settlement_point": "HB_NORTH" });
    world.admin().put(&format!("/resources/{UNIT}/settlement/2026-01-01"), terms).ok();
    world
}

#[test]
fn a_file_is_taken_whole_or_not_at_all_and_its_export_reads_back() {
    let world = boiler();
    let load = |rows: &str| {
        import(
            &world.trader(),
            "offers",
            format!("{HEAD}ALPHA_GT1,1/15/2026,7-9,1000,2000,6000,87,100,,20,30,100,45.5\n{rows}"),
        )
    };
    for (row, words) in [
        ("ALPHA_GT1,1/15/2026,15,1,2,6000.01,,,,,,,", "startup_offer_too_high"),
        ("ALPHA_GT1,1/15/2026,15,,,,87.01,,,,,,", "minimum_energy_offer_too_high"),
        ("ALPHA_GT1,1/15/2026,15,,,,,,,20,30,100,29", "offer_curve_invalid"),
        ("ALPHA_GT1,1/15/2026,15,1,,3,,,,,,,", "all three starts"),
        ("ALPHA_GT1,1/15/2026,15,,,,,,,20,,,", "no price"),
        ("ALPHA_GT1,1/15/2026,9,,,,50,,,,,,", "also in row 2"),
        ("ALPHA_GT1,1/14/2026,15,,,,,,,20,30,,", "adjustment_period_closed"),
        ("BRAVO_GT1,1/15/2026,15,,,,,,,20,30,,", "no Resource BRAVO_GT1"),
    ] {
        assert_refused(load(row), &["row 3", words]);
    }
    assert_eq!(world.times_recorded("offer.put"), 0);
    import(&world.admin(), "offers", HEAD).refused(403, "forbidden");

    let rest = "ALPHA_GT1,1/15/2026,15,,,,40,100,,,,,\nALPHA_GT1,1/15/2026,16,,,,,,,,,,\n";
    assert_eq!(counts(load(rest)), [2, 0, 0, 1]);
    let mix = json!({ "hours": ["15"], "gas_percent": "80", "oil_percent": "20" });
    world.trader().put(&format!("/resources/{UNIT}/offer-fuel-mix/{DAY}"), mix).ok();
    let saved = export(&world.trader(), "offers");
    assert_says(
        &saved,
        &[
            "ALPHA_GT1,2026-01-15,8,1000.00,2000.00,6000.00,87.00,100,0,100,0,20,30.00,100,45.50,",
            ",15,,,,40.00,80,20,100,0,,",
        ],
    );
    assert_eq!(export(&world.monitor(), "offers"), saved);
    assert!(!export(&world.rival(), "offers").contains(UNIT));

    world.at("2026-01-15T10:00:00-06:00");
    assert_eq!(counts(import(&world.trader(), "offers", saved.clone())), [0, 0, 4, 0]);
    assert_eq!(counts(load(rest)), [0, 0, 2, 1]);
    assert_eq!(counts(import(&world.trader(), "offers", saved.replace("40.00", "41.00"))), [0, 1, 3, 0]);
}

#[test]
fn the_headings_of_ercots_disclosure_are_read_and_other_qses_skipped() {
    let world = boiler();
    let points: String = (1..=10).map(|n| format!("QSE submitted Curve-MW{n},QSE submitted Curve-Price{n},")).collect();
    let head = format!(
        "Delivery Date,Hour Ending,QSE,Resource Name,Resource Type,{points}Start Up Hot,Start Up Inter,Start Up Cold,\
         Min Gen Cost,HSL,LSL,Resource Status,Awarded Quantity,Energy Settlement Point Price"
    );
    let row = |qse, name| {
        format!("01/15/2026,15,{qse},{name},GSREH,20,-5.25,100,45,{}1,2,3,40,100,20,OFF,0,14", ",".repeat(16))
    };
    let file = [head, row("QALPHA", UNIT), row("QOTHER", "ELSEWHERE_1")].join("\n");
    assert_eq!(counts(import(&world.trader(), "offers", file)), [1, 0, 0, 1]);
    assert_says(
        &export(&world.trader(), "offers"),
        &["ALPHA_GT1,2026-01-15,15,1.00,2.00,3.00,40.00,,,,,20,-5.25,100,45.00,,"],
    );
}

#[test]
#[ignore = "reads ERCOT's file from ../shared"]
fn ercots_own_file_is_read() {
    let path =
        concat!(env!("CARGO_MANIFEST_DIR"), "/../shared/data/settlement/60d_DAM_Gen_Resource_Data-2024-12-23-head.csv");
    assert_eq!(counts(import(&World::new().trader(), "offers", std::fs::read(path).unwrap())), [0, 0, 0, 2]);
}
