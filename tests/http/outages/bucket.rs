//! Documents in an S3 bucket.

use std::io::{Cursor, Read};

use sha2::{Digest, Sha256};

use crate::support::{DAY, Moto, Reply, World};

fn key_of(bytes: impl AsRef<[u8]>) -> String {
    format!("fuelcase/{}", hex::encode(Sha256::digest(bytes)))
}

#[test]
#[ignore = "starts moto"]
fn a_document_of_several_parts_comes_back_whole_and_a_refused_one_is_never_sent() {
    let moto = Moto::new();
    let world = World::with(&moto.setting());
    let (case, scan) = (world.open_case(), (0..3_000_000_u32).flat_map(u32::to_be_bytes).collect::<Vec<_>>());
    world.trader().upload(&case, "invoice", "scan.pdf", scan.clone()).ok();
    assert!(world.validator().get("/documents/1").bytes == scan);
    let mut dossier = zip::ZipArchive::new(Cursor::new(world.validator().get("/cases/1/dossier").bytes)).unwrap();
    let mut packed = Vec::new();
    dossier.by_name("documents/1-scan.pdf").unwrap().read_to_end(&mut packed).unwrap();
    assert!(packed == scan);

    world.at("2026-04-01T09:00:00-05:00");
    world.trader().upload(&case, "invoice", "late.txt", "too late").refused(409, "documents_closed");
    assert_eq!(moto.keys(), [key_of(scan)]);
    assert!(!world.data_dir().join("documents").exists());
    assert_eq!(world.data_dir().join("incoming").read_dir().unwrap().count(), 0);
}

#[test]
#[ignore = "starts moto"]
fn a_bucket_with_object_lock_takes_documents_that_have_a_checksum() {
    let moto = Moto::new();
    let (setting, http) = (moto.setting().replace("//evidence", "//locked"), World::http().build().unwrap());
    let endpoint = setting.split("endpoint=").nth(1).unwrap().split('&').next().unwrap();
    let retention = "<ObjectLockConfiguration><ObjectLockEnabled>Enabled</ObjectLockEnabled><Rule><DefaultRetention>\
        <Mode>COMPLIANCE</Mode><Days>1</Days></DefaultRetention></Rule></ObjectLockConfiguration>";
    for (path, body) in [("locked", ""), ("locked?object-lock", retention)] {
        let request = http.put(format!("{endpoint}/{path}")).header("x-amz-bucket-object-lock-enabled", "true");
        assert_eq!(Reply::to(request.body(body)).status, 200);
    }

    let world = World::with(&setting);
    let case = world.open_case();
    for size in [10, (5 << 20) + 10] {
        let id = world.trader().upload(&case, "invoice", "scan.pdf", vec![7; size]).ok()["id"].clone();
        assert!(world.validator().get(&format!("/documents/{id}")).bytes == vec![7; size]);
    }
    let without = World::with(&setting.replace('?', "?checksum_algorithm=none&"));
    without.trader().upload(&without.open_case(), "invoice", "invoice.txt", "invented").refused(503, "unavailable");
}

#[test]
#[ignore = "starts moto"]
fn a_backup_moves_documents_into_a_bucket_and_out_and_verify_watches_them_there() {
    let (moto, source) = (Moto::new(), World::new());
    let case = source.open_case();
    for text in ["first", "second"] {
        source.trader().upload(&case, "invoice", text, text).ok();
    }
    let moved = |from: &World, settings: &str| {
        let (to, file) = (World::empty(settings), from.folder.path().join("move.zip").display().to_string());
        from.run(&["backup", &file]);
        to.run(&["restore", &file]);
        assert!(to.run(&["verify"]).contains("2 documents are intact"));
        to
    };
    let world = moved(&source, &moto.setting());
    moved(&world, "");

    moto.tamper(&key_of("first"), Some("fiRst"));
    moto.tamper(&key_of("second"), None);
    let faults = world.run_failing(&["verify"]);
    assert!(faults.contains("document 1 has been changed"), "{faults}");
    assert!(faults.contains("document 2 cannot be read: it is not in the bucket"), "{faults}");
}

#[test]
#[ignore = "starts moto"]
fn while_the_bucket_is_down_prices_are_taken_and_documents_get_a_503() {
    let moto = Moto::new();
    let mut world = World::with(&moto.setting());
    let case = world.open_case();
    world.trader().upload(&case, "invoice", "first.txt", "first").ok();
    assert!(world.run(&["config", "check"]).contains("documents: the bucket answers"));

    let port = moto.stop();
    world.stop();
    world.start();
    world.trader().submit("ALPHA_GT1", DAY, &[("16", "12.00")]).ok();
    world.trader().upload(&case, "invoice", "second.txt", "second").refused(503, "unavailable");
    world.trader().get("/documents/1").refused(503, "unavailable");
    for command in [&["config", "check"][..], &["verify"], &["backup", "half.zip"]] {
        let complaint = world.run_failing(command);
        assert!(
            complaint.contains("the bucket cannot be used") && !complaint.contains("invented-secret"),
            "{complaint}"
        );
    }
    assert!(!world.folder.path().join("half.zip").exists());

    let _moto = Moto::on(port);
    assert_eq!(world.trader().upload(&case, "invoice", "second.txt", "second").ok()["id"], 2);
}
