//! The ZIP of a case's whole record.

use std::collections::BTreeMap;

use serde_json::json;
use sha2::{Digest, Sha256};

use crate::support::{
    DAY, Reply, World,
    ledgers::{DAY_AFTER, clean, csv_rows, decide, ledger, open, pick, save, saved, trade, unzip},
};

/// The files, which must be exactly those of the manifest, with its digests.
#[track_caller]
fn checked(reply: Reply) -> BTreeMap<String, Vec<u8>> {
    let mut files = unzip(&saved(reply));
    let manifest = String::from_utf8(files.remove("SHA256SUMS").unwrap()).unwrap();
    let listed: BTreeMap<_, _> =
        manifest.lines().map(|line| line.split_once("  ").unwrap()).map(|(sum, path)| (path, sum.to_owned())).collect();
    let actual = files.iter().map(|(path, bytes)| (path.as_str(), hex::encode(Sha256::digest(bytes)))).collect();
    assert_eq!(listed, actual);
    files
}

fn documents(files: &BTreeMap<String, Vec<u8>>) -> Vec<&[u8]> {
    files.iter().filter(|(path, _)| path.starts_with("documents/")).map(|(_, bytes)| &bytes[..]).collect()
}

#[test]
fn a_dossier_holds_the_whole_record_of_a_decided_case() {
    let world = World::new();
    let case = world.filed_case();
    save(&world, &case, clean("T-1"));
    save(&world, &case, ledger(&[trade("T-2", "400", "10.00")]));
    let request = world.validator().post(&format!("{case}/requests"), json!({ "question": "Which <b>pipeline?" })).ok();
    world.trader().post(&format!("{case}/requests/{}/answer", request["id"]), json!({ "answer": "Heron Line." })).ok();
    decide(&world, &case, "approved", Some("10.00"));

    let files = checked(world.monitor().get(&format!("{case}/dossier")));
    let file = |name: &str| &files[&format!("case-1-ALPHA_GT1-{DAY}/{name}")];
    let table = |name, headings: &[&str]| pick(&csv_rows(file(name)), headings);
    assert_eq!(table("prices.csv", &["hour", "wafp", "recomputed_wafp", "approved_wafp"]), ["15,12.00,10.00,10.00"]);
    // The ledger bears out the approved price, which is the one that counts.
    assert_eq!(table("findings.csv", &["code"]), [""; 0]);
    assert_eq!(table("ledger.csv", &["record", "trade_id"]), ["burn,", "purchase,T-2"]);
    assert_eq!(table("history.csv", &["hash"]), world.monitor().get(&format!("{case}/history")).each("hash"));
    let caps = table("caps.csv", &["hour", "curve", "cap"]).join(" ").to_lowercase();
    for cap in ["15,baseline,31.50", "15,operational,126.00", "15,validated,105.00"] {
        assert!(caps.contains(cap), "{cap}");
    }
    assert!(table("caps-working.csv", &["input", "value"]).iter().any(|it| it.starts_with("GIHR,10.5")));
    assert!(String::from_utf8_lossy(file("ledger-version-1.json")).contains("T-1"));
    let summary = scraper::Html::parse_document(&String::from_utf8_lossy(file("summary.html")));
    let summary: String = summary.root_element().text().collect();
    for words in ["Invented Officer", "Which <b>pipeline?", "Heron Line.", "Checked.", "wafp.csv"] {
        assert!(summary.contains(words), "{words}");
    }
    assert_eq!(documents(&files), [b"invented"]);
}

#[test]
fn awkward_and_repeated_file_names_each_keep_their_own_bytes() {
    let world = World::new();
    let case = world.open_case();
    let large: Vec<u8> = (0..=255).cycle().take(300_000).collect();
    let sent =
        [("a.pdf", &b"first"[..]), ("a.pdf", b"second"), ("../../SHA256SUMS", b"third"), ("año \\ 1.pdf", &large)];
    for (name, bytes) in sent {
        world.trader().upload(&case, "other", name, bytes).ok();
    }
    let files = checked(world.trader().get(&format!("{case}/dossier")));
    assert!(documents(&files) == sent.map(|(_, bytes)| bytes), "{:?}", files.keys());
}

#[test]
fn a_selection_holds_a_shared_document_once_and_never_a_rivals_case() {
    let world = World::new();
    world.add_resource("ALPHA", "ALPHA_GT2");
    world.open_case();
    open(&world.trader(), "ALPHA_GT2", DAY, "12.00");
    open(&world.rival(), "BRAVO_GT1", DAY, "12.00");
    world.at(DAY_AFTER);
    let browser = world.browser(&world.trader());
    let form = browser.get("/cases/selection?all=yes").form("/cases/selection/documents");
    let page = form.attach("file", "contract.pdf", "shared").send().ok();

    let files = checked(browser.get(&page.attributes("a[href^='/dossier']", "href")[0]).reply);
    assert_eq!(pick(&csv_rows(&files["cases.csv"]), &["resource", "documents"]), ["ALPHA_GT1,1", "ALPHA_GT2,1"]);
    assert_eq!(documents(&files), [b"shared"]);
    world.trader().get("/dossier?case=1&case=3").refused(404, "not_found");
    world.rival().get("/cases/1/dossier").refused(404, "not_found");
}
