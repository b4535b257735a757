//! What keeps other sites, other QSEs and users' own text from acting on a page.

use serde_json::json;

use crate::support::{DAY, PASSWORD, World};

#[test]
fn a_form_without_its_own_visitors_token_or_from_another_site_does_nothing() {
    let world = World::new();
    let form = world.browser(&world.trader()).get("/submit").form("/submit").set("wafp.ALPHA_GT1.23", "12.00");
    let anothers = world.browser(&world.officer()).get("/submit").form("/submit");
    form.clone().set("csrf", "").send().status(403);
    form.clone().set("csrf", anothers.value("csrf")).send().status(403);
    form.clone().header("Sec-Fetch-Site", "cross-site").send().status(403);
    assert_eq!(world.trader().get("/submissions").each("id").len(), 0);
    form.header("Sec-Fetch-Site", "same-origin").send().ok();
    assert_eq!(world.trader().get("/submissions").each("id").len(), 1);
}

#[test]
fn uploads_and_the_account_forms_need_the_token_too() {
    let world = World::new();
    let (case, browser) = (world.open_case(), world.browser(&world.trader()));
    let upload = browser.get(&case).form(&format!("{case}/documents")).attach("file", "a.txt", "invented");
    let account = ["/account/tokens", "/account/calendar", "/account/password", "/account/revoke", "/sign-out"];
    let public = ["/sign-in", "/reset"].map(|path| world.visitor().get(path).form(path));
    for form in account.map(|path| browser.get("/account").form(path)).into_iter().chain(public).chain([upload]) {
        form.set("csrf", "forged").send().status(403);
    }
    assert!(browser.is_signed_in());
    assert_eq!(world.trader().get(&case).ok()["documents"], json!([]));
}

#[test]
fn signing_in_leads_back_to_the_page_asked_for_and_never_off_the_site() {
    let world = World::new();
    world.browser(&world.trader());
    let form = |path| {
        world.visitor().get(path).form("/sign-in").fill(&[("email", "trader@alpha.example"), ("password", PASSWORD)])
    };
    let wanted = "/cases?state=filed&q=GT1";
    let mistyped = form(wanted).set("password", "mistyped").send().status(422);
    assert_eq!(mistyped.form("/sign-in").set("password", PASSWORD).send().ok().path, wanted);
    for away in ["https://away.invalid/", "//away.invalid", "/\\away.invalid", "/\t/away.invalid", "javascript:0"] {
        assert_eq!(form("/sign-in").set("next", away).post().header("location"), "/", "{away}");
    }
}

#[test]
fn pages_errors_and_downloads_all_carry_the_security_headers() {
    let world = World::new();
    let (case, browser) = (world.filed_case(), world.browser(&world.trader()));
    for path in ["/", &case, "/users", "/nowhere", "/lists/cases", "/documents/1", "/api/v1/me"] {
        let reply = browser.get(path).reply;
        let policy = reply.header("content-security-policy");
        assert!(policy.contains("default-src 'none'") && !policy.contains("unsafe"), "{path}: {policy}");
        assert!(policy.contains("frame-ancestors 'none'"), "{path}: {policy}");
        assert_eq!((reply.header("x-content-type-options"), reply.header("cache-control")), ("nosniff", "no-store"));
        assert_eq!(reply.header("referrer-policy"), "same-origin", "{path}");
    }
    assert!(browser.get("/documents/1").ok().reply.header("content-disposition").starts_with("attachment"));
}

#[test]
fn the_cookie_is_hidden_from_scripts_and_behind_https_is_sent_only_there() {
    for (settings, https) in [("", false), ("public_url = 'https://fuelcase.invalid'", true)] {
        let world = World::empty(settings);
        let reply = world.visitor().get("/sign-in").reply;
        let cookie = reply.header("set-cookie");
        assert!(cookie.contains("HttpOnly") && cookie.contains("SameSite=Lax"), "{cookie}");
        assert_eq!(
            (cookie.contains("Secure"), reply.headers.contains_key("strict-transport-security")),
            (https, https)
        );
    }
}

