//! One CSV or workbook that holds the ledgers of many cases.

use reqwest::Method;
use serde_json::{Value, json};

use crate::support::{
    Client, DAY, Reply, World,
    ledgers::{Rows, clean, codes, csv_rows, ledger, open, pick, save, saved, trade, with, xlsx_rows},
};

/// One trade of 800, over burns of 1,000 and 3,000.
const FILE: &str = "\
record,resource,operating_day,hour,mmbtu,trade_id,supplier,kind,purchased_at,trade_mmbtu,price
burn,ALPHA_GT1,2026-01-15,15,1000,,,,,,
burn,ALPHA_GT2,2026-01-15,15,3000,,,,,,
purchase,,2026-01-15,,,T-1,Invented Gas,Same day,2026-01-14 16:00,800,12.00
";

fn two_cases() -> (World, [String; 2]) {
    let world = World::new();
    world.add_resource("ALPHA", "ALPHA_GT2");
    let cases = ["ALPHA_GT1", "ALPHA_GT2"].map(|resource| open(&world.trader(), resource, DAY, "12.00"));
    (world, cases)
}

fn import(client: &Client, bytes: impl Into<Vec<u8>>) -> Reply {
    Reply::to(client.request(Method::POST, "/imports/ledger").body(bytes.into()))
}

fn counts(reply: &Reply) -> [Value; 3] {
    ["new", "changed", "unchanged"].map(|count| reply.ok()[count].clone())
}

/// With numbers as numbers, as a spreadsheet would store them.
fn workbook(rows: &Rows) -> Vec<u8> {
    let mut book = rust_xlsxwriter::Workbook::new();
    let sheet = book.add_worksheet().set_name("Gas").unwrap();
    for (row, cells) in (0..).zip(rows) {
        for (column, text) in (0..).zip(cells) {
            match text.parse::<f64>() {
                Ok(number) => sheet.write(row, column, number).unwrap(),
                Err(_) => sheet.write(row, column, text).unwrap(),
            };
        }
    }
    book.save_to_buffer().unwrap()
}

#[track_caller]
fn assert_nothing_stored(world: &World, cases: &[String]) {
    for case in cases {
        world.trader().get(&format!("{case}/ledger")).refused(404, "not_found");
    }
}

#[test]
fn one_trade_is_spread_by_burn_over_several_resources_from_either_format() {
    for bytes in [FILE.into(), workbook(&csv_rows(FILE.as_bytes()))] {
        let (world, cases) = two_cases();
        assert_eq!(counts(&import(&world.trader(), bytes)), [2, 0, 0]);
        for (case, share) in cases.iter().zip(["200", "600"]) {
            let purchase = &world.trader().get(&format!("{case}/ledger")).ok()["purchases"][0];
            assert_eq!(purchase["allocations"], json!([{ "hour": "15", "mmbtu": share }]));
            assert_eq!([&purchase["kind"], &purchase["purchased_at"]], ["same-day", "2026-01-14T16:00:00-06:00"]);
            assert_eq!(codes(&world, case), [""; 0]);
        }
    }
}

#[test]
fn the_template_holds_the_qses_own_hours_and_is_taken_back_filled_in() {
    let (world, cases) = two_cases();
    open(&world.rival(), "BRAVO_GT1", DAY, "12.00");
    let browser = world.browser(&world.trader());
    let page = browser.get("/cases/selection?all=yes");
    let links = page.attributes("a[href*='/template']", "href");
    let mut rows = xlsx_rows(&saved(browser.get(&links[0]).reply));
    assert_eq!(rows, csv_rows(&saved(browser.get(&links[1]).reply)));
    assert_eq!(rows, csv_rows(&saved(world.trader().get("/exports/ledger"))));
    assert_eq!(
        pick(&rows, &["record", "resource", "operating_day", "hour"]),
        [
            "burn,ALPHA_GT1,2026-01-15,15",
            "purchase,ALPHA_GT1,2026-01-15,",
            "burn,ALPHA_GT2,2026-01-15,15",
            "purchase,ALPHA_GT2,2026-01-15,",
        ]
    );

    let typed = [
        (1, "mmbtu", "1000"),
        (2, "trade_id", "T-1"),
        (2, "supplier", "Invented Gas"),
        (2, "kind", "spot"),
        (2, "purchased_at", "2026-01-14 16:00"),
        (2, "trade_mmbtu", "100"),
        (2, "price", "12"),
    ];
    for (row, heading, text) in typed {
        let column = rows[0].iter().position(|it| it == heading).unwrap();
        rows[row][column] = text.to_owned();
    }
    page.form("/cases/selection/ledger").attach("ledger", "gas.xlsx", workbook(&rows)).send().ok().says("1 new");
    assert_eq!(
        world.trader().get(&format!("{}/ledger", cases[0])).ok()["purchases"][0]["allocations"][0]["mmbtu"],
        "100"
    );
    assert_nothing_stored(&world, &cases[1..]);
}

