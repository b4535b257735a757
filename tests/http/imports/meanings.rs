//! What a file says about itself, the columns that change a row's meaning, and the shapes that tables come in.

use std::io::{Cursor, Write};

use serde_json::Value;

use super::{assert_refused, assert_says, counts, fleet, import, stored};
use crate::support::{Client, World};

/// Tries files without keeping them, and gathers every wrong result.
struct Trial {
    client: Client,
    kind: &'static str,
    wrong: Vec<String>,
}

impl Trial {
    fn of(client: Client, kind: &'static str) -> Self {
        Self { client, kind, wrong: Vec::new() }
    }

    /// The rows that are read, and all that the reply says. A file may start with `?options` and a line break.
    fn send(&self, file: &str) -> (Option<String>, String) {
        let (options, file) = file.strip_prefix('?').and_then(|it| it.split_once('\n')).unwrap_or(("", file));
        let reply = import(&self.client, &format!("{}?dry_run=true&{options}", self.kind), file);
        let read = |summary: Value| {
            let rows = summary["rows"].as_array().unwrap().iter().filter(|row| row["outcome"] != "skipped");
            rows.map(|row| row["detail"].as_str().unwrap()).collect::<Vec<_>>().join("; ")
        };
        let shorten = |rows: String| rows.replace("ALPHA_GT1, ", "").replace("2026-", "").replace(", hour ending", "");
        ((reply.status == 200).then(|| shorten(read(reply.ok()))), reply.text())
    }

    fn reads(&mut self, file: &str, rows: &str, words: &str) {
        let (read, said) = self.send(file);
        if read.as_deref() != Some(rows) || !said.contains(words) {
            self.wrong.push(format!("{file}\n  should be {rows} ({words}), and is {said}"));
        }
    }

    fn refuses(&mut self, file: &str, words: &str) {
        let (read, said) = self.send(file);
        if read.is_some() || !said.contains(words) {
            self.wrong.push(format!("{file}\n  should be refused ({words}), and is {said}"));
        }
    }

    #[track_caller]
    fn end(self) {
        assert!(self.wrong.is_empty(), "{}", self.wrong.join("\n\n"));
    }
}

fn prices(world: &World) -> Trial {
    Trial::of(world.trader(), "wafps")
}

