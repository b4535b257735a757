//! The second factor, and the password that attesting asks for.

use chrono::DateTime;
use totp_rs::{Builder, Secret};

use crate::support::{Browser, PASSWORD, Page, World};

pub const PAGE: &str = "/account/second-factor";
const TRADER: &str = "trader@alpha.example";

/// An authenticator app.
pub struct App(pub String);

impl App {
    /// Moves the world's clock to `time` on its first evening, and gives the code of that moment.
    pub fn code_at(&self, world: &World, time: &str) -> String {
        let now = format!("2026-01-14T{time}-06:00");
        world.hold_clock(&now);
        let totp = Builder::new().with_secret(Secret::try_from_base32(&self.0).unwrap()).build_noncompliant();
        totp.generate(DateTime::parse_from_rfc3339(&now).unwrap().timestamp().unsigned_abs()).to_string()
    }
}

/// Returns the app and the recovery codes.
pub fn enrol(world: &World, browser: &Browser) -> (App, Vec<String>) {
    let page = browser.get(PAGE).form(&format!("{PAGE}/start")).send().ok();
    let (app, form) = (App(page.texts("#key").remove(0)), page.form(&format!("{PAGE}/finish")));
    let code = app.code_at(world, "19:00:00");
    form.clone().fill(&[("code", "000000"), ("password", PASSWORD)]).send().status(422);
    form.clone().fill(&[("code", &code), ("password", "not the password")]).send().status(422);
    let page = form.fill(&[("code", &code), ("password", PASSWORD)]).send().ok();
    (app, page.texts("#recovery")[0].split_whitespace().map(str::to_owned).collect())
}

pub fn sign_in(world: &World, code: &str) -> Page {
    world
        .visitor()
        .get("/sign-in")
        .form("/sign-in")
        .fill(&[("email", TRADER), ("password", PASSWORD), ("code", code)])
        .send()
}

#[test]
fn signing_in_takes_a_fresh_code_or_an_unused_recovery_code() {
    let world = World::new();
    let (app, recovery) = enrol(&world, &world.browser(&world.trader()));
    assert_eq!(recovery.len(), 10);
    sign_in(&world, "").status(422).says("authenticator app");

    let code = app.code_at(&world, "19:05:00");
    assert_eq!(sign_in(&world, &code).ok().path, "/");
    sign_in(&world, &code).status(422).says("has been used");
    assert_eq!(sign_in(&world, &recovery[0]).ok().path, "/");
    sign_in(&world, &recovery[0]).status(422);

    let stale = app.code_at(&world, "19:10:00");
    world.hold_clock("2026-01-14T19:11:00-06:00");
    sign_in(&world, &stale).status(422);
}

#[test]
fn guesses_at_the_code_are_throttled() {
    let world = World::new();
    let (app, _) = enrol(&world, &world.browser(&world.trader()));
    for _ in 0..5 {
        sign_in(&world, "000000").status(422);
    }
    sign_in(&world, &app.code_at(&world, "19:05:00")).status(429);
}

#[test]
fn a_reset_link_does_not_get_round_it() {
    let world = World::new();
    let (app, _) = enrol(&world, &world.browser(&world.trader()));
    let (visitor, link) = (world.visitor(), world.reset_link(TRADER));
    let form = visitor.get(&link).form(&link).set("password", "another invented phrase");
    form.clone().send().status(422);
    assert!(!visitor.is_signed_in());
    form.set("code", &app.code_at(&world, "19:05:00")).send().ok();
    assert!(visitor.is_signed_in());
}

#[test]
fn a_role_that_needs_one_reaches_no_other_page_without_it() {
    let world = World::new();
    let (admin, trader) = (world.browser(&world.admin()), world.browser(&world.trader()));
    let earlier_form = trader.get("/account").form("/account/tokens").set("label", "A way round");
    admin.get("/users").form("/users/second-factor").set("required_of", "qse-user").send().ok();

    assert_eq!(admin.get("/cases").ok().path, "/cases");
    assert_eq!(trader.get("/cases").ok().says("needs a second factor").path, PAGE);
    assert_eq!(earlier_form.send().path, PAGE);
    enrol(&world, &trader);
    assert_eq!(trader.get("/cases").ok().path, "/cases");
}

#[test]
fn it_is_turned_off_by_its_user_with_a_code_or_by_the_operator() {
    let world = World::new();
    let trader = world.browser(&world.trader());
    let (_, recovery) = enrol(&world, &trader);
    let form = trader.get(PAGE).form(&format!("{PAGE}/off")).set("password", PASSWORD);
    form.clone().set("code", "000000").send().status(422);
    form.set("code", &recovery[0]).send().ok().says("is off");

    enrol(&world, &trader);
    world.run(&["user", "reset-second-factor", TRADER]);
    assert!(!trader.is_signed_in());
    assert_eq!(sign_in(&world, "").ok().path, "/");
    assert!(world.mail_to(TRADER).iter().any(|(subject, _)| subject == "Your second factor is off"));
}

#[test]
fn attesting_asks_for_the_password_again() {
    let world = World::new();
    let case = world.open_case();
    let (officer, path) = (world.browser(&world.officer()), format!("{case}/attest"));
    let form = officer.get(&path).form(&path).fill(&[("title", "Treasurer"), ("declaration", "yes")]);
    form.clone().set("password", "not the password").send().status(422);
    let both = form.clone().fill(&[("title", ""), ("password", "not the password")]).send().status(422);
    assert_eq!(both.texts("[role=alert] li").len(), 2);
    assert!(world.officer().get(&case).ok()["attestation"].is_null());
    form.set("password", PASSWORD).send().ok().says("on record");
}