#[test]
fn a_bad_cell_is_named_by_sheet_row_and_column_and_nothing_is_stored() {
    let (world, cases) = two_cases();
    for (good, bad, row, column) in [
        ("15,3000", "15,lots", 3, "mmbtu"),
        ("15,3000", "2R,3000", 3, "hour"),
        ("ALPHA_GT2", "ALPHA_GT1", 3, "hour"),
        ("ALPHA_GT2", "ALPHA_GT9", 3, "resource"),
        ("ALPHA_GT2", "BRAVO_GT1", 3, "resource"),
        ("Same day", "monthly", 4, "kind"),
        ("800,12.00", "800,", 4, "price"),
        ("T-1,Invented Gas,Same day,2026-01-14 16:00,800,12.00", ",Invented Gas,,,,", 4, "trade_id"),
    ] {
        let file = FILE.replace(good, bad);
        for (bytes, sheet) in [(workbook(&csv_rows(file.as_bytes())), "sheet “Gas”, "), (file.into(), "")] {
            let detail = import(&world.trader(), bytes).refused(422, "invalid_input");
            assert!(detail.starts_with(&format!("{sheet}row {row}, column")) && detail.contains(column), "{detail}");
            assert_eq!(detail.lines().count(), 1, "{detail}");
        }
    }
    let form = world.browser(&world.trader()).get("/cases/selection?all=yes").form("/cases/selection/ledger");
    form.attach("ledger", "gas.csv", FILE.replace("3000", "lots")).send().status(422).says("Row 3");
    assert_nothing_stored(&world, &cases);
}

#[test]
fn a_bad_burn_is_not_blamed_on_the_trade_that_is_spread_over_it() {
    let (world, _) = two_cases();
    let file = FILE.replace("1000", "lots").replace("purchase,,", "purchase,ALPHA_GT1,");
    let detail = import(&world.trader(), file).refused(422, "invalid_input");
    assert!(detail.starts_with("row 2") && !detail.contains("row 4"), "{detail}");
}

#[test]
fn two_rows_that_disagree_about_a_trade_are_refused() {
    let (world, cases) = two_cases();
    let file = format!("{FILE}purchase,ALPHA_GT1,{DAY},15,1,T-1,Invented Gas,same-day,2026-01-14 16:00,800,13.00\n");
    let detail = import(&world.trader(), file).refused(422, "invalid_input");
    assert!(detail.starts_with("row 5") && detail.contains("row 4"), "{detail}");
    assert_nothing_stored(&world, &cases);
}

#[test]
fn a_corrected_file_makes_a_version_only_where_it_differs() {
    let (world, cases) = two_cases();
    import(&world.trader(), FILE).ok();
    let fee =
        "record,resource,operating_day,hour,mmbtu,description,amount\nFixed cost,ALPHA_GT2,2026-01-15,,,Penalty,500\n";
    assert_eq!(counts(&import(&world.trader(), FILE)), [0, 0, 2]);
    assert_eq!(counts(&import(&world.trader(), fee)), [0, 1, 0]);
    let versions = cases.map(|case| world.trader().get(&format!("{case}/ledger/versions")).each("version").len());
    assert_eq!(versions, [1, 2]);
}

#[test]
fn an_export_imports_again_unchanged_even_once_documents_have_closed() {
    let (world, cases) = two_cases();
    let awkward = with(trade("=1+1", "33.3333", "12.1234"), "supplier", "'Peña, \"Gas\"");
    let purchases = [awkward, with(trade("007", "50", "9"), "allocations", json!([]))];
    let fees = json!([{ "description": "-Penalty", "amount": "500.5" }]);
    save(&world, &cases[0], with(ledger(&purchases), "fixed_costs", fees));
    save(&world, &cases[1], with(clean("T-1"), "burn", json!([{ "hour": "16", "mmbtu": "0", "mwh": "80.5" }])));
    for now in ["2026-01-16T09:00:00-06:00", "2026-03-16T09:00:00-05:00"] {
        world.at(now);
        for format in ["csv", "xlsx"] {
            let export = saved(world.trader().get(&format!("/exports/ledger?format={format}")));
            assert_eq!(counts(&import(&world.trader(), export)), [0, 0, 2], "{format} at {now}");
        }
    }
    assert!(import(&world.trader(), FILE).refused(422, "invalid_input").contains("closed"));
}
