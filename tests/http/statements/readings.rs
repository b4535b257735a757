//! Importing 15-minute figures.

use std::io::{Cursor, Write};

use super::*;

const SMNE: &str = "Interval Time,Interval Number,Resource Code,Interval Value\n";
const OURS: &str = "resource,operating_day,hour,interval,mwh\n";

fn rows(world: &World, kind: &str) -> Vec<String> {
    export(&world.admin(), kind).lines().skip(1).map(str::to_owned).collect()
}

#[test]
fn meter_readings_join_those_that_stand_and_strangers_repeats_and_noise_do_no_harm() {
    let world = World::new();
    let admin = world.admin();
    world.set_kind("BRAVO_GT1", json!({ "kind": "combined-cycle", "train": "BRAVO_CC" })).ok();
    let file = format!(
        "{SMNE}01/15/2026 00:14:59,1,ALPHA_GT1,94.4973049999\n01/15/2026 00:14:59,1,ALPHA_GT1,94.497305\n\
         01/15/2026 23:59:59,96,alpha_gt1,-8.12e-05\n01/15/2026 00:29:59,2,ALPHA_GT1,\n\
         01/15/2026 00:14:59,1,STRANGER.1,nonsense\n01/15/2026 12:14,49,BRAVO_CC,7\n"
    );
    // As ERCOT's disclosure comes: among other reports.
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in [("gen.csv", "SCED Time Stamp,Resource Name,HSL\n"), ("smne.csv", &file)] {
        zip.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(text.as_bytes()).unwrap();
    }
    assert_eq!(counts(import(&admin, "metered-generation", zip.finish().unwrap().into_inner())), [3, 0, 0, 3]);
    assert_eq!(counts(import(&admin, "metered-generation", file)), [0, 0, 3, 3]);
    let more = format!("{OURS}ALPHA_GT1,{DAY},1,1,90\nALPHA_GT1,{DAY},1,2,0\n");
    assert_eq!(counts(import(&admin, "metered-generation", more)), [1, 1, 0, 0]);
    let stored = [
        "ALPHA_GT1,2026-01-15,1,1,90",
        "ALPHA_GT1,2026-01-15,1,2,0",
        "ALPHA_GT1,2026-01-15,24,4,-0.000081",
        "BRAVO_CC,2026-01-15,13,1,7",
    ];
    assert_eq!(rows(&world, "metered-generation"), stored);
    assert_eq!(export(&world.rival(), "metered-generation"), format!("{OURS}{}\n", stored[3]));

    for (file, words) in [
        (format!("{OURS}ALPHA_GT1,{DAY},2,1,5\nALPHA_GT1,{DAY},2,1,6\n"), "also in row 2"),
        (format!("{OURS}ALPHA_GT1,{DAY},15,5,5\n"), "use 1 to 4"),
        (format!("{OURS}ALPHA_GT1,2026-03-08,3,1,5\n"), "skips"),
        (format!("{OURS}ALPHA_GT1,{DAY},2,1,100000\n"), "is not between"),
        (format!("{SMNE}01/15/2026 00:14:59,7,ALPHA_GT1,5\n"), "not in the interval"),
        (format!("{SMNE}01/15/2026 00:05:00,1,ALPHA_GT1,5\n"), "15-minute"),
        (format!("resource,timestamp,mwh\nALPHA_GT1,{DAY} 00:15,5\n"), "Interval start"),
        (format!("resource,operating_day,hour,mwh\nALPHA_GT1,{DAY},2,5\n"), "no column for Interval"),
        (format!("resource,day,hour,interval,Generation (MW)\nALPHA_GT1,{DAY},2,1,5\n"), "give it in MWh"),
    ] {
        assert_refused(import(&admin, "metered-generation", file), &[words]);
    }
    import(&world.trader(), "metered-generation", OURS).refused(403, "forbidden");
    assert_eq!(rows(&world, "metered-generation"), stored);

    let revenue = "resource,interval ending,revenue\nALPHA_GT1,2026-01-16 00:00,$12.50\n";
    assert_eq!(counts(import(&admin, "other-revenues", revenue)), [1, 0, 0, 0]);
    assert_eq!(rows(&world, "other-revenues"), ["ALPHA_GT1,2026-01-15,24,4,12.5"]);
}

#[test]
fn days_of_92_and_100_intervals_keep_each_figure_in_its_hour() {
    let world = World::new();
    let admin = world.admin();
    let day = |date: &str, hours: Vec<u8>| {
        let times = hours.into_iter().cartesian_product([14, 29, 44, 59]).zip(1..);
        times
            .map(|((hour, minute), number)| format!("{date} {hour:02}:{minute}:59,{number},ALPHA_GT1,{number}\n"))
            .join("")
    };
    let (spring, autumn) = ([0, 1].into_iter().chain(3..24).collect(), [0, 1].into_iter().chain(1..24).collect());
    let file = format!("{SMNE}{}{}", day("03/09/2025", spring), day("11/02/2025", autumn));
    assert_eq!(counts(import(&admin, "metered-generation", file)), [192, 0, 0, 0]);
    let stored = export(&admin, "metered-generation");
    let ends =
        ["03-09,2,4,8\n", "03-09,4,1,9\n", "03-09,24,4,92\n", "11-02,2,4,8\n", "11-02,2R,1,9\n", "11-02,24,4,100\n"];
    assert_says(&stored, &ends);
    assert_eq!(counts(import(&admin, "metered-generation", stored)), [0, 0, 192, 0]);

    settle_as(&world, UNIT, "reheat-boiler", "LZ_NORTH");
    let prices = "DeliveryDate,DeliveryHour,DeliveryInterval,SettlementPointName,SettlementPointType,SettlementPointPrice,DSTFlag\n\
        11/02/2025,2,1,LZ_NORTH,LZEW,1.01,N\n11/02/2025,2,1,LZ_NORTH,LZ,1.1,N\n\
        11/02/2025,2,1,LZ_NORTH,LZ,-2.2000000000000002,Y\n11/02/2025,2,1,HB_WEST,HU,3,N\n";
    assert_eq!(counts(import(&admin, "settlement-prices", prices)), [2, 0, 0, 2]);
    assert_eq!(rows(&world, "settlement-prices"), ["LZ_NORTH,2025-11-02,2,1,1.1", "LZ_NORTH,2025-11-02,2R,1,-2.2"]);
}

#[test]
fn more_days_than_one_slice_holds_are_stored_whole() {
    let world = World::new();
    let first = chrono::NaiveDate::from_ymd_opt(2023, 1, 1).unwrap();
    let file = first.iter_days().take(600).map(|day| format!("ALPHA_GT1,{day},1,1,5\n")).join("");
    assert_eq!(counts(import(&world.admin(), "metered-generation", format!("{OURS}{file}"))), [600, 0, 0, 0]);
    assert_eq!(export(&world.trader(), "metered-generation"), format!("{OURS}{file}"));
}
