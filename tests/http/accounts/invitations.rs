//! Inviting people where no mail goes out, and in house.

use reqwest::Method;
use serde_json::json;

use crate::support::{PASSWORD, Page, Reply, World};

fn path_of(world: &World, link: &str) -> String {
    link.strip_prefix(&world.url("")).unwrap().to_owned()
}

fn promises_no_mail(page: Page) -> Page {
    let text = page.text().to_lowercase();
    assert!(["on its way", "will mail", "mail a new", "send the"].iter().all(|it| !text.contains(it)), "{text}");
    page
}

#[test]
fn without_a_mail_server_the_administrator_is_shown_the_link_once() {
    let world = World::new();
    let admin = world.browser(&world.admin());
    let form = promises_no_mail(admin.get("/users")).form("/users");
    let faults = form.clone().fill(&[("email", "nell"), ("role", "qse-user")]).send().status(422);
    assert_eq!(faults.texts("[role=alert] li").len(), 2);

    let form = form.fill(&[("email", "nell@alpha.example"), ("role", "qse-user"), ("qse", "ALPHA")]);
    let first = path_of(&world, &promises_no_mail(form.send().ok()).texts("#link")[0]);
    assert!(admin.get("/users").texts("#link").is_empty() && form.send().ok().texts("#link").is_empty());
    world.visitor().get(&first).says("nell@alpha.example");
    let page = promises_no_mail(admin.get("/users/2")).form("/users/2/invite").send().ok();
    let second = path_of(&world, &promises_no_mail(page).texts("#link")[0]);
    world.visitor().get(&second).form(&second).set("password", PASSWORD).send().ok();

    let officer = world.officer();
    world.browser(&officer);
    let page = format!("/users/{}", officer.get("/me").ok()["id"]);
    let refused = admin.get(&page).form(&format!("{page}/invite")).send().ok().says("fuelcase user link");
    assert!(refused.texts("#link").is_empty());

    let reset = promises_no_mail(world.visitor().get("/reset")).says("Ask an administrator").form("/reset");
    promises_no_mail(reset.set("email", "nell@alpha.example").send().ok());

    let request = || world.admin().request(Method::POST, "/users").header("Idempotency-Key", "1");
    let [invited, again] =
        [(); 2].map(|()| Reply::to(request().json(&json!({ "email": "vic@grid.example", "role": "validator" }))).ok());
    assert_eq!((&invited["mailed"], &invited["role"]), (&json!(false), &json!("validator")));
    assert_eq!((&again["id"], &again["link"]), (&invited["id"], &json!(null)));
    world.visitor().get(&path_of(&world, invited["link"].as_str().unwrap())).says("vic@grid.example");
}

#[test]
fn in_house_everyone_is_of_the_one_qse_and_sees_the_set_up_list() {
    let world = World::empty("in_house = 'ALPHA'");
    let (trader, admin) = (world.browser(&world.trader()), world.browser(&world.admin()));
    let page = admin.get("/users");
    assert_eq!(page.attributes("select option", "value"), ["qse-user", "qse-officer", "admin"]);
    let list = trader.get("/").says("To set Fuelcase up").says("With no QSE officer, no case");
    assert!(!list.text().contains("Register a QSE") && list.texts("#set-up a[href='/users']").is_empty());

    page.form("/users").fill(&[("email", "olga@alpha.example"), ("role", "qse-officer")]).send().ok();
    world.run(&["user", "add", "tom@alpha.example", "--role", "qse-user"]);
    let rival =
        world.command().args(["user", "add", "bo@bravo.example", "--role", "qse-user", "--qse", "BRAVO"]).output();
    assert!(!rival.unwrap().status.success());
    let rival = json!({ "email": "bo@bravo.example", "role": "qse-user", "qse": "BRAVO" });
    assert!(world.admin().post("/users", rival).refused(422, "invalid_input").contains("ALPHA's own"));
    admin.get("/users/1").form("/users/1").set("role", "admin").send().ok();
    admin.get("/users/1").form("/users/1").set("role", "qse-officer").send().ok();
    assert_eq!(world.admin().get("/users").each("qse"), ["null", "ALPHA", "ALPHA", "ALPHA"]);
}
