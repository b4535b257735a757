//! Column choices, remembered for the next file with the same headings.

use super::{assert_refused, assert_says, import, stored};
use crate::support::World;

fn file(day: u8) -> String {
    format!("Date,Katy,Henry Hub\n2026-02-{day:02},3,4\n")
}

#[test]
fn the_preview_starts_from_the_users_last_choices_until_they_are_taken_back() {
    let world = World::empty("");
    let browser = world.browser(&world.admin());
    let upload =
        |file: String| browser.get("/imports").form("/imports/fuel-prices").attach("file", "a.csv", file).send().ok();
    let confirm = |path: &str, query: &str| browser.get(&format!("{path}?{query}")).form(path).send().ok();

    confirm(&upload(file(2)).says("could be column").path, "column=fip%3DC");
    let second = upload(file(3)).says("your last file with these headings").says("2026-02-03: FIP $4.00");
    assert_eq!(second.attributes("#fip [selected]", "value"), ["fip=C"]);
    upload(file(4).replace("Date", "Day")).says("could be column");

    let plain = |day| format!("Date,Price,Other\n2026-02-{day},5,6\n");
    confirm(&upload(plain(10)).path, "column=fip%3DC");
    confirm(upload(plain(11)).says("FIP $6.00").path.split('?').next().unwrap(), "column=");
    upload(plain(12)).says("FIP $5.00");
}

#[test]
fn a_program_gets_its_last_choices_only_where_the_headings_leave_a_column_open() {
    let world = World::empty("");
    let admin = world.admin();
    import(&admin, "fuel-prices?column=fip=C&dry_run=true", file(2)).ok();
    assert_refused(import(&admin, "fuel-prices", file(2)), &["could be column"]);
    import(&admin, "fuel-prices?column=fip=C", file(2)).ok();
    assert_says(&import(&admin, "fuel-prices", file(3)).ok()["notes"].to_string(), &["column=fip=C"]);
    let other = world.add_user("other@grid.example", "admin", None);
    assert_refused(import(&other, "fuel-prices", file(4)), &["could be column"]);

    import(&admin, "fuel-prices?column=fip=C", "Date,Price,Other\n2026-02-04,5,6\n").ok();
    import(&admin, "fuel-prices", "Date,Price,Other\n2026-02-05,5,6\n").ok();
    assert_eq!(stored(&admin, "fuel-prices"), "2026-02-02,4.00; 2026-02-03,4.00; 2026-02-04,6.00; 2026-02-05,5.00");
}
