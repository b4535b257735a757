//! A long import's page.

use std::{thread, time::Duration};

use super::{FACTORS, add_fleet, factors_file, pause::Direct, rows_in};
use crate::{
    imports::export,
    support::{Browser, Page, World},
};

const KIND: &str = "/imports/capacity-factors";

/// Loads the page again, as its `Refresh` header asks, until it says `words`.
fn refresh_until(browser: &Browser, path: &str, words: &str) -> Page {
    loop {
        let page = browser.get(path).ok();
        if page.text().contains(words) {
            return page;
        }
        assert_eq!(page.reply.header("refresh"), "2", "{}", page.text());
        thread::sleep(Duration::from_millis(20));
    }
}

#[test]
fn a_long_import_shows_its_progress_can_be_cancelled_and_can_be_confirmed_again() {
    let world = World::new();
    add_fleet(&world, 10);
    let (admin, browser) = (world.admin(), world.browser(&world.admin()));
    let preview = browser.get("/imports").form(KIND).attach("file", "invented.csv", factors_file(25)).send().ok();
    let (draft, progress) = (preview.path.clone(), format!("{}/progress", preview.path));

    let confirm = preview.form(&draft);
    let confirming = thread::spawn(move || confirm.post());
    let paused = Direct::pause_at(&world, || false, "capacity_factors");
    assert!(confirming.join().unwrap().header("location").starts_with(&progress));
    let page = browser.get(&progress).says("Storing the rows").says(&format!("of {FACTORS}"));
    let cancel = page.form(&progress);
    let cancelling = thread::spawn(move || cancel.post());
    drop(paused);
    assert_eq!(cancelling.join().unwrap().status, 303);
    refresh_until(&browser, &progress, "You cancelled this import. Nothing was imported.");
    world.server().catch_up().unwrap();
    assert_eq!(Direct::to(&world).count("capacity_factors"), 0);

    browser.get(&draft).form(&draft).send().ok();
    refresh_until(&browser, &progress, &format!("“invented.csv” is imported: {FACTORS} new"));
    assert_eq!(rows_in(&export(&admin, "capacity-factors")), FACTORS);

    let colleague = world.browser(&world.add_user("second@grid.example", "admin", None));
    colleague.get(&progress).status(404);
}
