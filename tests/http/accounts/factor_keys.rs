//! The apps' keys at rest: upgraded, restored, moved under another key, and lost.

use std::fs;

use super::second_factor::{App, PAGE, enrol, sign_in};
use crate::{
    record::{
        archive::{Archive, back_up},
        verify::tamper,
    },
    support::{PASSWORD, World},
};

/// The key of RFC 6238's examples, as 0.3.0 stored it and as an app holds it.
const STORED: &str = "3132333435363738393031323334353637383930";
const IN_THE_APP: &str = "GEZDGNBVGY3TQOJQGEZDGNBVGY3TQOJQ";
const SETTING: &str = "second_factor_key = 'an invented key, long enough to be taken'\n";

fn restart(world: &mut World, more: &str) {
    world.stop();
    world.settings += more;
    world.start();
}

/// What the command says on standard error.
fn warnings(world: &World, arguments: &[&str]) -> String {
    let output = world.command().args(arguments).output().unwrap();
    assert!(output.status.success());
    String::from_utf8(output.stderr).unwrap()
}

#[test]
fn a_released_key_is_encrypted_and_follows_its_user_through_a_restore_and_a_new_key() {
    let (mut world, app) = (World::empty(""), App(IN_THE_APP.into()));
    world.browser(&world.trader());
    tamper(&world, &format!("INSERT INTO second_factors SELECT id, '{STORED}', 0, '' FROM users")).unwrap();
    assert!(Archive::read(back_up(&world, "clear.zip")).table("second_factors").contains(STORED));
    assert!(!world.data_dir().join("second-factor.key").exists(), "a command makes no key");

    restart(&mut world, "");
    sign_in(&world, &app.code_at(&world, "19:01:00")).ok();
    let backup = back_up(&world, "sealed.zip");
    assert!(!Archive::read(&backup).table("second_factors").contains(STORED));
    world.stop();
    for file in fs::read_dir(world.data_dir()).unwrap() {
        assert!(!String::from_utf8_lossy(&fs::read(file.unwrap().path()).unwrap_or_default()).contains(STORED));
    }

    let mut elsewhere = World::empty("");
    assert_eq!(warnings(&elsewhere, &["restore", &backup]), "");
    sign_in(&elsewhere, &app.code_at(&elsewhere, "19:02:00")).ok();
    restart(&mut elsewhere, SETTING);
    let backup = back_up(&elsewhere, "keyless.zip");
    assert!(!Archive::read(&backup).entries.contains_key("second-factor.key"));
    fs::remove_file(elsewhere.data_dir().join("second-factor.key")).unwrap();
    sign_in(&elsewhere, &app.code_at(&elsewhere, "19:03:00")).ok();

    let mut third = World::empty("");
    assert!(warnings(&third, &["restore", &backup]).contains("1 user cannot be decrypted"));
    sign_in(&third, &app.code_at(&third, "19:04:00")).status(422).says("lost the key");
    restart(&mut third, SETTING);
    sign_in(&third, &app.code_at(&third, "19:05:00")).ok();
}

#[test]
fn a_lost_key_is_named_and_a_recovery_code_leads_back() {
    let mut world = World::empty("");
    let (app, recovery) = enrol(&world, &world.browser(&world.trader()));
    let file = world.data_dir().join("second-factor.key");
    fs::remove_file(&file).unwrap();
    restart(&mut world, "");
    assert!(!file.exists(), "nothing stands in the way of its return");
    world.browser(&world.admin()).get("/users").says("1 user cannot be decrypted");
    assert!(warnings(&world, &["verify"]).contains("second-factor.key back"));
    sign_in(&world, &app.code_at(&world, "19:01:00")).status(422).says("Enter a recovery code");

    let browser = world.visitor();
    let fields = [("email", "trader@alpha.example"), ("password", PASSWORD), ("code", &recovery[0])];
    browser.get("/sign-in").form("/sign-in").fill(&fields).send().ok();
    let off = browser.get(PAGE).says("only recovery codes work").form(&format!("{PAGE}/off"));
    off.fill(&[("password", PASSWORD), ("code", &recovery[1])]).send().ok();

    // Servers with a bucket share no folder, so none makes a key that the others would lack. This bucket is never called.
    let bucket =
        format!("endpoint={}&allow_http=true&access_key_id=invented&secret_access_key=invented", world.url(""));
    world.settings = world.settings.replace("127.0.0.1:0", &world.server().address().to_string());
    restart(&mut world, &format!("documents_url = 's3://invented/fuelcase?region=us-east-2&{bucket}'\n"));
    let (app, _) = enrol(&world, &browser);
    assert!(!file.exists());
    sign_in(&world, &app.code_at(&world, "19:02:00")).ok();
    world.browser(&world.admin()).get("/users").says("Set second_factor_key, the same on every server");
}
