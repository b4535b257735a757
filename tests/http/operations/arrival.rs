//! Bodies that arrive slowly, are cut short, or are written whole before any reply is read.

use std::{
    fs,
    io::{BufRead, BufReader, Write},
    net::TcpStream,
    thread,
    time::Duration,
};

use serde_json::json;

use crate::support::{
    DAY, World,
    steps::{Steps, listed},
};

const FORM: &str = "multipart/form-data; boundary=B";

fn form_with(file: &[u8]) -> Vec<u8> {
    let start = "--B\r\nContent-Disposition: form-data; name=\"kind\"\r\n\r\ninvoice\r\n\
                 --B\r\nContent-Disposition: form-data; name=\"file\"; filename=\"a.pdf\"\r\n\r\n";
    [start.as_bytes(), file, b"\r\n--B--\r\n"].concat()
}

/// Sends the trader's POST, all but the last `held_back` bytes of its body.
fn begin(world: &World, path: &str, content_type: &str, body: &[u8], held_back: usize) -> TcpStream {
    let (token, length) = (world.trader().token, body.len());
    let head = format!(
        "POST /api/v1{path} HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer {token}\r\n\
         Content-Type: {content_type}\r\nContent-Length: {length}\r\n\r\n"
    );
    let mut stream = TcpStream::connect(world.server().address()).unwrap();
    stream.write_all(&[head.as_bytes(), &body[..length - held_back]].concat()).unwrap();
    stream
}

fn status(stream: TcpStream) -> String {
    BufReader::new(stream).lines().next().unwrap().unwrap().split(' ').nth(1).unwrap().to_owned()
}

#[track_caller]
fn await_files_arriving(world: &World, count: usize) {
    let arriving = || fs::read_dir(world.data_dir().join("incoming")).unwrap().count();
    for _ in (0..6000).take_while(|_| arriving() != count) {
        thread::sleep(Duration::from_millis(10));
    }
    assert_eq!(arriving(), count);
}

#[test]
fn a_submission_is_received_when_its_last_byte_arrives() {
    let world = World::new();
    let bid = json!({ "resource": "ALPHA_GT1", "operating_day": DAY, "hours": [{ "hour": "15", "wafp": "12.00" }] });
    world.at("2026-01-15T12:59:59-06:00");
    let mut stream = begin(&world, "/submissions", "application/json", bid.to_string().as_bytes(), 1);
    world.at("2026-01-15T13:00:00-06:00");
    stream.write_all(b"}").unwrap();
    assert_eq!(status(stream), "200");
    assert_eq!(listed(&world.trader(), "/submissions", "received_at"), ["2026-01-15T13:00:00-06:00"]);
    assert!(listed(&world.trader(), "/cases", "id").is_empty());
}

#[test]
fn an_upload_that_starts_in_time_and_ends_after_day_15_is_late() {
    let world = World::new();
    let (case, body) = (world.open_case(), form_with(&[7; 100_000]));
    world.at("2026-01-29T17:00:00-06:00");
    let mut stream = begin(&world, &format!("{case}/documents"), FORM, &body, 1000);
    await_files_arriving(&world, 1);
    world.at("2026-01-29T17:00:01-06:00");
    stream.write_all(&body[body.len() - 1000..]).unwrap();
    assert_eq!(status(stream), "200");
    assert_eq!(world.case(&case)["documents"][0]["late"], true);
}

#[test]
fn an_upload_that_is_cut_short_leaves_nothing() {
    let world = World::new();
    let case = world.open_case();
    let stream = begin(&world, &format!("{case}/documents"), FORM, &form_with(&[7; 100_000]), 1000);
    await_files_arriving(&world, 1);
    drop(stream);
    await_files_arriving(&world, 0);
    assert_eq!(world.case(&case)["documents"], json!([]));
}

#[test]
fn a_client_that_reads_only_after_writing_far_too_much_still_gets_its_413() {
    let world = World::with("max_file_mb = 1");
    let (path, body) = (format!("{}/documents", world.open_case()), form_with(&vec![7; 60 << 20]));
    assert_eq!(status(begin(&world, &path, FORM, &body, 0)), "413");
    assert_eq!(status(begin(&world, "/submissions", "application/json", &body, 0)), "413");
    await_files_arriving(&world, 0);
}

#[test]
fn a_client_on_a_slow_line_can_finish_sending_and_then_read_its_413() {
    let world = World::with("max_file_mb = 1");
    let (path, body) = (format!("{}/documents", world.open_case()), form_with(&vec![7; 3 << 20]));
    let mut stream = begin(&world, &path, FORM, &body, 1 << 20);
    for piece in body[body.len() - (1 << 20)..].chunks(1 << 17) {
        thread::sleep(Duration::from_millis(300));
        stream.write_all(piece).unwrap();
    }
    assert_eq!(status(stream), "413");
}
