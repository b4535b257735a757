//! The selection's page.

use askama::Template;
use itertools::Itertools;

use super::{Reasons, Selection, outcomes, reference};
use crate::{
    exchange::imports,
    platform::error::Result,
    rules::{
        accounts::access::{Permission, User},
        claims::{ClaimKind, ClaimRef},
        exceptional::{
            case::CaseId,
            findings::causes::{self, Cause, Sighting},
        },
    },
    serve::web::{
        claims::findings::{Findings, days, in_words},
        exceptional::{attestation, decision::CLEAN},
        frame::{Context, Html},
    },
    storage::kinds::AnyClaim,
    values::{Labelled, Wafp, counted},
    workflow::{
        accounts::users,
        action::Tx,
        claims::{MOST_SELECTED, Pick, bulk::Outcome},
        disputes, exceptional,
    },
};

/// A longer list starts folded, and so do a case's prices.
const SHORT_LIST: usize = 12;
const FEW_PRICES: usize = 3;

#[derive(Template)]
#[template(path = "exceptional/selection/show.html")]
struct Show<'a> {
    cx: &'a Context,
    rows: Vec<Row>,
    query: String,
    more: bool,
    findings: Findings,
    outcomes: Vec<Outcome>,
    refusals: Reasons,
    validators: Vec<User>,
}

struct Row {
    claim: AnyClaim,
    prices: Vec<(String, Wafp)>,
    declaration: String,
    /// `None` for a kind that keeps no ledger.
    has_ledger: Option<bool>,
    causes: Vec<&'static str>,
}

impl Row {
    fn reference(&self) -> ClaimRef {
        reference(&self.claim)
    }

    /// At the version that is shown.
    fn pick(&self) -> Pick {
        Pick { claim: self.reference(), version: Some(self.claim.version) }
    }

    fn is_case(&self) -> bool {
        self.claim.kind == ClaimKind::Case
    }

    fn is_open_case(&self) -> bool {
        self.is_case() && self.claim.ending().is_none()
    }

    /// What tells it from the Resource's others.
    fn tag(&self) -> String {
        if self.is_case() { self.claim.day.date().format("%b %-d").to_string() } else { self.claim.name() }
    }

    fn evidence(&self) -> String {
        let ledger = self.has_ledger.map_or("", |has| if has { ", ledger" } else { ", no ledger" });
        let attested = if self.claim.attestation.is_some() { "attested" } else { "not attested" };
        format!("{}{ledger}, {attested}", counted(self.claim.documents.len(), "document"))
    }
}

fn name(rows: &[&Row]) -> String {
    in_words(rows.iter().map(|row| row.reference()))
}

