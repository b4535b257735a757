//! Claims of any kind as rows, with what it takes to choose among them.

use askama::{Template, filters::HtmlSafe};
use itertools::Itertools;
use rust_decimal::Decimal;

use crate::{
    platform::error::Result,
    rules::{
        accounts::access::User,
        claims::{ClaimRef, State, deadlines::Deadline},
        queue::Party,
    },
    serve::web::frame::Context,
    storage::kinds::AnyClaim,
    values::Instant,
    workflow::{
        accounts::users,
        action::Tx,
        queue::{self, Count, Row},
    },
};

#[derive(Template)]
#[template(path = "claims/table.html")]
pub struct ClaimTable<'a> {
    cx: &'a Context,
    pub rows: Vec<Row>,
    pub validators: Vec<User>,
    /// Whether each row has a box to tick.
    pub selectable: bool,
    /// When each row was referred to the monitor, which then stands in place of the deadlines.
    pub referred: Vec<Instant>,
}

impl<'a> ClaimTable<'a> {
    pub fn new(tx: &mut Tx, cx: &'a Context, claims: Vec<AnyClaim>) -> Result<Self> {
        let rows = queue::rows(tx, &claims.iter().map(|it| ClaimRef::from(&***it)).collect_vec())?;
        Self::of_rows(tx, cx, rows)
    }

    pub fn of_rows(tx: &mut Tx, cx: &'a Context, rows: Vec<Row>) -> Result<Self> {
        let validators = if cx.may_oversee() && !cx.in_house { users::validators(tx)? } else { Vec::new() };
        Ok(Self { cx, rows, validators, selectable: false, referred: Vec::new() })
    }

    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    /// "$12,400.00 at stake, and 2 with no figure", if any row has a figure.
    pub fn total(&self) -> Option<String> {
        let sum = self.rows.iter().filter_map(|row| row.stake.dollars()).reduce(|sum, it| sum + it)?;
        Some(match self.rows.iter().filter(|row| row.stake.gap().is_some()).count() {
            0 => format!("${} at stake", grouped(&sum)),
            unknown => format!("${} at stake, and {unknown} with no figure", grouped(&sum)),
        })
    }

    /// A lapsed claim owes nothing, so it has no deadline to show.
    fn due(&self, claim: &AnyClaim) -> Option<(String, Instant)> {
        let (deadline, at) = claim.next_due().filter(|_| claim.state(self.cx.now) != State::Lapsed)?;
        let wanted = match (deadline, claim.lacks()) {
            (Deadline::Request(_), _) => "answer".to_owned(),
            (Deadline::Final, _) => claim.deadline_label(deadline).replace("day-60 deadline", "day 60"),
            (Deadline::Initial, Some(lacking)) => lacking.replace("the ", ""),
            (Deadline::Initial, None) => "send the package".to_owned(),
        };
        let mut letters = wanted.chars();
        Some((letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect(), at))
    }

    fn referred_at(&self, row: &usize) -> Option<&Instant> {
        self.referred.get(*row)
    }

    fn figures<'b>(&'b self, row: &'b Row) -> Figures<'b> {
        let assignee = self.validators.iter().find(|it| Some(it.id) == row.claim.assignee).map(|it| &*it.name);
        Figures { assignee, ..Figures::new(self.cx, row) }
    }
}

/// A row's cells for the stake, the findings and the turn.
#[derive(Template)]
#[template(path = "claims/figures.html")]
pub struct Figures<'a> {
    row: &'a Row,
    turn: &'static str,
    assignee: Option<&'a str>,
}

impl HtmlSafe for Figures<'_> {}

impl<'a> Figures<'a> {
    pub fn new(cx: &Context, row: &'a Row) -> Self {
        Self { row, turn: whose_turn(cx, &row.turn), assignee: None }
    }

    fn dollars(&self) -> Option<String> {
        self.row.stake.dollars().as_ref().map(grouped)
    }
}

pub fn whose_turn(cx: &Context, party: &Party) -> &'static str {
    match party {
        Party::Qse if cx.may_submit() => "Yours",
        Party::Qse => "QSE's",
        Party::Ercot => "ERCOT's",
        Party::Nobody => "Nobody's",
    }
}

/// "35 claims", or "More than 1,000 claims".
pub fn in_words(count: &Count, noun: &str) -> String {
    let (more, plural) = (if count.is_capped { "More than " } else { "" }, if count.counted == 1 { "" } else { "s" });
    format!("{more}{} {noun}{plural}", grouped(&count.counted.into()))
}

/// "-1,234,567.80"
pub fn grouped(number: &Decimal) -> String {
    let (sign, digits) = (if *number < Decimal::ZERO { "-" } else { "" }, number.abs().to_string());
    let (whole, decimals) = digits.split_at(digits.find('.').unwrap_or(digits.len()));
    format!("{sign}{}{decimals}", whole.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).join(","))
}
