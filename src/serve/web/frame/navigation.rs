//! The menus, cut down to what each role can use.

use itertools::Itertools;

use super::Context;
use crate::rules::accounts::access::Permission;

pub struct Link {
    pub path: &'static str,
    pub label: &'static str,
    pub current: bool,
}

/// A page, with the permission it takes. `None` is public.
type Entry = (&'static str, &'static str, Option<Permission>);

const READ: Option<Permission> = Some(Permission::Read);
const SUBMIT: Option<Permission> = Some(Permission::Submit);
const OVERSEE: Option<Permission> = Some(Permission::Oversee);
const ADMINISTER: Option<Permission> = Some(Permission::Administer);

const MENU: &[(&str, &[Entry])] = &[
    ("Home", &[("/", "Home", READ)]),
    (
        "Submit",
        &[("/submit", "Submit prices", SUBMIT), ("/to-send", "Still to send", SUBMIT), ("/offers", "Offers", SUBMIT)],
    ),
    (
        "Cases",
        &[
            ("/cases", "Cases", READ),
            ("/packages", "Packages", SUBMIT),
            ("/trades", "Trades", READ),
            ("/invoices", "Invoices", SUBMIT),
            ("/submissions", "Receipts", READ),
            ("/mitigated-hours", "Mitigated hours", READ),
            ("/contracts", "Supply contracts", READ),
            ("/events", "Audit trail", OVERSEE),
        ],
    ),
    ("Dashboard", &[("/dashboard", "Dashboard", OVERSEE)]),
    ("Caps", &[("/caps", "Mitigated Offer Caps", READ), ("/cost-caps", "Cost caps", READ)]),
    (
        "Settlement",
        &[
            ("/ruc", "RUC days", READ),
            ("/disputes", "Disputes", READ),
            ("/rmr", "RMR units", READ),
            ("/statements", "Statements", READ),
            ("/short-pays", "Short pay", READ),
            ("/annual-reports", "April reports", OVERSEE),
        ],
    ),
    (
        "Reference",
        &[
            ("/resources", "Resources", READ),
            ("/qses", "QSEs", OVERSEE),
            ("/fuel-prices", "Fuel prices", READ),
            ("/filings", "Cost filings", Some(Permission::ReadFilings)),
            ("/capacity-factors", "Capacity factors", READ),
            ("/rules", "Rules", READ),
            ("/thresholds", "Threshold", READ),
            ("/holidays", "Holidays", READ),
            ("/imports", "Import", Some(Permission::Maintain)),
            ("/imports", "Import", SUBMIT),
            ("/set-up", "Set-up", Some(Permission::Maintain)),
        ],
    ),
    (
        "Notices",
        &[
            ("/notices", "Market Notices", None),
            ("/reports", "Daily reports", None),
            ("/rmr-forecasts", "RMR forecasts", None),
            ("/subscribers", "Mailing list", ADMINISTER),
        ],
    ),
    ("Admin", &[("/users", "Users", ADMINISTER), ("/mail", "Outbox", ADMINISTER)]),
];

/// Pages that only ERCOT's installation has, and those that only a QSE's own has.
const ERCOTS: [&str; 6] = ["/notices", "/reports", "/rmr-forecasts", "/subscribers", "/dashboard", "/annual-reports"];
const IN_HOUSE: [&str; 2] = ["/packages", "/to-send"];

fn links(entries: &[Entry], cx: &Context) -> Vec<Link> {
    let (actor, here) = (&cx.actor, cx.path.as_str());
    // These live under a Resource's path, but belong to other sections.
    let here = [
        ("/caps/", "/caps"),
        ("/ledger/", "/submit"),
        ("/offer/", "/offers"),
        ("/cost-caps/", "/cost-caps"),
        ("/ruc/", "/ruc"),
        ("/commitments", "/ruc"),
        ("/rmr/", "/rmr"),
        ("/rmr-filings", "/rmr"),
    ]
    .into_iter()
    .find(|(part, _)| here.contains(part) && !here.starts_with("/disputes"))
    .map_or(here, |(_, home)| home);
    let is_here = |path: &str| here.strip_prefix(path).is_some_and(|rest| rest.is_empty() || rest.starts_with('/'));
    let allowed = entries.iter().filter(|(.., needs)| needs.is_none_or(|permission| actor.may(permission)));
    let absent: &[&str] = if cx.in_house { &ERCOTS } else { &IN_HOUSE };
    allowed
        .filter(|(path, ..)| !absent.contains(path))
        .unique_by(|(path, ..)| path)
        .map(|&(path, label, _)| {
            let label = if path == "/submit" { cx.words(label, "Enter prices") } else { label };
            Link { path, label, current: is_here(path) }
        })
        .collect()
}

pub fn sections(cx: &Context) -> Vec<Link> {
    let section = |&(label, entries): &(&'static str, &[Entry])| {
        let pages = links(entries, cx);
        // A role that has one page of the Reference knows it by its own name.
        let label = if let ([only], "Reference") = (pages.as_slice(), label) { only.label } else { label };
        Some(Link { path: pages.first()?.path, label, current: pages.iter().any(|page| page.current) })
    };
    MENU.iter().filter_map(section).collect()
}

/// The pages of the current section, if it has several.
pub fn subsections(cx: &Context) -> Vec<Link> {
    let mut sections = MENU.iter().map(|(_, entries)| links(entries, cx));
    sections.find(|pages| pages.len() > 1 && pages.iter().any(|page| page.current)).unwrap_or_default()
}
