//! The list of cases: its order, filters, search and pages.

use crate::support::{
    DAY, World,
    steps::{Steps, accepted, column, listed, ruling, text},
};

/// Cases for ALPHA_GT1 (filed), BRAVO_GT1 and, a day later, ALPHA_ST2.
fn three_cases() -> (World, [String; 3]) {
    let world = World::new();
    world.add_resource("ALPHA", "ALPHA_ST2");
    let first = world.open_case();
    let second = accepted(&world.rival(), "BRAVO_GT1", DAY, &[("15", "12.00")]);
    world.at("2026-01-16T09:00:00-06:00");
    let third = accepted(&world.trader(), "ALPHA_ST2", "2026-01-16", &[("15", "12.00")]);
    world.trader().upload(&first, "calculation", "a.csv", "invented").ok();
    world.officer().attest(&first).ok();
    (world, [first, second, third])
}

fn found(world: &World, query: &str) -> String {
    listed(&world.validator(), &format!("/cases?{query}"), "resource").join(" ")
}

#[test]
fn the_queue_is_ordered_by_what_is_due_next() {
    let (world, [first, second, _]) = three_cases();
    assert_eq!(found(&world, ""), "BRAVO_GT1 ALPHA_ST2 ALPHA_GT1");
    world.extend(&second, "initial", "2026-02-10").ok();
    assert_eq!(found(&world, ""), "ALPHA_ST2 BRAVO_GT1 ALPHA_GT1");
    world.ask(&first);
    assert_eq!(found(&world, ""), "ALPHA_ST2 ALPHA_GT1 BRAVO_GT1");
    world.decide(&first, ruling("approved")).ok();
    assert_eq!(found(&world, ""), "ALPHA_ST2 BRAVO_GT1 ALPHA_GT1");
    assert_eq!(found(&world, "order=newest"), "ALPHA_ST2 BRAVO_GT1 ALPHA_GT1");
}

#[test]
fn filters_and_search_narrow_the_queue() {
    let (world, [_, second, _]) = three_cases();
    world.ask(&second);
    let mine = format!("assignee={}", world.validator().get("/me").ok()["id"]);
    for (query, expected) in [
        ("state=filed", "ALPHA_GT1"),
        ("state=filed&state=awaiting_documents", "ALPHA_ST2 ALPHA_GT1"),
        ("qse=BRAVO", "BRAVO_GT1"),
        ("resource=ALPHA_ST2", "ALPHA_ST2"),
        ("operating_day=2026-01-15&qse=ALPHA", "ALPHA_GT1"),
        ("from=2026-01-16", "ALPHA_ST2"),
        ("through=2026-01-14", ""),
        (&mine, "BRAVO_GT1"),
        ("q=gt1", "BRAVO_GT1 ALPHA_GT1"),
        ("q=alpha+2026-01-16", "ALPHA_ST2"),
        ("q=Case+1", "ALPHA_GT1"),
        ("q=Fri+Jan+16,+2026", "ALPHA_ST2"),
        ("q=january+16", "ALPHA_ST2"),
        ("q=1/16/2026", "ALPHA_ST2"),
        ("q=Jan+16,+2025", ""),
        ("q=%25", ""),
        ("q=alph_", ""),
        ("q=%27%00", ""),
    ] {
        assert_eq!(found(&world, query), expected, "{query}");
    }
    for bad in ["state=lost", "limit=0", "limit=501", "cursor=x", "from=yesterday"] {
        world.validator().get(&format!("/cases?{bad}")).refused(422, "invalid_input");
    }
}

#[test]
fn pages_give_every_case_once_even_where_deadlines_tie() {
    let world = World::new();
    let names: Vec<_> = (1..=5).map(|unit| format!("ALPHA_CT{unit}")).collect();
    for name in &names {
        world.add_resource("ALPHA", name);
        accepted(&world.trader(), name, DAY, &[("15", "12.00")]);
    }
    for (order, expected) in [("due", names.clone()), ("newest", names.iter().rev().cloned().collect())] {
        let (mut seen, mut cursor) = (Vec::new(), String::new());
        for more in [true, true, false] {
            let page = world.validator().get(&format!("/cases?limit=2&order={order}&cursor={cursor}")).ok();
            assert_eq!(page["next"].is_string(), more);
            seen.extend(column(&page["items"], "resource"));
            cursor = text(&page["next"]);
        }
        assert_eq!(seen, expected);
    }
}

#[test]
fn a_search_finds_the_same_whether_it_fits_few_resources_or_many_and_after_one_changes_hands() {
    let (world, _) = three_cases();
    let queries = ["q=gt1", "q=alpha", "q=bravo", "q=a_", "q=2", "q=%231"];
    let expected = [
        "BRAVO_GT1 ALPHA_GT1",
        "ALPHA_ST2 ALPHA_GT1",
        "BRAVO_GT1",
        "ALPHA_ST2 ALPHA_GT1",
        "BRAVO_GT1 ALPHA_ST2",
        "ALPHA_GT1",
    ];
    world.add_resource("BRAVO", "ALPHA_ST2");
    assert_eq!(queries.map(|query| found(&world, query)), expected);
    (0..30).for_each(|unit| world.add_resource("BRAVO", &format!("ALPHA_GT12_{unit}")));
    assert_eq!(queries.map(|query| found(&world, query)), expected);
}
