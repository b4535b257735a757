//! Single sign-on: whom it lets in, and what it refuses. `tests/browser` has a real provider.

use serde_json::{Value, json};

use super::{
    provider::{Departure, NOW, Provider, new_key},
    second_factor::{self, App},
};
use crate::support::{Browser, PASSWORD, Page, World};

fn sign_on(provider: &Provider, browser: &Browser, claims: Value) -> Page {
    browser.get(&provider.grant(&Departure::of(browser, "/sign-on?next=/account%3Fa%3D1%252B1"), claims))
}

fn confirm(provider: &Provider, browser: &Browser, claims: Value) -> Page {
    let departure = Departure::of(browser, "/sign-on/confirm");
    assert_eq!((&*departure.0["prompt"], &*departure.0["max_age"]), ("login", "0"));
    browser.get(&provider.grant(&departure, claims))
}

#[test]
fn only_a_sound_answer_to_this_browser_about_an_invited_user_lets_anyone_in() {
    let provider = Provider::start();
    *provider.is_down.lock().unwrap() = true;
    let mut world = World::with(&provider.settings());
    let (admin, browser) = (world.browser(&world.admin()), world.visitor());
    let user = format!("/users/{}", world.officer().get("/me").ok()["id"]);
    browser.get("/sign-on").status(409).says("cannot reach the sign-on provider").form("/sign-in");
    assert!(world.run_failing(&["config", "check"]).contains("single sign-on"));
    *provider.is_down.lock().unwrap() = false;

    for (claims, words) in [
        (json!({ "nonce": "another" }), "answer is refused"),
        (json!({ "nonce": null }), "answer is refused"),
        (json!({ "aud": "another" }), "answer is refused"),
        (json!({ "iss": "http://127.0.0.1/another" }), "answer is refused"),
        (json!({ "exp": NOW }), "answer is refused"),
        (json!({ "email": "stranger@alpha.example" }), "no account for stranger@alpha.example"),
        (json!({ "email_verified": false, "xms_edov": true }), "no verified mail address"),
        (json!({ "email_verified": null }), "no verified mail address"),
        (json!({ "email_verified": null, "xms_edov": false }), "no verified mail address"),
    ] {
        sign_on(&provider, &browser, claims).status(403).says(words);
    }
    for key in [Some(&new_key()), None] {
        let back = provider.grant_signed(&Departure::of(&browser, "/sign-on"), json!({}), key);
        browser.get(&back).status(403).says("answer is refused");
    }
    let (departure, other) = (Departure::of(&browser, "/sign-on"), world.visitor());
    let back = provider.grant(&departure, json!({}));
    browser.get(&format!("{back}0")).status(409).says("not begun in this browser");
    browser.get(&format!("/sign-on/return?error=access_denied&state={}", departure.0["state"])).status(409);
    other.get(&back).status(409);
    let others = Departure::of(&other, "/sign-on");
    other.get(&back).status(409);
    other.get(&back.replace(&departure.0["state"], &others.0["state"])).status(403);
    assert!(!browser.is_signed_in() && !other.is_signed_in());

    // As Entra answers, and to a server that did not begin the trip.
    let back =
        provider.grant(&Departure::of(&browser, "/sign-on"), json!({ "email_verified": null, "xms_edov": true }));
    world.settings = world.settings.replace("127.0.0.1:0", &world.server().address().to_string());
    world.stop();
    world.start();
    browser.get(&back).ok();
    browser.get("/account").says("officer@alpha.example").says("by single sign-on");
    browser.get(&back).status(409);

    let moved = json!({ "email": "admin@grid.example" });
    assert_eq!(sign_on(&provider, &other, moved).says("QSE officer").path, "/account?a=1%2B1");
    sign_on(&provider, &world.visitor(), json!({ "sub": "successor" })).status(403).says("linked to someone else");
    admin.get(&user).form(&format!("{user}/unlink")).send().ok();
    assert!(!browser.is_signed_in());
    sign_on(&provider, &browser, json!({ "sub": "successor" })).ok();
    admin.get(&user).form(&user).set("active", "false").send().ok();
    sign_on(&provider, &browser, json!({ "sub": "successor" })).status(403).says("deactivated");
}

#[test]
fn with_passwords_off_the_provider_confirms_an_officer_and_our_second_factor_still_holds() {
    let provider = Provider::start();
    let world = World::with(&format!("{}oidc_required = true\noidc_trust_addresses = true", provider.settings()));
    let (case, browser, _) = (world.open_case(), world.visitor(), world.officer());
    assert!(browser.get("/sign-in").texts("input").is_empty());
    browser.get("/reset").status(403);
    assert!(world.run(&["user", "link", "officer@alpha.example"]).ends_with("/sign-in\n"));
    sign_on(&provider, &browser, json!({ "email_verified": false })).status(403);
    sign_on(&provider, &browser, json!({ "email_verified": null, "auth_time": NOW })).ok();

    let path = format!("{case}/attest");
    let form = browser.get(&path).form(&path).fill(&[("title", "Treasurer"), ("declaration", "yes")]);
    assert_eq!(form.send().status(422).says("confirm that it is you").form(&path).value("title"), "Treasurer");
    confirm(&provider, &browser, json!({})).status(403);
    confirm(&provider, &browser, json!({ "auth_time": NOW - 600 })).status(403);
    confirm(&provider, &browser, json!({ "auth_time": NOW, "sub": "tom", "email": "trader@alpha.example" }))
        .status(403);
    confirm(&provider, &browser, json!({ "auth_time": NOW })).ok().says("It is you");
    world.hold_clock("2026-01-14T19:10:00-06:00");
    form.send().status(422);
    assert!(world.officer().get(&case).ok()["attestation"].is_null());
    confirm(&provider, &browser, json!({ "auth_time": NOW + 600 })).ok();
    form.send().ok();
    assert_eq!(world.officer().get(&case).ok()["attestation"]["title"], "Treasurer");

    let page = browser.get(second_factor::PAGE).form("/account/second-factor/start").send().ok();
    let app = App(page.texts("#key").remove(0));
    page.form("/account/second-factor/finish").set("code", &app.code_at(&world, "19:11:00")).send().ok();
    let later = world.visitor();
    let form = sign_on(&provider, &later, json!({})).ok().form("/sign-on/code");
    assert!(!later.is_signed_in());
    form.clone().set("code", "000000").send().status(422);
    assert_eq!(form.set("code", &app.code_at(&world, "19:12:00")).send().ok().path, "/account?a=1%2B1");

    let guesser = world.visitor();
    let form = sign_on(&provider, &guesser, json!({})).form("/sign-on/code").set("code", "000000");
    assert_eq!([(); 6].map(|()| form.post().status), [422, 422, 422, 422, 422, 429]);
    let csrf = form.value("csrf");
    let fields = [("csrf", csrf), ("email", "officer@alpha.example"), ("password", PASSWORD)];
    assert_eq!(guesser.request(reqwest::Method::POST, "/sign-in").form(&fields).send().unwrap().status(), 403);
}
