//! An administrator's kinds, through the API.

use serde_json::json;

use super::{assert_refused, assert_says, counts, export, import};
use crate::support::World;

/// Each kind, with a file of two entries.
const SAMPLES: [(&str, &str); 5] = [
    ("qses", "Short name,Company\nalpha,\"=Café, \"\"invented\"\"\"\nBRAVO,'t Invented\n"),
    ("resources", "Unit,QSE,COD,Min MW,Max MW\nGT1,ALPHA,6/1/1989,20,\"1,100.5\"\nGT2,BRAVO,1/20/2004,0,50\n"),
    ("fuel-prices", "Date,FIP,FOP\n2026-01-14,$3.125,\n2026-01-15,-0.25,18\n"),
    ("capacity-factors", "Resource,Month,Capacity Factor (%)\nGT1,Jan 2026,25%\nGT1,2026-02,0.5\n"),
    (
        "verifiable-costs",
        "Resource,Effective Date,VOM,Adder,Gas %,MW1,IHR1,MW2,IHR2,MW3,IHR3\n\
         GT1,2026-01-01,4,,100,20,9,100,11,,\nGT2,2026-01-01,2.55,1.10,80,10,7,30,7.5,50,8.125\n",
    ),
];

#[test]
fn every_kind_imports_once_and_its_exports_import_unchanged() {
    let world = World::empty("");
    let admin = world.admin();
    let events = || admin.get("/events").ok();
    for (kind, file) in SAMPLES {
        let before = events();
        assert_eq!(counts(import(&admin, &format!("{kind}?dry_run=true"), file)), [2, 0, 0, 0], "{kind}");
        assert_eq!(events(), before);
        assert_eq!(counts(import(&admin, kind, file)), [2, 0, 0, 0], "{kind}");
        let after = events();
        assert_eq!(counts(import(&admin, kind, file)), [0, 0, 2, 0], "{kind}");
        for format in ["csv", "xlsx"] {
            let exported = admin.get(&format!("/exports/{kind}?format={format}")).bytes;
            assert_eq!(counts(import(&admin, kind, exported)), [0, 0, 2, 0], "{kind} as {format}");
            let template = admin.get(&format!("/imports/{kind}/template?format={format}")).bytes;
            assert_eq!(counts(import(&admin, kind, template)), [0; 4], "{kind} as {format}");
        }
        assert_eq!(events(), after);
    }
    assert_says(&export(&admin, "qses"), &["ALPHA,\"'=Café, \"\"invented\"\"\""]);
    assert_says(&export(&admin, "resources"), &["GT1,ALPHA,1989-06-01,20,1100.5"]);
    assert_says(&export(&admin, "verifiable-costs"), &["GT2,2026-01-01,2.55,1.10,80,0,0,10,7,30,7.5,50,8.125"]);
    assert_eq!(export(&admin, "fuel-prices"), "day,fip,fop\n2026-01-14,3.125,\n2026-01-15,-0.25,18.00\n");
    world.run(&["verify"]);
}

#[test]
fn one_bad_row_keeps_the_whole_file_out_and_each_is_named() {
    let world = World::new();
    let before = export(&world.admin(), "resources");
    let file = "resource,qse,cod,lsl,hsl\nGOOD,NEW,1990-01-01,1,2\n\nA,NEW,1990-02-30,1,2\nB,NEW,1990-01-01,3,2\n\
                GOOD,NEW,1990-01-01,1,9\nC,NEW,,1,2\n";
    assert_refused(
        import(&world.admin(), "resources", file),
        &["row 4, column C “cod”", "row 5: the LSL", "row 6: GOOD is also in row 2", "row 7, column C"],
    );
    assert_eq!(export(&world.admin(), "resources"), before);
    assert!(!export(&world.admin(), "qses").contains("NEW"));
}

