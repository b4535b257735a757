//! What `fuelcase restore` refuses, and that a refusal changes nothing.

use std::fs;

use serde_json::json;

use super::{
    archive::{Archive, back_up, sha256},
    sample,
    verify::head,
};
use crate::support::World;

#[test]
fn a_database_that_holds_anything_is_left_alone() {
    let (source, target) = (World::new(), World::empty(""));
    let admin = target.admin();
    let error = target.run_failing(&["restore", &back_up(&source, "source.zip")]);
    assert!(error.contains("already holds data (users, credentials"), "{error}");
    assert_eq!(admin.get("/qses").ok()["items"], json!([]));
}

#[test]
fn a_sandbox_and_a_real_installation_do_not_mix() {
    let (real, sandbox) = (World::empty(""), World::empty("sandbox = true"));
    let error = real.run_failing(&["restore", &back_up(&sandbox, "sandbox.zip")]);
    assert!(error.contains("backup of a sandbox") && error.contains("FUELCASE_SANDBOX=true"), "{error}");
    let error = sandbox.run_failing(&["restore", &back_up(&real, "real.zip")]);
    assert!(error.contains("backup of a real installation"), "{error}");
}

#[test]
fn a_damaged_or_newer_backup_is_refused_with_its_cause_and_changes_nothing() {
    let (source, mut target) = (sample::build(), World::empty(""));
    target.stop();
    let (good, before) = (back_up(&source, "good.zip"), head(&target));
    let (archive, invoice) = (Archive::read(&good), format!("documents/{}", sha256(sample::INVOICE)));
    let refused = |cause: &str, damage: &dyn Fn(&mut Archive)| {
        let mut archive = archive.clone();
        damage(&mut archive);
        let error = target.run_failing(&["restore", &archive.write(source.folder.path().join("bad.zip"))]);
        assert!(error.contains(cause), "{cause}: {error}");
        assert_eq!(head(&target), before, "{cause}");
        assert_eq!(fs::read_dir(target.data_dir().join("documents")).unwrap().count(), 0, "{cause}");
        assert_eq!(fs::read_dir(target.data_dir().join("incoming")).unwrap().count(), 0, "{cause}");
    };
    refused("newer release", &|it| it.manifest = json!({ "format": 2 }));
    refused("newer release", &|it| it.manifest["migrations"].as_array_mut().unwrap().push("9999".into()));
    refused("has a gap", &|it| drop(it.manifest["migrations"].as_array_mut().unwrap().remove(0)));
    refused("names no migration", &|it| it.manifest["migrations"] = json!([]));
    refused("its tables are not", &|it| it.remove_table("decisions"));
    refused("its columns are not", &|it| it.manifest["tables"]["qses"]["columns"][0] = "other".into());
    refused("damaged: the table events", &|it| drop(it.entries.remove("tables/events.jsonl")));
    refused("cases: it does not match", &|it| it.entries.get_mut("tables/cases.jsonl").unwrap().clear());
    refused("qses.name is not a TEXT", &|it| it.rewrite("qses", |_| "[\"ALPHA\",7]\n".into()));
    refused("cannot restore the table users", &|it| it.rewrite("qses", |_| String::new()));
    refused("manifest disagrees", &|it| it.rewrite("events", |_| String::new()));
    refused("manifest disagrees", &|it| it.rewrite("installation", |rows| rows.replace("false", "true")));
    refused("damaged: document 2", &|it| drop(it.entries.remove(&invoice)));
    refused("document 2 does not match", &|it| it.entries.get_mut(&invoice).unwrap().reverse());

    let bytes = fs::read(&good).unwrap();
    for broken in [&bytes[..bytes.len() / 2], b"", b"not a ZIP"] {
        fs::write(target.folder.path().join("broken.zip"), broken).unwrap();
        assert!(target.run_failing(&["restore", "broken.zip"]).contains("damaged, or is not a Fuelcase backup"));
    }
    assert!(target.run_failing(&["restore", "absent.zip"]).contains("cannot open absent.zip"));
    target.run(&["restore", &good]);
    assert_eq!(head(&target), archive.manifest["head"]);
}

#[test]
fn no_name_in_a_backup_leads_out_of_the_documents_folder() {
    let (source, target) = (World::new(), World::empty(""));
    source.filed_case();
    let mut archive = Archive::read(back_up(&source, "source.zip"));
    let outside = "../../fuelcase.toml";
    archive.rewrite("documents", |rows| rows.replace(&sha256("invented"), outside));
    archive.entries.insert(format!("documents/{outside}"), b"invented".into());
    let restore = |archive: &Archive| archive.write(source.folder.path().join("stray.zip"));
    assert!(target.run_failing(&["restore", &restore(&archive)]).contains("damaged: document 1"));

    archive.manifest["lost_documents"] = json!([outside]);
    target.run(&["restore", &restore(&archive)]);
    assert_eq!(fs::read_to_string(target.folder.path().join("fuelcase.toml")).unwrap(), target.settings);
    let trader = source.trader();
    target.client(&trader.email, &trader.token).get("/documents/1").refused(503, "unavailable");
}