#[test]
fn a_unit_counts_wherever_the_file_states_it() {
    let world = World::new();
    let mut it = prices(&world);
    let row = "ALPHA_GT1,2026-01-15,9";
    it.reads(&format!("Unit,Day,HE,Price ($/therm)\n{row},1.25"), "01-15 9: $12.50", "$/therm to $/MMBtu");
    it.reads(&format!("Unit,Day,HE,Price\n,,,USD per Dth\n{row},12.5"), "01-15 9: $12.50", "Dth");
    it.reads(&format!("Prices in dollars per therm\nUnit,Day,HE,Price\n{row},1.25"), "01-15 9: $12.50", "× 10");
    it.reads(&format!("Unit,Day,HE,Price\n{row},1.25\nAll prices are per therm"), "01-15 9: $12.50", "× 10");
    it.reads(&format!("Unit,Day,HE,Price,UOM\n{row},1.25,$/therm"), "01-15 9: $12.50", "× 10");
    it.reads(&format!("Unit,Day,HE,Price\n{row},$1.25/therm"), "01-15 9: $12.50", "× 10");
    it.reads(&format!("Unit,Day,HE,Price ($/MWh),$/MMBtu\n{row},130,12.5"), "01-15 9: $12.50", "");
    it.refuses(&format!("Unit,Day,HE,Price $/MWh\n{row},130"), "$/MWh");
    it.refuses(&format!("?column=wafp=D\nUnit,Day,HE,PricePerMcf\n{row},13"), "$/Mcf");
    it.refuses(&format!("Unit,Day,HE,Price,Basis\n{row},130,$/MWh"), "$/MWh");
    it.refuses(&format!("Unit,Day,HE,Price,Per\n{row},130,MWh"), "MWh");
    it.refuses(&format!("Unit,Day,HE,Price (per 1000 cf)\n{row},13"), "$/Mcf");
    it.reads(&format!("Unit,Day,HE,Price,Product\n{row},130,Power"), "", "is not gas");
    it.refuses(&format!("In $/Mcf\nUnit,Day,HE,Price ($)\n{row},13"), "$/Mcf");
    it.refuses(&format!("Unit,Day,HE,Price,Currency\n{row},13,CAD"), "another currency");
    it.refuses(&format!("Unit,Day,HE,Price (C$/GJ)\n{row},13"), "another currency");
    it.refuses(&format!("Unit,Day,HE,Price ($/MMBtu),Units\n{row},13,$/therm"), "the row says");
    it.end();

    let mut it = Trial::of(world.admin(), "generation");
    it.reads("Unit,Month,Generation kWh\nALPHA_GT1,2025-03,1500", "2025-03: 1.5 MWh", "kWh to MWh");
    it.reads("Units: thousand megawatthours\nUnit,Month,Generation\nALPHA_GT1,2025-03,2", "2025-03: 2000 MWh", "");
    it.reads("Units:,GWh\nUnit,Month,Generation\nALPHA_GT1,2025-03,2", "2025-03: 2000 MWh", "");
    it.reads("Unit,Month,MWh (000s)\nALPHA_GT1,2025-03,2", "2025-03: 2000 MWh", "");
    it.reads("A 500 MW plant near Thousand Oaks\nUnit,Month,MWh\nALPHA_GT1,2025-03,2", "2025-03: 2 MWh", "");
    it.reads("Unit,Month,Gross MWh,Net MWh\nALPHA_GT1,2025-03,9,8", "2025-03: 8 MWh", "");
    it.refuses("Unit,Month,Gross Generation (MWh)\nALPHA_GT1,2025-03,9", "“gross”");
    it.refuses("Unit,Month,MWh,Type\nALPHA_GT1,2025-03,9,Gross", "gross");
    it.refuses("Unit,Month,Generation (MW)\nALPHA_GT1,2025-03,9", "in MW,");
    it.end();

    let mut it = Trial::of(world.admin(), "resources");
    it.reads(
        "Unit,QSE,COD,LSL (kW),HSL kW\nX,ALPHA,1990-01-01,500,\"95,250.0\"",
        "X: ALPHA, since 1990-01-01, 0.5 to 95.25 MW",
        "",
    );
    it.end();

    let mut it = Trial::of(world.admin(), "verifiable-costs");
    let curve = |heading, [low, high]: [u32; 2]| {
        format!(
            "Unit,Date,VOM,Gas,MW,{heading}\nALPHA_GT1,2026-01-01,4,100,20,{low}\nALPHA_GT1,2026-01-01,4,100,90,{high}"
        )
    };
    let read = "from 01-01: O&M $4.00; 100% gas, 0% oil, 0% solid; heat rate 9.5 at 20 MW, 10 at 90 MW";
    it.reads(&curve("IHR Btu per kWh", [9500, 10_000]), read, "Btu/kWh");
    it.refuses(&curve("IHR", [9500, 10_000]), "Btu/kWh");
    it.refuses(&curve("Heat Rate (average)", [9, 10]), "“average”");
    it.end();
}

