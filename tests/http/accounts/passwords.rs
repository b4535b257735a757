//! Invitations, resets, and signing in with a password.

use crate::support::{PASSWORD, Page, World};

const NEWCOMER: &str = "newcomer@alpha.example";

fn invite(world: &World) -> String {
    let form = world.browser(&world.admin()).get("/users").form("/users");
    form.fill(&[("email", NEWCOMER), ("name", "Nell Invented"), ("role", "qse-user"), ("qse", "ALPHA")]).send().ok();
    world.password_link(NEWCOMER)
}

fn faults(page: Page) -> Vec<String> {
    page.texts("[role=alert] li")
}

#[test]
fn an_invitation_sets_a_password_and_its_link_works_once() {
    let world = World::new();
    let (link, browser) = (invite(&world), world.visitor());
    let opened_twice = world.visitor().get(&link).form(&link);
    browser.get(&link).says(NEWCOMER).form(&link).set("password", PASSWORD).send().ok();
    browser.get("/account").says("Nell Invented").says("at ALPHA");

    world.visitor().get(&link).status(409).says("used or has expired");
    opened_twice.set("password", "another long password").send().status(409);
    world.visitor().sign_in(NEWCOMER, "another long password").status(422);
    assert_eq!(world.visitor().sign_in("Newcomer@Alpha.example", PASSWORD).ok().path, "/");
}

#[test]
fn a_short_password_is_refused_without_using_up_the_link() {
    let world = World::new();
    let (link, browser) = (invite(&world), world.visitor());
    let refused = browser.get(&link).form(&link).set("password", "elevenchars").send().status(422);
    assert!(!refused.reply.text().contains("elevenchars"));
    refused.form(&link).set("password", "twelve chars").send().ok();
    assert!(browser.is_signed_in());
}

#[test]
fn an_invitation_lasts_seven_days_and_a_reset_one_hour() {
    let world = World::new();
    let (invitation, reset) = (invite(&world), world.reset_link(&world.trader().email));
    for (link, last, expired) in [
        (reset, "2026-01-14T19:59:59-06:00", "2026-01-14T20:00:01-06:00"),
        (invitation, "2026-01-21T18:59:59-06:00", "2026-01-21T19:00:01-06:00"),
    ] {
        world.hold_clock(last);
        let form = world.visitor().get(&link).ok().form(&link);
        world.hold_clock(expired);
        form.set("password", PASSWORD).send().status(409).says("expired");
    }
}

#[test]
fn a_reset_ends_the_old_password_its_sign_ins_and_every_other_link() {
    let world = World::new();
    let email = world.trader().email;
    let old = world.browser(&world.trader());
    let (spare, link) = (world.reset_link(&email), world.reset_link(&email));
    assert!(old.is_signed_in(), "asking alone changes nothing");

    world.visitor().get(&link).form(&link).set("password", "a wholly new password").send().ok();
    assert!(!old.is_signed_in());
    world.visitor().get(&spare).status(409);
    world.visitor().sign_in(&email, PASSWORD).status(422);
    world.visitor().sign_in(&email, "a wholly new password").ok();
}

#[test]
fn neither_a_reset_nor_a_sign_in_tells_whether_an_account_exists() {
    let world = World::new();
    world.browser(&world.trader());
    let answers = ["trader@alpha.example", "nobody@alpha.example"].map(|email| {
        let reset = world.visitor().get("/reset").form("/reset").set("email", email).send().ok();
        (reset.text(), faults(world.visitor().sign_in(email, "not the password").status(422)))
    });
    assert_eq!(answers[0], answers[1]);
    assert_eq!(world.mail_to("nobody@alpha.example"), []);
}

#[test]
fn five_wrong_passwords_shut_out_even_the_right_one_for_fifteen_minutes() {
    let world = World::new();
    let (email, browser) = (world.trader().email, world.visitor());
    world.browser(&world.trader());
    world.browser(&world.officer());
    for _ in 0..5 {
        browser.sign_in(&email, "not the password").status(422);
    }
    world.hold_clock("2026-01-14T19:14:59-06:00");
    world.visitor().sign_in(&email.to_uppercase(), PASSWORD).status(429).says("15 minutes");
    world.visitor().sign_in(&world.officer().email, PASSWORD).ok();
    world.hold_clock("2026-01-14T19:15:01-06:00");
    browser.sign_in(&email, PASSWORD).ok();
    assert!(browser.is_signed_in());
}

#[test]
fn a_mailbox_cannot_be_flooded_with_resets() {
    let world = World::new();
    let email = world.trader().email;
    let form = world.visitor().get("/reset").form("/reset").set("email", &email);
    assert_eq!([(); 6].map(|()| form.post().status), [303, 303, 303, 303, 303, 429]);
    assert_eq!(world.mail_to(&email).len(), 5);
}

#[test]
fn changing_a_password_takes_the_current_one_and_ends_the_other_sign_ins() {
    let world = World::new();
    let (here, there) = (world.browser(&world.trader()), world.visitor());
    there.sign_in(&world.trader().email, PASSWORD).ok();
    let form = here.get("/account").form("/account/password").set("password", "a wholly new password");
    form.clone().set("current_password", "a guess").send().status(422).says("not your current password");
    assert!(there.is_signed_in());
    form.set("current_password", PASSWORD).send().ok();
    assert_eq!((here.is_signed_in(), there.is_signed_in()), (true, false));
}

#[test]
fn a_strangers_guesses_lock_out_only_their_own_address_and_only_a_proxy_may_name_one() {
    for (settings, status) in [("behind_proxy = true", 303), ("", 429)] {
        let world = World::with(settings);
        world.browser(&world.trader());
        let form = world.visitor().get("/sign-in").form("/sign-in").set("email", "trader@alpha.example");
        let from =
            |addresses, password| form.clone().set("password", password).header("X-Forwarded-For", addresses).post();
        for _ in 0..5 {
            assert_eq!(from("192.0.2.1", "a wrong guess").status, 422);
        }
        assert_eq!(from("192.0.2.2, 192.0.2.1", PASSWORD).status, 429);
        assert_eq!(from("192.0.2.2", PASSWORD).status, status);
    }
}
