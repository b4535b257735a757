//! How sign-ins and tokens end.

use crate::support::{PASSWORD, World};

fn trader_page(world: &World) -> String {
    format!("/users/{}", world.trader().get("/me").ok()["id"])
}

#[test]
fn signing_out_ends_that_sign_in_on_the_server_and_no_other() {
    let world = World::new();
    let (elsewhere, browser) = (world.browser(&world.trader()), world.visitor());
    let form = browser.get("/sign-in").form("/sign-in");
    let reply = form.fill(&[("email", "trader@alpha.example"), ("password", PASSWORD)]).post();
    let cookie = reply.header("set-cookie").split(';').next().unwrap();
    let http = World::http().redirect(reqwest::redirect::Policy::none()).build().unwrap();
    let with_a_copy = || http.get(world.url("/account")).header("cookie", cookie).send().unwrap().status();
    assert_eq!(with_a_copy(), 200);

    browser.get("/").form("/sign-out").send().says("You are signed out");
    assert_eq!(with_a_copy(), 303);
    assert_eq!((browser.is_signed_in(), elsewhere.is_signed_in()), (false, true));
}

#[test]
fn a_form_posted_after_its_sign_in_has_run_out_does_nothing_and_says_so() {
    let world = World::new();
    let browser = world.browser(&world.admin());
    let form = browser.get("/qses").form("/qses").fill(&[("code", "CHARLIE"), ("name", "Invented")]);
    world.hold_clock("2026-01-15T18:59:59-06:00");
    assert!(browser.is_signed_in());
    world.hold_clock("2026-01-15T19:00:01-06:00");
    assert_eq!(form.send().says("not carried out").path, "/sign-in");
    assert_eq!(world.admin().get("/qses").each("code"), ["ALPHA", "BRAVO"]);
}

#[test]
fn a_token_is_shown_once_and_works_until_it_is_revoked() {
    let world = World::new();
    let browser = world.browser(&world.trader());
    let script = browser.api("Nightly script");
    assert_eq!(script.get("/me").ok()["email"], "trader@alpha.example");
    assert!(!browser.get("/account").reply.text().contains(&script.token));
    browser.revoke("/account", "Nightly script");
    script.get("/me").refused(401, "unauthenticated");
    world.trader().get("/me").ok();
}

#[test]
fn an_administrator_can_revoke_a_sign_in_and_another_user_cannot() {
    let world = World::new();
    let (trader, rival) = (world.browser(&world.trader()), world.browser(&world.rival()));
    for credential in trader.get("/account").attributes("button[name=credential]", "value") {
        let form = rival.get("/account").form("/account/revoke").set("credential", &credential);
        form.send().status(404);
        form.to(&format!("{}/revoke", trader_page(&world))).send().status(403);
    }
    assert!(trader.is_signed_in());
    world.browser(&world.admin()).revoke(&trader_page(&world), "From 127.0.0.1");
    assert!(!trader.is_signed_in());
}

#[test]
fn deactivation_closes_every_way_in_and_reactivation_brings_back_only_the_password() {
    let world = World::new();
    let (trader, path) = (world.trader(), trader_page(&world));
    let (browser, admin) = (world.browser(&trader), world.browser(&world.admin()));
    let link = world.reset_link(&trader.email);
    admin.get(&path).form(&path).set("active", "false").send().ok();

    assert!(!browser.is_signed_in());
    trader.get("/me").refused(401, "unauthenticated");
    world.visitor().get(&link).status(409);
    world.visitor().sign_in(&trader.email, PASSWORD).status(422);
    assert_eq!(world.reset_link(&trader.email), link, "no new link is mailed");

    admin.get(&path).form(&path).set("active", "true").send().ok();
    trader.get("/me").refused(401, "unauthenticated");
    assert!(!browser.is_signed_in());
    browser.sign_in(&trader.email, PASSWORD).ok();
}

#[test]
fn a_move_to_another_qse_takes_hold_in_a_sign_in_that_is_already_open() {
    let world = World::new();
    let (case, path, browser) = (world.open_case(), trader_page(&world), world.browser(&world.trader()));
    browser.get(&case).ok();
    world.browser(&world.admin()).get(&path).form(&path).set("qse", "BRAVO").send().ok();
    browser.get(&case).status(404);
}

#[test]
fn the_only_administrator_cannot_deactivate_themselves() {
    let world = World::new();
    let (admin, path) = (world.browser(&world.admin()), format!("/users/{}", world.admin().get("/me").ok()["id"]));
    admin.get(&path).form(&path).set("active", "false").send().status(409).says("only administrator");
    assert!(admin.is_signed_in());
}
