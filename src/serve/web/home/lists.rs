//! The head of each list that a role works from.

use askama::{Template, filters::HtmlSafe};
use itertools::Itertools;

use crate::{
    platform::error::Result,
    rules::accounts::access::{Role, User},
    serve::web::{
        claims::table::{ClaimTable, in_words},
        frame::Context,
    },
    values::{Instant, counted},
    workflow::{
        action::Tx,
        claims::{MOST_SELECTED, dispatch},
        queue::{self, Count, Listing, Query},
    },
};

/// A storm has 35 cases, and a home page that listed them would hide all else.
const ROWS: u16 = 5;
const REFERRALS: u16 = 10;
const RESOURCES: usize = 8;

/// What the QSE has still to bring. A lapsed claim takes nothing more, so it is not here.
const OWED: &str = "state=awaiting_documents&state=information_requested&state=awaiting_response";

#[derive(Template)]
#[template(path = "home/list.html")]
pub struct ShortList<'a> {
    title: &'static str,
    /// What it says when it is empty. Without that, it is left out.
    empty: Option<&'static str>,
    /// Of the whole list.
    address: Option<String>,
    count: Count,
    table: ClaimTable<'a>,
    /// The label and address of what is done with such claims.
    action: Option<(&'static str, String)>,
}

impl HtmlSafe for ShortList<'_> {}

impl<'a> ShortList<'a> {
    fn new(tx: &mut Tx, cx: &'a Context, title: &'static str, address: &str) -> Result<Self> {
        let listing = queue::list(tx, &Query::at(address)?, None, ROWS)?;
        Self::of(tx, cx, title, address, listing)
    }

    fn of(tx: &mut Tx, cx: &'a Context, title: &'static str, address: &str, listing: Listing) -> Result<Self> {
        let table = ClaimTable::of_rows(tx, cx, listing.page.items)?;
        Ok(Self { title, empty: None, address: Some(address.to_owned()), count: listing.count, table, action: None })
    }

    fn referrals(tx: &mut Tx, cx: &'a Context) -> Result<Self> {
        let (listing, times) = queue::referred(tx, REFERRALS)?;
        let mut list = Self::of(tx, cx, "Referred to you", "referred=true&order=newest", listing)?;
        list.table.referred = times;
        Ok(list.or_else("ERCOT has referred no case to you."))
    }

    /// In house: what is complete, or has an answer, and has not gone.
    fn packages(tx: &mut Tx, cx: &'a Context) -> Result<Self> {
        let mut claims = dispatch::waiting(tx)?;
        let count = Count::exactly(claims.len());
        claims.truncate(ROWS.into());
        Ok(Self {
            title: "Ready to send",
            empty: Some("No package is waiting to be sent."),
            address: None,
            count,
            table: ClaimTable::new(tx, cx, claims)?,
            action: Some(("Open the packages", "/packages".into())),
        })
    }

    fn or_else(self, empty: &'static str) -> Self {
        Self { empty: Some(empty), ..self }
    }

    fn together(self) -> Self {
        let selection = self.address.as_ref().map(|address| format!("/cases/selection?all=yes&{address}"));
        Self { action: selection.map(|it| ("Work on them together", it)), ..self }
    }

    fn size(&self) -> String {
        in_words(&self.count, "claim")
    }

    /// Where the rest is, if there is any.
    fn rest(&self) -> Option<&String> {
        self.address.as_ref().filter(|_| self.count.counted > self.table.rows.len())
    }
}

pub fn of<'a>(tx: &mut Tx, cx: &'a Context, user: &User) -> Result<Vec<ShortList<'a>>> {
    let packages = if cx.in_house && cx.may_submit() { Some(ShortList::packages(tx, cx)?) } else { None };
    let mut list = |title, address: &str| ShortList::new(tx, cx, title, address);
    Ok(match user.role {
        _ if cx.in_house => {
            let owed = list("What you owe", OWED)?.or_else("Nothing is owed.").together();
            let sent = list("Sent, and awaiting ERCOT", "turn=ercot")?.or_else("Nothing sent awaits a decision.");
            [Some(owed), packages, Some(sent)].into_iter().flatten().collect()
        }
        Role::QseUser | Role::QseOfficer => vec![
            list("You owe ERCOT", "turn=qse")?.or_else("Nothing is owed.").together(),
            list("With ERCOT", "turn=ercot")?.or_else("Nothing is waiting for a decision."),
        ],
        Role::Validator => vec![
            list("Assigned to you", &format!("turn=ercot&assignee={}", user.id))?
                .or_else("Nothing of yours is waiting for you.")
                .together(),
            list("Ready for a validator", "turn=ercot&assignee=none")?
                .or_else("Nothing unassigned is ready.")
                .together(),
            list("Yours, waiting for the QSE", &format!("turn=qse&assignee={}", user.id))?,
        ],
        Role::Monitor => {
            let latest = list("Latest", "order=newest")?.or_else("No price has been submitted yet.");
            vec![ShortList::referrals(tx, cx)?, latest]
        }
        Role::Admin => vec![list("Latest", "order=newest")?.or_else("No price has been submitted yet.")],
        Role::ResourceEntity => Vec::new(),
    })
}

/// What lacks only an officer's attestation.
#[derive(Template)]
#[template(path = "home/ready.html")]
pub struct Ready<'a> {
    cx: &'a Context,
    count: usize,
    /// Whether more are ready than can be attested at once.
    has_more: bool,
    /// "ALPHA_GT1 (7), ALPHA_GT2 (3)"
    resources: String,
    first_due: Option<Instant>,
}

impl HtmlSafe for Ready<'_> {}

impl<'a> Ready<'a> {
    pub fn new(tx: &mut Tx, cx: &'a Context) -> Result<Option<Self>> {
        if !cx.may_attest() {
            return Ok(None);
        }
        let page = queue::claims(tx, &Query::at("ready=true")?, None, MOST_SELECTED)?;
        let counts = page.items.iter().map(|it| &it.resource).sorted().dedup_with_count().collect_vec();
        let named = counts.iter().take(RESOURCES).map(|(count, name)| format!("{name} ({count})"));
        let rest = counts.len().checked_sub(RESOURCES).filter(|rest| *rest > 0);
        Ok((!page.items.is_empty()).then(|| Self {
            cx,
            count: page.items.len(),
            has_more: page.next.is_some(),
            resources: named.chain(rest.map(|rest| format!("and {}", counted(rest, "other Resource")))).join(", "),
            first_due: page.items.iter().filter_map(|it| it.initial_due()).min(),
        }))
    }
}
