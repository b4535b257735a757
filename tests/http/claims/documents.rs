//! Uploads, their deadlines and limits, and downloads.

use std::fs;

use reqwest::{Method, blocking::multipart::Form};
use serde_json::json;

use crate::support::{
    DAY, Reply, World,
    steps::{Steps, accepted, column, file, send_form},
};

/// The SHA-256 of `abc`, from FIPS 180.
const ABC: &str = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad";
const MB: usize = 1 << 20;

/// The names of the files that are kept or still arriving.
fn on_disk(world: &World) -> Vec<String> {
    let entries = ["documents", "incoming"].map(|folder| fs::read_dir(world.data_dir().join(folder)).unwrap());
    entries.into_iter().flatten().map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect()
}

#[test]
fn several_files_arrive_at_once_each_with_its_kind_and_come_back_unchanged() {
    let world = World::new();
    let case = world.open_case();
    let binary: Vec<u8> = (0..=255).cycle().take(700_001).collect();
    let form = Form::new().text("kind", "invoice").part("file", file("a.txt", "abc"));
    let form = form.text("kind", "trade-log").part("file", file("b.bin", binary.clone()));
    let reply = send_form(&world.trader(), &case, form).ok();
    assert_eq!((&reply["sha256"], &reply["late"]), (&json!(ABC), &json!(false)));
    assert_eq!(column(&world.case(&case)["documents"], "kind"), ["invoice", "trade-log"]);
    assert!(world.validator().get(&format!("/documents/{}", reply["items"][1]["id"])).bytes == binary);
}

#[test]
fn a_file_is_stored_by_its_sha_256_and_never_overwritten() {
    let world = World::new();
    let (case, trader) = (world.open_case(), world.trader());
    let first = trader.upload(&case, "invoice", "a.txt", "abc").ok();
    assert_eq!(trader.upload(&case, "invoice", "a.txt", "abc").ok()["id"], first["id"]);
    assert_eq!(on_disk(&world), [ABC]);
    let second = trader.upload(&case, "invoice", "a.txt", "corrected").ok();
    assert_eq!(trader.get(&format!("/documents/{}", first["id"])).text(), "abc");
    assert_eq!(trader.get(&format!("/documents/{}", second["id"])).text(), "corrected");
}

#[test]
fn a_document_is_downloaded_only_as_an_attachment() {
    let world = World::new();
    let page = file("page.html", "<h1>Invoice</h1>").mime_str("text/html").unwrap();
    let sent = send_form(&world.trader(), &world.open_case(), Form::new().text("kind", "other").part("file", page));
    let reply = world.monitor().get(&format!("/documents/{}", sent.ok()["id"]));
    assert_eq!(reply.header("content-type"), "application/octet-stream");
    assert_eq!(reply.header("x-content-type-options"), "nosniff");
    assert!(reply.header("content-disposition").starts_with("attachment; filename=\"page.html\""));
}

