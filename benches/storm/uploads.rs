//! Eight 200 MB uploads at once, and their dossier, beside a storm of submissions.

use std::{
    io::{self, Cursor, Read},
    sync::Arc,
    thread,
    time::Duration,
};

use itertools::Itertools;
use reqwest::{
    Method,
    blocking::{
        RequestBuilder,
        multipart::{Form, Part},
    },
};
use serde_json::json;
use sha2::{Digest, Sha256};

use crate::{
    figures::{percentile, report, report_ratio, time},
    market::Market,
    site::{Stack, send},
    submissions::storm,
};

const FILES: u8 = 8;
const FILE_MB: u64 = 200;
const MOST_MB: u64 = 150;

pub fn run(stack: Stack) {
    let mut market = Market::new(stack);
    // A new process, so that the peak is not that of the imports. The first storm warms it.
    market.site.stop();
    market.site.start();
    storm_beside(&mut market, "", Vec::new());
    let case = market.site.call(market.owner(0), Method::GET, "/cases", &json!({}))["items"][0]["id"].clone();
    let before = storm_beside(&mut market, "", Vec::new());

    // A megabyte that does not compress, as scans and PDFs do not.
    let noise: Arc<[u8]> = (0..1_u32 << 15).flat_map(|block| Sha256::digest(block.to_be_bytes())).collect();
    let upload = |number: u8| {
        let start: Box<dyn Read + Send> = Box::new(Cursor::new([number]));
        let bytes = (0..FILE_MB).fold(Box::new(io::empty()) as Box<dyn Read + Send>, |rest, _| {
            Box::new(Cursor::new(Arc::clone(&noise)).chain(rest))
        });
        let file = Part::reader_with_length(start.chain(bytes).take(FILE_MB << 20), FILE_MB << 20);
        let form = Form::new().text("kind", "invoice").part("file", file.file_name(format!("scan-{number}.pdf")));
        market.site.request(market.owner(0), Method::POST, &format!("/cases/{case}/documents")).multipart(form)
    };
    let uploads = (0..FILES).map(upload).collect();
    let uploading = storm_beside(&mut market, "The uploads", uploads);

    let dossier = market.site.request(market.owner(0), Method::GET, &format!("/cases/{case}/dossier"));
    let downloading = storm_beside(&mut market, "The dossier", vec![dossier]);
    // The lower of two, so that one slow quiet storm flatters nothing.
    let quiet = before.min(storm_beside(&mut market, "", Vec::new()));
    report_ratio("p99 beside the uploads, against quiet", uploading, quiet, 2.0);
    report_ratio("p99 beside the dossier, against quiet", downloading, quiet, 2.0);

    let peak = market.site.server().peak_mb();
    report("The server's peak memory", &format!("{peak} MB"), &format!("under {MOST_MB} MB"), peak < MOST_MB);
}

/// The p99 of a storm that is made while all of `transfers` are under way.
fn storm_beside(market: &mut Market, name: &str, transfers: Vec<RequestBuilder>) -> Duration {
    let transfer = |request| move || time(|| send(request).copy_to(&mut io::sink()).unwrap());
    let running = transfers.into_iter().map(|request| thread::spawn(transfer(request))).collect_vec();
    let latencies = storm(market);
    assert!(!running.iter().any(|it| it.is_finished()), "a transfer ended before the storm did");
    if let Some(took) = running.into_iter().map(|it| it.join().unwrap()).max() {
        println!("  {name} took {took:.1?}");
    }
    market.next_day();
    percentile(latencies, 99)
}