#[test]
fn a_summary_names_what_is_changed_skipped_and_registered() {
    let world = World::new();
    let file = "resource,cod,hsl\nALPHA_GT1,1989-06-01,120\nalpha_gt1,6/1/1989,120.0\nTotal,,240\n";
    assert_refused(import(&world.admin(), "resources", file), &["no column for QSE", "no column for LSL"]);
    let summary = import(&world.admin(), "resources?set=qse=delta&set=lsl=20", file).ok();
    assert_eq!(
        summary["rows"],
        json!([
            { "row": 2, "outcome": "changed", "detail": "ALPHA_GT1: DELTA, since 1989-06-01, 20 to 120 MW" },
            { "row": 3, "outcome": "skipped", "detail": "the same as row 2" },
            { "row": 4, "outcome": "skipped", "detail": "a note, a total or a row of headings" },
        ])
    );
    assert_says(&summary["notes"].to_string(), &["registered", "DELTA"]);
}

#[test]
fn a_curve_may_run_down_the_rows() {
    let world = World::new();
    let file = |om| {
        format!(
            "resource,effective,om,gas,mw,heat rate\nALPHA_GT1,2026-01-01,4,100,100,11\nALPHA_GT1,2026-01-01,{om},100,20,9\n"
        )
    };
    assert_refused(import(&world.admin(), "verifiable-costs", file(5)), &["row 2", "also in row 3"]);
    assert_eq!(counts(import(&world.admin(), "verifiable-costs", file(4))), [1, 0, 0, 0]);
    assert_says(&export(&world.admin(), "verifiable-costs"), &["20,9,100,11"]);
}

#[test]
fn oil_by_the_gallon_is_converted_and_other_units_and_periods_are_refused() {
    let world = World::new();
    let prices = |query, file| import(&world.admin(), &format!("fuel-prices{query}"), file);
    prices("", "Date,Diesel ($/gal)\n2026-01-15,2.72\n").ok();
    prices("?set=fop_unit=gallon", "Date,Oil\n2026-01-16,1.335\n").ok();
    assert_says(&export(&world.admin(), "fuel-prices"), &["2026-01-15,3.00,20.00", "2026-01-16,,10.00"]);
    assert_refused(prices("", "Date,Price ($/Mcf)\n2026-01-15,3\n"), &["$/MMBtu"]);
    assert_refused(prices("", "Date,Oil (cents per gallon)\n2026-01-15,272\n"), &["$/gallon"]);
    assert_refused(prices("", "Date,Price\n,$/Mcf\n2026-01-15,3\n"), &["$/MMBtu"]);
    assert_refused(prices("", "Date,Volume\n2026-01-15,3\n"), &["no column for FIP or FOP"]);
    assert_refused(prices("", "Date,Price\n1/2/26,3\n1/9/26,3\n1/16/26,3\n1/23/26,3\n1/30/26,3\n"), &["weekly"]);
}

#[test]
fn each_role_imports_and_exports_only_its_own() {
    let world = World::new();
    world.open_case();
    for (kind, file) in SAMPLES {
        import(&world.trader(), kind, file).refused(403, "forbidden");
        import(&world.validator(), kind, file).refused(403, "forbidden");
    }
    import(&world.admin(), "wafps", "").refused(403, "forbidden");
    import(&world.admin(), "nothing", "").refused(404, "not_found");
    for kind in ["qses", "resources", "wafps"] {
        assert!(!export(&world.rival(), kind).contains("ALPHA"), "{kind}");
        assert!(export(&world.monitor(), kind).contains("ALPHA"), "{kind}");
    }
}

#[test]
fn a_misspelt_option_is_refused_and_imports_nothing() {
    let world = World::empty("");
    let (_, file) = SAMPLES[2];
    for query in ["dry_run=maybe", "dry-run=true", "dryrun", "column=pif=B", "column=fip=Z", "date_order=ydm"] {
        import(&world.admin(), &format!("fuel-prices?{query}"), file).refused(422, "invalid_input");
    }
    assert_eq!(import(&world.admin(), "fuel-prices?dry_run", file).ok()["dry_run"], true);
    assert_eq!(export(&world.admin(), "fuel-prices").lines().count(), 1);
}
