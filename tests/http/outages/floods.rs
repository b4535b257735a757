//! Senders who send too much, or too slowly.

use std::{
    io::{self, Cursor, Read, Write},
    thread,
    time::Duration,
};

use base64::prelude::{BASE64_STANDARD, Engine};
use flate2::{Compression, write::GzEncoder};
use itertools::Itertools;
use reqwest::Method;
use serde_json::json;
use zip::{ZipArchive, ZipWriter, write::SimpleFileOptions};

use crate::{
    ews::soap,
    rig::Serving,
    support::{Browser, Client, DAY, Reply, World, steps::race},
};

const MULTIPART: &str = "multipart/form-data; boundary=edge";

#[test]
fn a_sender_who_stalls_or_trickles_is_cut_off_and_a_slow_line_is_not() {
    let world = World::with("patience_seconds = 2");
    let (case, trader) = (world.open_case(), world.trader());
    let documents = format!("{case}/documents");
    let start = "--edge\r\nContent-Disposition: form-data; name=kind\r\n\r\ninvoice\r\n\
                 --edge\r\nContent-Disposition: form-data; name=file; filename=a.txt\r\n\r\n";
    let end = "\r\n--edge--\r\n";

    let silent = trader.begin_post("/submissions", "application/json", 100);
    let mut trickles =
        [trader.begin_post("/submissions", "application/json", 1000), trader.begin_post(&documents, MULTIPART, 1000)];
    let mut steady = trader.begin_post(&documents, MULTIPART, start.len() + 30 * 10_000 + end.len());
    trickles[1].send(start);
    steady.send(start);
    // Never silent for long, and three seconds in all.
    for _ in 0..30 {
        steady.send([b'x'; 10_000]);
        trickles.iter_mut().for_each(|wire| wire.send(" "));
        thread::sleep(Duration::from_millis(100));
    }
    steady.send(end);
    assert_eq!(steady.reply().0, 200);
    for wire in &mut trickles {
        let is_cut_off = (0..600).any(|_| {
            wire.send(" ");
            wire.is_answered(Duration::from_millis(100))
        });
        assert!(is_cut_off);
    }
    for wire in trickles.into_iter().chain([silent]) {
        let (status, body) = wire.reply();
        assert!(status == 400 && body.contains("under 1,000 bytes a second"), "{body}");
    }
    assert_eq!(trader.get(&case).ok()["documents"].as_array().unwrap().len(), 1);
}

/// The kernel fails any allocation past 512 MB, which would end the process.
fn serve_capped() -> (World, Serving, Client) {
    let mut world = World::with("sandbox = true");
    let trader = world.trader();
    world.admin().put("/sandbox/clock", json!({ "now": "2026-01-14T19:00:00-06:00" })).ok();
    world.stop();
    let server = Serving::start(&mut world.command_under(&["prlimit", &format!("--data={}", 512 << 20)]));
    let trader = trader.at(&server);
    (world, server, trader)
}

/// A real workbook, with one of its parts replaced.
fn workbook_with(part: &str, mut content: impl Read) -> Vec<u8> {
    let mut book = rust_xlsxwriter::Workbook::new();
    book.add_worksheet().write(0, 0, "resource").unwrap();
    let mut original = ZipArchive::new(Cursor::new(book.save_to_buffer().unwrap())).unwrap();
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for index in 0..original.len() {
        let entry = original.by_index(index).unwrap();
        if entry.name().unwrap() != part {
            zip.raw_copy_file(entry).unwrap();
        }
    }
    zip.start_file(part, SimpleFileOptions::default().compression_level(Some(1))).unwrap();
    io::copy(&mut content, &mut zip).unwrap();
    zip.finish().unwrap().into_inner()
}

#[test]
#[ignore = "needs Linux's prlimit"]
fn a_crowd_of_bombs_is_refused_within_512_mb() {
    let (_world, server, trader) = serve_capped();
    let strings = |items: String| workbook_with("xl/sharedStrings.xml", format!("<sst>{items}</sst>").as_bytes());
    let styles = |font: &str, count| {
        let (font, styles) = (format!("<font><name val='{font}'/></font>"), "<xf fontId='0'/>".repeat(count));
        let sheet = format!("<styleSheet><fonts>{font}</fonts><cellXfs>{styles}</cellXfs></styleSheet>");
        workbook_with("xl/styles.xml", sheet.as_bytes())
    };
    let tables = [
        workbook_with("xl/worksheets/sheet1.xml", io::repeat(b' ').take(600 << 20)),
        // These are within the limit on unpacked bytes, but not on what would be made of them.
        strings("<si/>".repeat(19_000_000)),
        strings("<a>".repeat(30_000_000)),
        styles("Arial", 5_000_000),
        styles(&"A".repeat(1 << 20), 1000),
        format!("{}\n", "a,".repeat(250)).repeat(20_000).into_bytes(),
    ];
    for (number, table) in tables.iter().enumerate() {
        for reply in race(4, |_| Reply::to(trader.request(Method::POST, "/imports/wafps").body(table.clone()))) {
            assert!(reply.status == 413 && reply.text().contains("over the limit"), "{number}: {}", reply.text());
        }
    }

    let gzip = |text: &[u8], times| {
        let mut encoder = GzEncoder::new(Vec::new(), Compression::best());
        (0..times).for_each(|_| encoder.write_all(text).unwrap());
        soap::create_from(&format!("<Compressed>{}</Compressed>", BASE64_STANDARD.encode(encoder.finish().unwrap())))
    };
    let wide = format!("<BidSet>{}</BidSet>", "<a b='' c=''/>".repeat(200_000));
    for message in [gzip(&[b' '; 1 << 20], 600), gzip(b"<a>", 1_000_000), gzip(wide.as_bytes(), 1)] {
        let http = World::http().build().unwrap();
        let post =
            || http.post(format!("{}{}", server.base, soap::PATH)).bearer_auth(&trader.token).body(message.clone());
        for reply in race(24, |_| Reply::to(post())) {
            assert!(reply.text().contains("ReplyCode>ERROR<"), "{}", reply.text());
        }
    }
    trader.submit("ALPHA_GT1", DAY, &[("15", "12.00")]).ok();
}

#[test]
#[ignore = "needs Linux's prlimit"]
fn large_bodies_that_never_end_cannot_fill_512_mb_or_keep_a_price_out() {
    let (_world, server, trader) = serve_capped();
    let most = vec![b'a'; 19 << 20];
    let begin = |_| {
        let mut wire = trader.begin_post("/imports/wafps", "text/csv", 20 << 20);
        wire.send(&most);
        wire
    };
    let wires = (0..32).map(begin).collect_vec();
    let idle = (0..300).map(|_| trader.begin_post("/submissions", "application/json", 100)).collect_vec();
    assert_eq!(trader.submit("ALPHA_GT1", DAY, &[("15", "12.00")]).ok()["case"], 1);

    let (status, body) = wires.into_iter().next_back().unwrap().reply();
    assert!(status == 503 && body.contains("too many large requests"), "{body}");
    drop(idle);
    assert!(server.peak_mb() < 512);
}

#[test]
#[ignore = "needs Linux's prlimit"]
fn a_crowd_that_signs_in_at_once_fits_in_512_mb() {
    let (_world, server, _) = serve_capped();
    let form = Browser::new(&server.base).get("/sign-in").form("/sign-in").set("password", "a wrong one");
    let guess = |number| form.clone().set("email", &format!("nobody{number}@invented.example")).post();
    assert!(race(300, guess).iter().all(|reply| reply.status == 422));
}
