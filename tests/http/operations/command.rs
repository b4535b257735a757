//! The `fuelcase` command, from a folder that holds nothing.

use std::{fs, path::Path, process::Command};

use crate::{
    rig::Serving,
    support::{Client, DAY, World, steps::race},
};

fn fuelcase(folder: &Path) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_fuelcase"));
    for (name, _) in std::env::vars().filter(|(name, _)| name.starts_with("FUELCASE_")) {
        command.env_remove(name);
    }
    command.current_dir(folder).env("FUELCASE_LISTEN", "127.0.0.1:0");
    command
}

#[track_caller]
fn run(folder: &Path, line: &str) -> String {
    let output = fuelcase(folder).args(line.split(' ')).output().unwrap();
    assert!(output.status.success(), "{line}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn each_command_works_on_a_new_folder() {
    for (line, expected) in [
        ("verify", "1 event and"),
        ("moc --day 2026-01-15", "resource,operating_day,hour,curve,mw,cap\n"),
        ("user add first@alpha.example --role qse-user --qse ALPHA", "http://"),
    ] {
        let folder = tempfile::tempdir().unwrap();
        let output = run(folder.path(), line);
        assert!(output.starts_with(expected), "{line}: {output}");
        assert!(folder.path().join("data").is_dir());
    }
}

#[test]
fn commands_that_start_together_on_a_new_folder_all_succeed() {
    let folder = tempfile::tempdir().unwrap();
    race(4, |index| run(folder.path(), &format!("user add user{index}@grid.example --role admin")));
    assert!(run(folder.path(), "verify").starts_with("9 events"));
}

#[test]
fn the_first_start_says_how_to_make_an_administrator_and_that_works_beside_it() {
    let folder = tempfile::tempdir().unwrap();
    let mut serving = Serving::start(&mut fuelcase(folder.path()));
    let advice = serving.line_with("fuelcase user add");
    run(folder.path(), advice.trim().trim_start_matches("fuelcase "));
    let token = run(folder.path(), "token create you@example.com");
    assert_eq!(token.split_whitespace().count(), 1);
    assert_eq!(Client::of(&serving, token.trim()).get("/me").ok()["role"], "admin");
}

#[test]
fn the_environment_overrides_the_settings_file() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("fuelcase.toml"), "data_dir = 'from-file'").unwrap();
    let output = fuelcase(folder.path()).env("FUELCASE_DATA_DIR", "from-env").arg("verify").output().unwrap();
    assert!(output.status.success());
    assert!(folder.path().join("from-env").exists() && !folder.path().join("from-file").exists());
}

#[test]
fn mistakes_are_named_on_standard_error_with_a_failing_status() {
    let world = World::new();
    for (line, expected) in [
        ("user add admin@grid.example --role admin", "already has an account"),
        ("user add new@alpha.example --role qse-user", "needs a QSE"),
        ("user add new@grid.example --role emperor", "emperor"),
        ("token create nobody@grid.example", "no such user"),
        ("moc --day 2026-02-30", "2026-02-30"),
        ("verify --config missing.toml", "missing.toml"),
    ] {
        let error = world.run_failing(&line.split(' ').collect::<Vec<_>>());
        assert!(error.contains(expected), "{line}: {error}");
    }
    fs::write(world.folder.path().join("typo.toml"), "max_fil_mb = 1").unwrap();
    assert!(world.run_failing(&["moc", "--day", DAY, "--config", "typo.toml"]).contains("max_fil_mb"));
}

#[test]
fn serve_says_what_to_do_when_its_port_is_taken() {
    let world = World::empty("");
    let taken = world.server().address().to_string();
    let output = world.command().env("FUELCASE_LISTEN", taken).arg("serve").output().unwrap();
    assert!(!output.status.success() && String::from_utf8_lossy(&output.stderr).contains("FUELCASE_LISTEN"));
}

#[test]
fn a_command_warns_when_it_finds_no_installation() {
    let folder = tempfile::tempdir().unwrap();
    let warning =
        |file| String::from_utf8(fuelcase(folder.path()).args(["backup", file]).output().unwrap().stderr).unwrap();
    assert!(warning("first.zip").contains("there was no installation in"));
    assert!(!warning("second.zip").contains("warning"));
}
