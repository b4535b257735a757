//! A validator's approval of a month's costs, whole or trimmed.

use serde::Deserialize;
use utoipa::ToSchema;

use super::filings::examine;
use crate::{
    platform::error::{Error, Result},
    rules::{
        accounts::access::Permission,
        claims::Claim,
        mail::{Topic, quoted},
        rmr::{
            RmrFiling,
            costs::{CostCategory, MOST_LINES, Totals},
            filing::{Approval, DueFor, Record},
        },
    },
    storage::{self, rmr::filings},
    values::{Cost, Labelled, Prose},
    workflow::{
        action::Tx,
        claims::{self, Target, assign},
        mail::mailroom,
        settlement::schedule,
    },
};

#[derive(Debug, Deserialize, ToSchema)]
#[schema(as = RmrApproval)]
pub struct Verdict {
    pub reason: Prose,
    /// All that is approved: a category that is not named gets nothing. Left out, all that is eligible.
    pub costs: Option<Vec<ApprovedCost>>,
}

#[derive(Debug, Deserialize, ToSchema)]
pub struct ApprovedCost {
    pub category: CostCategory,
    pub amount: Cost,
}

pub fn approve(tx: &mut Tx, target: Target, Verdict { reason, costs }: Verdict) -> Result<RmrFiling> {
    let filing: RmrFiling = assign::take_to_decide(tx, target)?;
    let Some(completed_at) = filing.completed_at() else {
        let message = format!("Nothing can be approved without {}.", filing.lacks().unwrap_or_default());
        return Err(Error::conflict("evidence_missing", message));
    };
    if completed_at > filing.due_for(DueFor::TrueUp) {
        let message = "These costs were complete too late for the True-Up. They count only if a deviation is granted.";
        return Err(Error::conflict("filed_too_late", message));
    }
    let eligible = examine(tx, &filing)?.eligible;
    let costs = costs.map_or(Ok(eligible.clone()), |costs| trimmed(&costs, &eligible))?;
    let approval = Approval {
        edition: filing.record.editions.len(),
        completed_at,
        costs,
        reason,
        approved_by: tx.actor.name().to_owned(),
        approved_at: tx.now,
    };
    let is_whole = approval.costs == Totals::of_lines(filing.costs());
    let (outcome, topic) = if is_whole { ("in full", Topic::Approval) } else { ("in part", Topic::PartApproval) };
    let mut record = Record { decided: true, ..filing.record.clone() };
    record.approvals.push(approval.clone());
    filings::update(tx.db, filing.number, &record)?;
    for day in storage::rmr::agreements(tx.db, &filing.resource)?.days_in(filing.month()) {
        schedule::expect_grant(tx, day)?;
    }
    let news = quoted(
        &format!("the costs are approved {outcome}. The amounts are on its page. The reason:"),
        &approval.reason,
    );
    mailroom::tell_owner(tx, &filing, topic, &news)?;
    let summary = format!("Approved edition {} {outcome}", approval.edition);
    claims::conclude(tx, &filing, "rmr.costs_approved", summary, approval)
}

fn trimmed(costs: &[ApprovedCost], eligible: &Totals) -> Result<Totals> {
    if costs.len() > MOST_LINES {
        return Err(Error::invalid("costs", format!("give {MOST_LINES} lines at most")));
    }
    let totals: Totals = costs.iter().map(|it| (it.category, it.amount)).collect();
    if let Some((category, amount)) = totals.each().find(|(category, amount)| *amount > eligible.of(*category)) {
        let (name, most) = (category.label().to_lowercase(), eligible.of(category));
        return Err(Error::invalid(
            "costs",
            format!("${amount} of {name} is more than the ${most} that is filed and eligible"),
        ));
    }
    Ok(totals)
}

/// To correct an approval. It stands until the next.
pub fn reopen(tx: &mut Tx, target: Target, reason: &Prose) -> Result<RmrFiling> {
    let filing: RmrFiling = claims::authorise(tx, target, Permission::Validate)?;
    if filing.record.void {
        return Err(filing.refusal());
    } else if !filing.record.decided {
        return Err(Error::conflict("filing_open", "This filing is already open."));
    }
    filings::update(tx.db, filing.number, &Record { decided: false, ..filing.record.clone() })?;
    let news = tx.app.words(
        "ERCOT is reviewing it again. The approval stands until the next.",
        "it is open again. The approval stands until the next.",
    );
    mailroom::tell_owner(tx, &filing, Topic::Reopening, news)?;
    claims::conclude(tx, &filing, "rmr.filing_reopened", format!("Reopened the filing: {reason}"), reason)
}