impl Show<'_> {
    fn those(&self, fits: impl Fn(&Row) -> bool) -> Vec<&Row> {
        self.rows.iter().filter(|row| fits(row)).collect()
    }

    fn all(&self) -> Vec<&Row> {
        self.those(|_| true)
    }

    fn span(&self) -> String {
        let resources = self.rows.iter().map(|row| &row.claim.resource).unique().count();
        format!("{}, {}", counted(resources, "Resource"), days(self.rows.iter().map(|row| row.claim.day)))
    }

    /// How many are in each state, and how many lack something.
    fn tallies(&self) -> Vec<(usize, &'static str)> {
        let states = self.rows.iter().map(|row| row.claim.standing(self.cx.now)).sorted().dedup_with_count();
        let lacks = [
            (self.those(|row| row.is_open_case() && row.has_ledger == Some(false)).len(), "With no ledger"),
            (self.those(|row| row.is_open_case() && row.claim.documents.is_empty()).len(), "With no document"),
            (self.those(|row| !row.causes.is_empty()).len(), "With findings"),
        ];
        states.chain(lacks).filter(|(count, _)| *count > 0).collect()
    }

    /// An officer must see what they attest.
    fn is_list_open(&self) -> bool {
        self.rows.len() <= SHORT_LIST || (self.may_attest() && !self.unattested().is_empty())
    }

    fn may(&self, permission: Permission) -> bool {
        self.rows.iter().all(|row| self.cx.actor.may(row.claim.kind.needs(permission)))
    }

    fn may_submit(&self) -> bool {
        self.may(Permission::Submit)
    }

    fn may_attest(&self) -> bool {
        self.may(Permission::Attest)
    }

    fn has_cases(&self) -> bool {
        self.rows.iter().any(Row::is_case)
    }

    fn is_done(&self, row: &Row) -> Option<bool> {
        self.outcomes.iter().find(|it| it.claim == row.reference()).map(|it| it.done)
    }

    fn clean(&self) -> Vec<&Row> {
        self.those(|row| {
            let is_settled = row.claim.is_complete() && row.claim.unanswered().next().is_none();
            row.is_open_case() && is_settled && row.has_ledger == Some(true) && row.causes.is_empty()
        })
    }

    /// The clean ones whose ledger has no document behind it.
    fn bare(&self) -> Vec<&Row> {
        self.clean().into_iter().filter(|row| row.claim.has_bare_ledger()).collect()
    }

    fn with_findings(&self) -> Vec<&Row> {
        self.those(|row| row.is_open_case() && !row.causes.is_empty())
    }

    fn asked(&self) -> Vec<&Row> {
        self.those(|row| row.claim.unanswered().any(|it| row.claim.takes_evidence(Some(it), self.cx.now)))
    }

    fn unattested(&self) -> Vec<&Row> {
        self.those(|row| row.claim.attestation.is_none() && row.claim.takes_evidence(None, self.cx.now))
    }

    /// Each kind has its own words, and so may a day. Each wording comes with the claims that it is made for.
    fn declarations(&self) -> Vec<(String, String)> {
        let rows = self.unattested();
        let made_for = |words: &String| name(&rows.iter().copied().filter(|it| it.declaration == *words).collect_vec());
        rows.iter().map(|row| &row.declaration).unique().map(|words| (made_for(words), words.clone())).collect()
    }
}

/// Whether it has a ledger, and its findings.
fn review(tx: &mut Tx, claim: &AnyClaim) -> Result<(Option<bool>, Vec<Sighting>)> {
    Ok(match claim.kind {
        ClaimKind::Case => {
            let case = exceptional::get(tx, CaseId(claim.number))?;
            let review = exceptional::findings::review(tx, &case)?;
            (Some(review.has_ledger), review.findings.iter().map(|it| Sighting::new(case.day, it).on(&case)).collect())
        }
        ClaimKind::Dispute => {
            let dispute = disputes::get(tx, claim.number)?;
            let review = disputes::review::review(tx, &dispute)?;
            let has_ledger = review.days.iter().any(|it| it.ledger.is_some());
            (Some(has_ledger), review.findings.iter().map(|it| Sighting::from(it).on(&dispute)).collect())
        }
        ClaimKind::Filing | ClaimKind::RmrFiling => (None, Vec::new()),
    })
}

pub fn show(tx: &mut Tx, cx: &Context) -> Html {
    let (selection, rulebook) = (Selection::read(tx, cx)?, tx.rulebook()?);
    let reviews = selection.claims.iter().map(|claim| review(tx, claim)).collect::<Result<Vec<_>>>()?;
    let (ledgers, sightings): (Vec<_>, Vec<_>) = reviews.into_iter().unzip();
    let (causes, query): (Vec<Cause>, _) = (causes::group(sightings.into_iter().flatten()), selection.query());
    let rows = selection.claims.into_iter().zip(ledgers).map(|(claim, has_ledger)| {
        let statement = claim.statement(&rulebook);
        Row {
            prices: attestation::by_price(&claim.day, &statement.prices),
            declaration: statement.declaration,
            has_ledger,
            causes: causes.iter().filter(|it| it.touches(reference(&claim))).map(|it| it.label).unique().collect(),
            claim,
        }
    });
    let (rows, outcomes) = (rows.collect(), outcomes(tx, cx)?);
    cx.render(Show {
        cx,
        rows,
        query,
        more: selection.more,
        findings: causes.into(),
        refusals: Reasons::of_refusals(&outcomes),
        outcomes,
        validators: if cx.may_validate() && !cx.in_house { users::validators(tx)? } else { Vec::new() },
    })
}