#[test]
fn hours_are_read_by_the_files_own_clock() {
    let world = World::new();
    let mut it = prices(&world);
    let file = |headings: &str, cells: &str| format!("Unit,{headings},WAFP\nALPHA_GT1,{cells},12");
    for (headings, cells, hours) in [
        ("Day,Hour Beginning", "2026-01-15,0", "1"),
        ("Day,HB", "2026-01-15,23", "24"),
        ("Day,Hour", "2026-01-15,HB7", "8"),
        ("Day,HE (ET)", "2026-01-15,9", "8"),
        ("Day,Hour Ending UTC", "2026-01-16,03:00", "21"),
        ("Day,HE,Time Zone", "2026-01-15,9,Pacific", "11"),
        ("Gas Day,HE", "2026-01-14,9", "9"),
        ("Gas Day,HE", "2026-01-15,10", "10"),
        ("Gas Day,Gas Hour", "2026-01-15,1", "10"),
        ("Hour Ending", "1/16/2026 0:00", "24"),
        ("Hour Ending", "1/15/2026 HE07", "7"),
        ("Interval Start", "2026-01-15T13:00:00Z", "8"),
        ("Interval Start,Interval End", "2026-01-15 06:00,2026-01-15 08:00", "7 8"),
        ("Day,Hours", "2026-01-15,HE7-HE9", "7 8 9"),
        ("Day,Hours", "2026-01-15,06:00-08:00", "7 8"),
        ("Day,HE", "2026-01-15,\"1-2, 24\"", "1 2 24"),
        ("Day,Start HE,End HE", "2026-01-15,7,8", "7 8"),
        ("Day,Start Time,End Time", "2026-01-15,22:00,00:00", "23 24"),
        ("Day,Hour Beginning,Hour Ending", "2026-01-15,6,7", "7"),
    ] {
        let rows: Vec<_> = hours.split(' ').map(|hour| format!("01-15 {hour}: $12.00")).collect();
        it.reads(&file(headings, cells), &rows.join("; "), "");
    }
    it.reads(&format!("All times are Eastern\n{}", file("Day,HE", "2026-01-15,9")), "01-15 8: $12.00", "Eastern time");
    it.reads(&format!("Hour beginning\n{}", file("Day,Hour", "2026-01-15,9")), "01-15 10: $12.00", "one later");
    for title in ["Texas Eastern deliveries to Mountain Creek", "Printed 1/14/2026 17:05 EST"] {
        it.reads(&format!("{title}\n{}", file("Day,HE", "2026-01-15,9")), "01-15 9: $12.00", "");
    }
    it.reads(&file("Day,Start Time,HE", "2026-01-15,02:00,9"), "01-15 9: $12.00", "");
    let titled = |day| format!("Gas Day 2026-01-14\nUnit,Date,HE,WAFP\nALPHA_GT1,2026-01-14,24,\nALPHA_GT1,{day},5,12");
    it.reads(&titled("2026-01-14"), "01-15 5: $12.00", "09:00");
    it.refuses(&titled("2026-01-15"), "option dates");
    it.refuses(&file("Timestamp", "2026-01-15 09:00"), "option hours");
    it.reads(&format!("?hours=beginning\n{}", file("Timestamp", "2026-01-15 09:00")), "01-15 10: $12.00", "");
    it.refuses(&file("Day,Start Hour,End Hour", "2026-01-15,7,9"), "the times between");
    it.refuses(&file("Day,HE", "2026-01-15,06:00-08:00"), "the times between");
    it.refuses(&file("Day,HE", "2026-01-15,22-6"), "within one day");
    it.refuses(&file("Day,HE", "2026-01-15,2026-07-10"), "the row's day");
    it.refuses(&file("Gas Day,HE", "2199-12-31,3"), "outside the years");
    it.refuses(&file("Day,HE (CET)", "2026-01-15,9"), "CET");
    it.refuses("Unit,Day,Hour,WAFP\nALPHA_GT1,2026-01-15,0,\nALPHA_GT1,2026-01-15,9,12", "0-23");

    world.at("2026-10-31T19:00:00-05:00");
    it.reads(&file("Day,HE", "2026-11-01,2-3"), "11-01 2: $12.00; 11-01 2R: $12.00; 11-01 3: $12.00", "");
    it.reads(&file("Day,HE (UTC)", "2026-11-01,8"), "11-01 2R: $12.00", "");
    it.reads(&file("Day,HB,DST", "2026-11-01,1,Y"), "11-01 2R: $12.00", "");
    it.reads(&file("Day,HE (CST)", "2026-11-01,1"), "11-01 2: $12.00", "UTC-06:00");
    it.end();

    let mut it = Trial::of(world.admin(), "ruc-instructions");
    let read = "Jan 10, 2026 06:00:00 CST: shut down Jan 11, 2026 00:00:00 CST";
    it.reads("Unit,Start (UTC),End (UTC)\nALPHA_GT1,2026-01-10 12:00,2026-01-11 06:00", read, "UTC");
    it.reads("Unit,Date,Start,End\nALPHA_GT1,1/10/2026,6:00 AM,24:00", read, "");
    it.reads("Unit,Start Date,Start Time,End Date,End Time\nALPHA_GT1,1/10/2026,0600,1/11/2026,00:00", read, "");
    it.refuses("Unit,Start\nALPHA_GT1,2026-01-10 12:00 XYZ", "not a time zone");
    it.end();
}

