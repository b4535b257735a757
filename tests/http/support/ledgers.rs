//! Ledgers to start from, and readers for what comes back.

use std::{
    collections::BTreeMap,
    io::{Cursor, Read},
};

use calamine::{Data, Reader, Xlsx};
use serde_json::{Value, json};

use super::{Client, DAY, Reply, World};

pub const IN_TIME: &str = "2026-01-14T16:00:00-06:00";
/// By now no price of the first Operating Day can change.
pub const DAY_AFTER: &str = "2026-01-16T09:00:00-06:00";

pub type Rows = Vec<Vec<String>>;

/// A trade that goes whole to hour 15.
pub fn trade(id: &str, mmbtu: &str, price: &str) -> Value {
    json!({
        "trade_id": id, "supplier": "Invented Gas", "kind": "intraday", "purchased_at": IN_TIME,
        "mmbtu": mmbtu, "price": price, "allocations": [{ "hour": "15", "mmbtu": mmbtu }],
    })
}

pub fn with(mut object: Value, field: &str, value: impl Into<Value>) -> Value {
    object[field] = value.into();
    object
}

/// Against a burn of 1,000 in hour 15.
pub fn ledger(purchases: &[Value]) -> Value {
    json!({ "purchases": purchases, "burn": [{ "hour": "15", "mmbtu": "1000" }] })
}

/// Bears out 12.00 in hour 15.
pub fn clean(trade_id: &str) -> Value {
    ledger(&[trade(trade_id, "400", "12.00")])
}

/// Submits one price for hour 15, and returns the case's path.
pub fn open(qse: &Client, resource: &str, day: &str, wafp: &str) -> String {
    let reply = qse.submit(resource, day, &[("15", wafp)]).ok();
    assert_eq!(reply["hours"][0]["status"], "accepted", "{reply}");
    format!("/cases/{}", reply["case"])
}

#[track_caller]
pub fn save(world: &World, case: &str, ledger: Value) -> Value {
    world.trader().put(&format!("{case}/ledger"), ledger).ok()
}

pub fn codes(world: &World, case: &str) -> Vec<String> {
    world.validator().get(&format!("{case}/findings")).each("code")
}

/// Sends a calculation and attests.
pub fn complete(officer: &Client, case: &str) {
    officer.upload(case, "calculation", "wafp.csv", "invented").ok();
    officer.attest(case).ok();
}

pub fn decide(world: &World, case: &str, outcome: &str, wafp: Option<&str>) {
    let ruling = json!({ "reason": "Checked.", "hours": [{ "hour": "15", "outcome": outcome, "wafp": wafp }] });
    world.validator().post(&format!("{case}/decision"), ruling).ok();
}

/// The bytes of a download.
#[track_caller]
pub fn saved(reply: Reply) -> Vec<u8> {
    assert_eq!(reply.status, 200, "{}", reply.text());
    assert!(reply.header("content-disposition").starts_with("attachment"));
    reply.bytes
}

/// With the headings first.
pub fn csv_rows(bytes: &[u8]) -> Rows {
    let mut reader = csv::ReaderBuilder::new().has_headers(false).from_reader(bytes);
    reader.deserialize().map(Result::unwrap).collect()
}

/// With the headings first, and days as ISO text. No cell may be a formula.
pub fn xlsx_rows(bytes: &[u8]) -> Rows {
    let mut book = Xlsx::new(Cursor::new(bytes)).unwrap();
    let name = book.sheet_names().remove(0);
    assert_eq!(book.worksheet_formula(&name).unwrap().used_cells().count(), 0);
    let text = |cell: &Data| match cell {
        Data::DateTime(day) => day.as_datetime().unwrap().date().to_string(),
        other => other.to_string(),
    };
    book.worksheet_range(&name).unwrap().rows().map(|row| row.iter().map(text).collect()).collect()
}

/// The named columns of each row, joined by commas.
#[track_caller]
pub fn pick(rows: &Rows, headings: &[&str]) -> Vec<String> {
    let places: Vec<_> = headings.iter().map(|name| rows[0].iter().position(|it| it == name).unwrap()).collect();
    rows[1..].iter().map(|row| places.iter().map(|&at| row[at].as_str()).collect::<Vec<_>>().join(",")).collect()
}

pub fn unzip(bytes: &[u8]) -> BTreeMap<String, Vec<u8>> {
    let mut zip = zip::ZipArchive::new(Cursor::new(bytes)).unwrap();
    let count = zip.len();
    let read = |index| {
        let (mut file, mut bytes) = (zip.by_index(index).unwrap(), Vec::new());
        file.read_to_end(&mut bytes).unwrap();
        (file.enclosed_name().expect("it stays in its folder").to_string_lossy().into_owned(), bytes)
    };
    (0..count).map(read).collect()
}

/// Every list that has a case, a price or a Resource in it.
pub const CASE_LISTS: [&str; 7] = ["cases", "receipts", "caps", "ledger", "wafps", "resources", "verifiable-costs"];

pub fn list(client: &Client, name: &str, format: &str) -> Reply {
    client.get(&format!("/lists/{name}?format={format}&day={DAY}"))
}
