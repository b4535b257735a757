//! A dispute's page.

use askama::Template;
use rust_decimal::Decimal;

use crate::{
    rules::{
        claims::Claim,
        disputes::{
            Dispute, DisputeRecord,
            filing::{Ground, NominationException, ProofKind},
            findings::Review,
            outcome::{DisputeEnd, Resolution},
        },
    },
    serve::web::{
        claims::{findings::Findings, panels::Panels},
        frame::{Context, Html},
    },
    values::{Instant, Labelled},
    workflow::{
        action::Tx,
        disputes::{self, review},
    },
};

#[derive(Template)]
#[template(path = "disputes/show.html")]
struct One<'a> {
    cx: &'a Context,
    claim: &'a Dispute,
    record: &'a DisputeRecord,
    review: Review,
    declaration: String,
    panels: Panels<'a>,
}

impl One<'_> {
    fn may_edit(&self) -> bool {
        self.cx.may_submit() && self.record.is_under_review()
    }

    fn may_withdraw(&self) -> bool {
        let is_running = matches!(self.record.end(), None | Some(DisputeEnd::Adr));
        self.cx.may_submit() && is_running && self.record.in_guarantee(self.cx.now).is_zero()
    }

    fn may_reopen(&self) -> bool {
        self.cx.may_validate() && !self.record.is_under_review() && self.record.end() != Some(DisputeEnd::Withdrawn)
    }

    fn adr_due(&self) -> Option<Instant> {
        self.record.adr_due().filter(|&due| self.cx.may_submit() && self.cx.now <= due)
    }

    fn is_revised(&self) -> bool {
        self.review.days.iter().any(|it| it.revised)
    }

    fn asks_of_nomination(&self) -> bool {
        self.is_revised() && self.record.filing.ground == Ground::Gas
    }

    /// The most that can be granted.
    fn grantable(&self) -> Option<Decimal> {
        self.review.ceiling().map(|ceiling| ceiling.min(self.record.filing.amount.get()))
    }

    /// As it was sent in a refused form, or else as it is stored.
    fn is_ticked(&self, name: &str, stored: &bool) -> bool {
        if self.cx.refused("/proof") { self.cx.is_ticked(name, "yes") } else { *stored }
    }

    fn text(value: &Option<impl ToString>) -> String {
        value.as_ref().map(ToString::to_string).unwrap_or_default()
    }
}

pub fn show(tx: &mut Tx, cx: &Context) -> Html {
    let claim = disputes::get(tx, cx.param("id")?)?;
    cx.render(One {
        cx,
        review: review::review(tx, &claim)?,
        declaration: claim.statement(&*tx.rulebook()?).declaration,
        panels: Panels::new(tx, cx, &claim)?,
        record: &claim.record,
        claim: &claim,
    })
}