#[test]
fn hours_and_months_may_run_across_the_headings() {
    let world = fleet();
    let mut it = prices(&world);
    let both = "01-15 7: $12.00; 01-15 9: $13.00";
    it.reads("Unit,Day,7,8,9,Average\nALPHA_GT1,2026-01-15,12,-,13,12.5\nALPHA_GT2,2026-01-15,,,,", both, "no figures");
    it.reads("Unit,Day,HE07 ($/therm),HE09 ($/therm)\nALPHA_GT1,2026-01-15,1.2,1.3", both, "× 10");
    it.reads("Unit,Day,Price HE7,Price HE9\nALPHA_GT1,2026-01-15,12,13", both, "");
    it.refuses("Unit,Day,HE7,HE9\nALPHA_GT1,2026-01-15,12,dear", "row 2, column D “HE9”");
    it.refuses("Unit,Day,0,1,2\nALPHA_GT1,2026-01-15,,12,13", "0-23");
    it.refuses("Unit,Day,Price,HE7,HE9\nALPHA_GT1,2026-01-15,12,80,90", "wafp=none");
    it.end();

    let mut it = Trial::of(world.admin(), "generation");
    let both = "2025-01: 10 MWh; 2025-02: 20 MWh";
    it.reads("Unit,Jan-25,Feb-25,Total\nALPHA_GT1,10,20,30", both, "");
    it.reads("Unit,Year,January,February\nALPHA_GT1,2025.0,10,20\nTotal,,10,20", both, "");
    it.reads("?set=year=2025\nUnit,Jan MWh,Feb MWh\nALPHA_GT1,10,20", both, "");
    it.reads("Unit,2025-01-01,2025-02-01\nALPHA_GT1,10,20", both, "");
    it.refuses("Unit,Jan,Feb\nALPHA_GT1,10,20", "no year");
    it.refuses("Unit,2025-01-01,2025-01-02\nALPHA_GT1,10,10", "daily");
    it.refuses("Unit,Year,Month,Day,MWh\nALPHA_GT1,2025,1,1,10", "daily");
    it.end();
}

#[test]
fn an_index_is_of_one_fuel_at_one_hub_on_its_flow_days() {
    let world = World::empty("");
    let mut it = Trial::of(world.admin(), "fuel-prices");
    let mixed = "Date,Commodity,Value,Units\n2026-02-03,Natural Gas,3.1,$/MMBtu\n2026-02-03,ULSD,1.335,$/gal\n2026-02-03,Propane,0.7,$/gal";
    it.reads(mixed, "02-03: FIP $3.10; 02-03: FOP $10.00", "Propane");
    it.reads("No. 2 diesel, dollars per gallon\nDate,Price\n2026-02-03,1.335", "02-03: FOP $10.00", "");
    it.reads("Date,Series,Value\n2026-02-03,ULSD $/gal,1.335", "02-03: FOP $10.00", "");
    it.refuses("Date,Series,Value\n2026-02-03,Citygate (Dollars per Mcf),3", "$/Mcf");
    it.refuses("Diesel\nDate,Price\n2026-02-03,1.335", "fop_unit");
    it.refuses("WTI crude\nDate,Price\n2026-02-03,61", "not the price of gas");
    it.refuses("Date,Value,Units\n2026-02-03,1.335,$/GAL", "$/gallon");
    it.refuses("Date,Gasoline ($/gal)\n2026-02-03,1.9", "no column for FIP or FOP");

    let hubs = "Date,Location,Price\n2026-02-03,Katy,3\n2026-02-04,Waha,1";
    it.refuses(&hubs.replace("Location", "Where"), "(B=NAME)");
    it.reads(&format!("?only=B=Waha\n{}", hubs.replace("Location", "Where")), "02-04: FIP $1.00", "");
    it.refuses(hubs, "“Katy”, “Waha”");
    it.reads(&format!("?only=hub=katy\n{hubs}"), "02-03: FIP $3.00", "was not asked for");
    it.refuses(&format!("?only=hub=Agua\n{hubs}"), "no such value");

    it.reads("Flow Dates,Price\n2/7/2026 - 2/9/2026,3", "02-07 to 02-09: FIP $3.00", "");
    it.reads("Flow Dates,Price\n\"Feb 7-9, 2026\",3", "02-07 to 02-09: FIP $3.00", "");
    it.refuses("Start Date,End Date,Price\n2026-02-07,2026-02-09,3\n2026-02-09,2026-02-09,4", "also in row 2");
    it.reads(
        "Trade Date,Price\n2026-02-06,3\n2026-02-09,4",
        "02-07 to 02-09: FIP $3.00; 02-10: FIP $4.00",
        "flow days",
    );
    it.reads("Date,Price\n2026-02-06,3\n2026-02-09,4", "02-06: FIP $3.00; 02-09: FIP $4.00", "may be trade dates");
    it.refuses("Date,Price\n2026-02-01,3\n2026-03-01,4", "monthly");
    it.refuses("Date,Price\n2026-01-31,3\n2026-02-28,4", "monthly");
    it.refuses("Date,Price,Frequency\n2026-02-01,3,Monthly", "monthly");
    it.refuses("Trade Date,Price\n2199-12-31,3", "after the year 2199");
    it.refuses("Monthly averages\nDate,Price\n2026-02-01,3", "monthly");
    it.reads("day,fip\n2026-02-01,3\n2026-03-01,4", "02-01: FIP $3.00; 03-01: FIP $4.00", "");

    let headless = "?column=day=B&column=fip=C\nGas,2026-02-03,3\nGas,2026-02-04,4";
    it.reads(headless, "02-03: FIP $3.00; 02-04: FIP $4.00", "");
    it.end();
}

