//! The mailing list's headers, and the ways in and out that are open to all.

use super::{issue_notice, world_with_readers};
use crate::support::{Mood, Page, Reply, SmtpServer, World, steps::text};

const READER: &str = "reader00@market.example";

fn readers(world: &World) -> Vec<String> {
    world.admin().get("/subscribers").ok()["items"].as_array().unwrap().iter().map(text).collect()
}

/// The path of the link in the newest mail that starts with `start`.
fn link(smtp: &SmtpServer, start: &str) -> String {
    let body = smtp.received().pop().unwrap().body;
    format!("{start}{}", body.split(start).nth(1).unwrap().split_whitespace().next().unwrap())
}

fn ask(world: &World, email: &str) -> Page {
    let page = world.visitor().get("/notices").form("/subscribe").set("email", email).send();
    world.server().catch_up().unwrap();
    page
}

/// As a mail program does it: with no cookie.
fn one_click(world: &World, path: &str) -> u16 {
    let client = World::http().redirect(reqwest::redirect::Policy::none()).build().unwrap();
    Reply::to(client.post(world.url(path)).form(&[("List-Unsubscribe", "One-Click")])).status
}

#[test]
fn a_notice_names_its_list_and_one_click_leaves_it_as_often_as_it_is_sent() {
    let (world, smtp) = world_with_readers(2, "public_url = 'https://fuel.example'\nmail_from = 'desk@grid.example'");
    issue_notice(&world);
    let (path, mail) = (link(&smtp, "/unsubscribe/"), smtp.received());
    for header in [
        "List-Id: Market Notices <market-notices.grid.example>",
        &format!("List-Unsubscribe: <https://fuel.example{path}>"),
        "List-Unsubscribe-Post: List-Unsubscribe=One-Click",
    ] {
        assert!(mail[2].headers.lines().any(|line| line == header), "{header} is not in {}", mail[2].headers);
    }
    assert!(!mail[0].headers.contains("List-") && !mail[1].headers.contains(&path));

    world.visitor().get(&path).ok().says("reader01@market.example");
    assert_eq!((one_click(&world, "/unsubscribe/guess"), readers(&world).len()), (404, 2));
    assert_eq!([one_click(&world, &path), one_click(&world, &path)], [200, 200]);
    assert_eq!(readers(&world), [READER]);
}

#[test]
fn a_visitor_joins_only_by_confirming_and_an_old_notices_link_works_after_joining_again() {
    let (world, smtp) = world_with_readers(1, "");
    issue_notice(&world);
    let way_out = link(&smtp, "/unsubscribe/");
    assert!(!smtp.received()[1].headers.contains("List-Unsubscribe-Post"), "it needs HTTPS");
    for _ in 0..2 {
        world.visitor().get(&way_out).form(&way_out).send().says("You are off the list");
        ask(&world, READER);
        let way_in = link(&smtp, "/subscribe/");
        let page = world.visitor().get(&way_in).says(READER);
        assert_eq!(readers(&world), [""; 0]);
        page.form(&way_in).send().says("will get each Market Notice");
        assert_eq!(readers(&world), [READER]);
    }
}

#[test]
fn asking_tells_nothing_of_the_list_and_cannot_flood_a_mailbox() {
    let (world, smtp) = world_with_readers(1, "");
    for email in [READER, "new@market.example", "new@market.example", READER, READER] {
        ask(&world, email).ok().says("a link to confirm is on its way");
    }
    ask(&world, "other@market.example").status(429);
    assert_eq!(smtp.received().iter().skip(1).map(|it| &it.recipient).collect::<Vec<_>>(), ["new@market.example"]);
    let way_in = link(&smtp, "/subscribe/");
    world.hold_clock("2026-01-19T09:00:00-06:00");
    world.visitor().get(&way_in).status(409).says("expired");
}

#[test]
fn a_notice_that_still_waits_does_not_go_to_someone_who_has_left() {
    let (world, smtp) = world_with_readers(2, "");
    smtp.turn(Mood::Down);
    issue_notice(&world);
    world.admin().delete("/subscribers/reader01@market.example").ok();
    smtp.turn(Mood::Accepting);
    world.at("2026-01-16T10:00:00-06:00");
    assert_eq!(smtp.received().iter().skip(1).map(|it| &it.recipient).collect::<Vec<_>>(), [READER]);
}
