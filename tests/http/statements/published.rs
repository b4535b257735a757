//! ERCOT's own files.

use super::*;
use crate::support::shared;

fn import_published(world: &World, kind: &str, name: &str) -> [u64; 4] {
    counts(import(&world.admin(), kind, std::fs::read(shared(&format!("data/settlement/{name}"))).unwrap()))
}

#[test]
#[ignore = "reads ../shared"]
fn every_published_layout_imports() {
    let world = World::new();
    world.add_resource("ALPHA", "GRSES_UNIT1");
    world.set_kind(UNIT, json!({ "kind": "combined-cycle", "train": "BRAUNIG_CC1" })).ok();
    settle_as(&world, UNIT, "reheat-boiler", "HB_NORTH");
    settle_as(&world, "BRAVO_GT1", "reheat-boiler", "LZ_RAYBN");
    for (kind, name, expected) in [
        ("settlement-prices", "np6-905-cd-2026-09-29-excerpt.csv", [2, 0, 0, 9]),
        ("settlement-prices", "rtm-spp-2021-02-12_20-relaid.csv", [9 * 96, 0, 0, 9 * 96]),
        ("settlement-prices", "rtm-spp-2021-clock-change-relaid.csv", [92 + 100, 0, 0, 92 + 100]),
        ("metered-generation", "60d_SCED_SMNE_GEN_RES-17-APR-18-excerpt.csv", [2 * 96, 0, 0, 16 * 96]),
        ("metered-generation", "smne-2025-06-GRSES_UNIT1.csv", [14 * 96, 0, 0, 2 * 96]),
    ] {
        assert_eq!(import_published(&world, kind, name), expected, "{name}");
    }
    assert_says(
        &export(&world.admin(), "settlement-prices"),
        &["HB_NORTH,2021-11-07,2R,1,24.91\n", "LZ_RAYBN,2026-09-29,12,1,19.42\n"],
    );
    assert_says(&export(&world.admin(), "metered-generation"), &["BRAUNIG_CC1,2018-02-16,1,1,94.497305\n"]);
}

/// Handley 4's real output, at the North hub's real prices and Henry Hub's 3.26. The commitments and the LSL are
/// invented. The figures were worked out from the files apart from Fuelcase, with caps of 3,000.00, 47.27 and 37.49.
#[test]
#[ignore = "reads ../shared"]
fn a_real_units_real_days_come_to_the_cent() {
    const NAME: &str = "HLSES_UNIT4";
    let world = World::new();
    world.add_resource("ALPHA", NAME);
    settle_as(&world, NAME, "reheat-boiler", "HB_NORTH");
    // The True-Ups of these days have passed when a world begins.
    let days = "name = 'ours'\nextends = 'nprr847'\n[[statement_days]]\nsource = 'Invented'\n\
        value = { initial = 220, final = 240, true_up = 250 }\n";
    world.put_rulebook(days).ok();
    import_published(&world, "settlement-prices", "rtm-spp-2025-06-15_30-hb-north.csv");
    import_published(&world, "metered-generation", "smne-2025-06-HLSES_UNIT4.csv");
    let days = [
        ("2025-06-25", 19..=23, ["27060.06", "15279.32", "0.00", "-11780.75", "0.00"]),
        // The file has this day three times.
        ("2025-06-30", 13..=24, ["65396.40", "52969.68", "8450.21", "-3976.51", "0.00"]),
    ];
    for (day, hours, _) in days.clone() {
        world.admin().put(&format!("/fuel-prices/{day}"), json!({ "fip": "3.26", "fop": "17.00" })).ok();
        commit(&world, NAME, day, 110, hours);
    }
    world.at("2026-02-10T09:00:00-06:00");
    for (day, hours, expected) in days {
        let ruc = world.trader().get(&format!("/resources/{NAME}/ruc/{day}")).ok();
        let fields = ["guarantee", "minimum_energy_revenue", "revenue_above_lsl", "make_whole", "clawback"];
        assert_eq!(fields.map(|field| text(&ruc[field])), expected);
        let initial = &world.trader().get(&format!("/qses/ALPHA/statements/{day}")).ok()["items"][0];
        let cents =
            column(&initial["lines"], "amount").into_iter().map(|it| it.replace('.', "").parse::<i64>().unwrap());
        assert_eq!(cents.sum::<i64>().to_string(), expected[3].replace('.', ""));
        assert_eq!(column(&initial["lines"], "hour"), hours.map(|it| it.to_string()).collect_vec());
    }
}