#[test]
fn a_hostile_file_name_reaches_neither_the_disk_nor_a_header() {
    let world = World::new();
    let (case, trader) = (world.open_case(), world.trader());
    let long = format!("{}.pdf", "x".repeat(1000));
    let (long_given, long_kept) = (format!("filename=\"{long}\""), format!("{}.pdf", "x".repeat(196)));
    for (given, kept) in [
        (r#"filename="../outside.txt""#, "outside.txt"),
        (r#"filename="C:\\invoices\\march.pdf""#, "march.pdf"),
        (r#"filename="a\"; b=\".txt""#, "a\"; b=\".txt"),
        ("filename=\"invoice\u{202e}fdp.exe\"", "invoicefdp.exe"),
        ("filename*=UTF-8''a%0D%0AX-Extra%3A%201.txt", "aX-Extra: 1.txt"),
        ("filename=\"façade 請求書.pdf\"", "façade 請求書.pdf"),
        (&long_given, &long_kept),
    ] {
        let body = format!(
            "--B\r\nContent-Disposition: form-data; name=\"kind\"\r\n\r\nother\r\n\
             --B\r\nContent-Disposition: form-data; name=\"file\"; {given}\r\n\r\nabc\r\n--B--\r\n"
        );
        let request = trader.request(Method::POST, &format!("{case}/documents"));
        let document = Reply::to(request.header("Content-Type", "multipart/form-data; boundary=B").body(body)).ok();
        assert_eq!(document["name"], kept);
        let reply = trader.get(&format!("/documents/{}", document["id"]));
        assert_eq!((reply.text().as_str(), reply.header("x-extra")), ("abc", ""));
        assert_eq!(reply.header("content-disposition").matches('"').count(), 2, "{given}");
    }
    assert_eq!(on_disk(&world), [ABC]);
    assert!(!world.data_dir().join("outside.txt").exists());
}

#[test]
fn an_upload_needs_a_known_kind_and_a_file_with_something_in_it() {
    let world = World::new();
    let (case, trader) = (world.open_case(), world.trader());
    trader.upload(&case, "selfie", "a.txt", "abc").refused(422, "invalid_input");
    trader.upload(&case, "invoice", "a.txt", "").refused(422, "invalid_input");
    send_form(&trader, &case, Form::new().text("kind", "invoice")).refused(422, "invalid_input");
    send_form(&trader, &case, Form::new().part("file", file("a.txt", "abc"))).refused(422, "invalid_input");
    trader.post(&format!("{case}/documents"), json!({})).refused(400, "malformed_request");
    assert!(on_disk(&world).is_empty());
}

#[test]
fn days_15_and_60_run_from_the_submission_and_hold_to_the_second() {
    let world = World::new();
    world.at("2026-02-28T23:30:00-06:00");
    let case = accepted(&world.trader(), "ALPHA_GT1", "2026-03-01", &[("15", "12.00")]);
    assert_eq!(world.case(&case)["initial_due"], "2026-03-15T17:00:00-05:00");
    assert_eq!(world.case(&case)["final_due"], "2026-04-29T17:00:00-05:00");
    let upload_at = |now: &str| {
        world.hold_clock(now);
        world.trader().upload(&case, "invoice", "a.txt", now)
    };
    assert_eq!(upload_at("2026-03-15T17:00:00-05:00").ok()["late"], false);
    assert_eq!(upload_at("2026-03-15T17:00:01-05:00").ok()["late"], true);
    assert_eq!(upload_at("2026-04-29T17:00:00-05:00").ok()["late"], true);
    upload_at("2026-04-29T17:00:01-05:00").refused(409, "documents_closed");
    assert_eq!(on_disk(&world).len(), 3);
}

#[test]
fn with_two_submission_dates_the_earlier_is_due_and_the_later_closes_the_case() {
    let world = World::new();
    let case = world.open_case();
    world.at("2026-01-15T09:00:00-06:00");
    accepted(&world.trader(), "ALPHA_GT1", DAY, &[("20", "13.00")]);
    let shown = world.case(&case);
    assert_eq!(shown["initial_due"], "2026-01-29T17:00:00-06:00");
    assert_eq!(shown["final_due"], "2026-03-15T17:00:00-05:00");
    assert_eq!(shown["documents_close"], "2026-03-16T17:00:00-05:00");
    let upload_at = |now: &str| {
        world.hold_clock(now);
        world.trader().upload(&case, "invoice", "a.txt", now)
    };
    assert_eq!(upload_at("2026-01-30T17:00:00-06:00").ok()["late_hours"], json!(["15"]));
    assert_eq!(upload_at("2026-03-16T17:00:00-05:00").ok()["late_hours"], json!(["15", "20"]));
    upload_at("2026-03-16T17:00:01-05:00").refused(409, "documents_closed");
}

#[test]
fn a_new_price_restarts_its_hours_clock_and_the_same_price_does_not() {
    let world = World::new();
    let case = world.open_case();
    world.at("2026-01-15T09:00:00-06:00");
    world.try_price("15", "12.00");
    assert_eq!(world.case(&case)["initial_due"], "2026-01-29T17:00:00-06:00");
    world.try_price("15", "12.50");
    assert_eq!(world.case(&case)["initial_due"], "2026-01-30T17:00:00-06:00");
}

#[test]
fn one_byte_over_the_limit_refuses_the_whole_upload_and_leaves_nothing() {
    let world = World::with("max_file_mb = 1");
    let (case, trader) = (world.open_case(), world.trader());
    let form = Form::new().text("kind", "invoice").part("file", file("small.txt", "abc"));
    let reply = send_form(&trader, &case, form.part("file", file("large.bin", vec![7; MB + 1])));
    assert!(reply.refused(413, "too_large").contains("1 MB"));
    assert!(on_disk(&world).is_empty());
    assert_eq!(world.case(&case)["documents"], json!([]));
    assert_eq!(trader.upload(&case, "invoice", "exact.bin", vec![7; MB]).ok()["bytes"], MB);
}

#[test]
fn a_body_far_over_the_limit_gets_its_413_and_leaves_nothing() {
    let world = World::with("max_file_mb = 1");
    let case = world.open_case();
    world.trader().upload(&case, "invoice", "huge.bin", vec![7; 40 * MB]).refused(413, "too_large");
    assert!(on_disk(&world).is_empty());
    assert_eq!(world.case(&case)["documents"], json!([]));
}

#[test]
fn a_large_upload_that_is_refused_before_its_body_still_gets_its_answer() {
    let world = World::new();
    world.rival().upload(&world.open_case(), "invoice", "large.bin", vec![7; 20 * MB]).refused(404, "not_found");
    assert!(on_disk(&world).is_empty());
}