#[test]
fn users_text_is_shown_as_text_on_every_page_that_holds_it() {
    const MARKUP: &str = "\"'><i id=planted>&amp;";
    let world = World::new();
    let (case, officer, validator) = (world.open_case(), world.officer(), world.validator());
    let trade = json!({
        "trade_id": MARKUP, "supplier": MARKUP, "kind": "spot", "purchased_at": "2026-01-14T09:00:00-06:00",
        "mmbtu": "1", "price": "12", "allocations": [{ "hour": "15", "mmbtu": "1" }],
    });
    let ledger = json!({ "purchases": [trade], "fixed_costs": [{ "description": MARKUP, "amount": "1" }], "burn": [] });
    officer.put(&format!("{case}/ledger"), ledger).ok();
    officer.upload(&case, "other", "<i id=planted>.txt", "invented").ok();
    officer.post(&format!("{case}/attestation"), json!({ "name": MARKUP, "title": MARKUP })).ok();
    let request = validator.post(&format!("{case}/requests"), json!({ "question": MARKUP })).ok();
    validator.post(&format!("{case}/notes"), json!({ "note": MARKUP })).ok();
    world.admin().put("/qses/ALPHA", json!({ "name": MARKUP })).ok();

    let (qse, ercot, admin) = (world.browser(&officer), world.browser(&validator), world.browser(&world.admin()));
    let search: String = form_urlencoded::byte_serialize(MARKUP.as_bytes()).collect();
    let pages = [
        qse.get(&case),
        qse.get(&format!("{case}/ledger")),
        qse.get(&format!("{case}/attestation")),
        qse.get(&format!("{case}/requests/{}", request["id"])),
        qse.get(&format!("/resources/ALPHA_GT1/ledger/{DAY}")),
        qse.get("/cases/selection?all=yes"),
        qse.get(&format!("/cases?q={search}")),
        qse.get("/submit").form("/submit").set("wafp.ALPHA_GT1.23", MARKUP).send(),
        ercot.get(&case),
        ercot.get(&format!("{case}/decide")),
        admin.get("/qses"),
        admin.get("/events"),
        world.visitor().get(&format!("/sign-in?next={search}")),
    ];
    for page in pages {
        let values = page.attributes("input", "value");
        assert!(page.text().contains(MARKUP) || values.iter().any(|it| it == MARKUP), "{} lacks it", page.path);
        assert_eq!(page.texts("#planted").len(), 0, "{}", page.path);
    }
}

#[test]
fn a_rival_finds_no_page_of_the_case_and_a_stranger_is_asked_to_sign_in() {
    let world = World::new();
    let (case, rival) = (world.filed_case(), world.browser(&world.rival()));
    let owner = world.browser(&world.officer());
    let paths = [
        case.clone(),
        format!("{case}/attestation"),
        format!("/resources/ALPHA_GT1/caps/{DAY}"),
        format!("/resources/ALPHA_GT1/ledger/{DAY}"),
        format!("/resources/ALPHA_GT1/offer/{DAY}"),
    ];
    let more = ["/resources/ALPHA_GT1", "/submissions/1", "/documents/1", "/dossier?case=1", "/cases/selection?case=1"];
    for path in paths.iter().map(String::as_str).chain(more).chain(["/cases/selection/template?case=1"]) {
        assert_eq!(owner.get(path).ok().path, path);
        rival.get(path).status(404);
        assert!(world.visitor().get(path).path.starts_with("/sign-in?next="), "{path}");
    }
}

#[test]
fn a_real_installation_has_no_way_in_without_a_password_no_clock_and_no_mail_page() {
    let world = World::new();
    let admin = world.browser(&world.admin());
    let entrance = world.visitor().get("/sign-in");
    assert_eq!(entrance.texts(".banner, .cast").len(), 0);
    entrance.form("/sign-in").set("email", "admin@grid.example").to("/demo/enter").send().status(404);
    admin.get("/sandbox").status(404);
    admin.get("/qses").form("/qses").to("/sandbox/clock").send().status(404);
    world.admin().put("/sandbox/clock", json!({ "now": "2026-02-01T00:00:00-06:00" })).refused(404, "not_found");
}

#[test]
fn a_sandbox_says_so_keeps_its_controls_for_the_administrator_and_still_takes_a_password() {
    let world = World::with("sandbox = true");
    let entrance = world.visitor().get("/sign-in");
    assert!(entrance.texts(".banner").concat().contains("Sandbox"));
    entrance.form("/sign-in").set("email", "admin@grid.example").to("/demo/enter").send().status(404);
    world.browser(&world.trader()).get("/sandbox").status(403);
    let page = world.browser(&world.admin()).get("/sandbox").ok();
    assert_eq!(page.attributes(".who time", "datetime"), ["2026-01-14T19:00:00-06:00"]);
}