#[test]
fn void_rows_errors_repeats_and_long_decimals_are_never_passed_over() {
    let world = World::new();
    let mut it = prices(&world);
    let file = |heading, first, second| {
        format!("Unit,Day,HE,WAFP,{heading}\nALPHA_GT1,2026-01-15,7,12,{first}\nALPHA_GT1,2026-01-15,8,13,{second}")
    };
    for (heading, live, void) in
        [("Status", "Approved", "Cancelled"), ("Remarks", "", "VOID - typo"), ("Deleted?", "N", "Y")]
    {
        it.reads(&file(heading, live, void), "01-15 7: $12.00", "void, by");
    }
    it.refuses(&file("Status", "Final", "Draft"), "row 3, column E");
    it.reads(&format!("?only=status=Draft\n{}", file("Status", "Final", "Draft")), "01-15 8: $13.00", "");
    let price = |price| format!("Unit,Day,HE,WAFP\nALPHA_GT1,2026-01-15,7,{price}");
    for error in ["#N/A", "#DIV/0!", "#REF!", "########"] {
        it.refuses(&price(error), "a spreadsheet's error");
    }
    it.refuses(&format!("{}\n#REF!,#REF!,#REF!,#REF!", price("12")), "row 3");
    it.reads(&price("12.33333333"), "01-15 7: $12.33", "rounded");
    it.refuses(&price("12.345000"), "2 decimals");
    it.end();

    let headless = import(&world.admin(), "qses?column=code=A&column=name=B", "ONE,First\nTWO,Second\n").ok();
    assert_says(&headless["rows"][0].to_string(), &["skipped", "taken for the headings"]);
    assert_eq!(headless["rows_read"], 2);
}

#[test]
fn one_table_is_taken_from_a_zip_file() {
    let world = World::empty("");
    let zipped = |files: &[(&str, &[u8])]| {
        let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
        for (name, content) in files {
            zip.start_file(*name, zip::write::SimpleFileOptions::default().compression_level(Some(1))).unwrap();
            zip.write_all(content).unwrap();
        }
        import(&world.admin(), "fuel-prices", zip.finish().unwrap().into_inner())
    };
    let table = b"day,fip\n2026-02-03,3\n";
    assert_refused(zipped(&[("a.csv", table), ("b.csv", table)]), &["2 tables", "unzip"]);
    assert_says(&zipped(&[("a.csv", &vec![b'\n'; 21 << 20])]).refused(413, "too_large"), &["unzipped"]);
    assert_eq!(
        counts(zipped(&[("x/A.CSV", table), ("__MACOSX/x/._A.CSV", b"\0"), ("readme.txt", b"Hi")])),
        [1, 0, 0, 0]
    );
    assert_eq!(stored(&world.admin(), "fuel-prices"), "2026-02-03,3.00");
}
