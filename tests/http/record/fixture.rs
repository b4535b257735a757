//! Installations that earlier releases made, which this one must open whole.

use std::{env, fs, path::PathBuf};

use super::{archive::back_up, sample};

fn fixtures() -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures")
}

#[test]
fn every_stored_installation_opens_whole() {
    let files = fs::read_dir(fixtures()).unwrap().map(|entry| entry.unwrap().path());
    let backups: Vec<_> = files.filter(|path| path.extension().is_some_and(|it| it == "zip")).collect();
    assert!(!backups.is_empty());
    for backup in backups {
        sample::assert_whole(&sample::restore(backup.to_str().unwrap()));
    }
}

/// With `FUELCASE_WRITE_FIXTURE` set, the backup becomes this release's fixture.
#[test]
fn todays_sample_opens_whole() {
    let source = sample::build();
    let backup = back_up(&source, "sample.zip");
    sample::assert_whole(&sample::restore(&backup));
    if env::var_os("FUELCASE_WRITE_FIXTURE").is_some() {
        fs::write(fixtures().join(concat!(env!("CARGO_PKG_VERSION"), ".zip")), fs::read(backup).unwrap()).unwrap();
    }
}
