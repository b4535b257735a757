//! Filing verifiable costs, and ERCOT's review of them: Protocol 5.6.1.

use serde::Deserialize;
use serde_json::json;
use utoipa::ToSchema;

use super::{approved, duties, filers};
use crate::{
    platform::error::{At, Error, Result},
    rules::{
        accounts::access::Permission,
        claims::{Docket, State},
        costs::{
            approved::CostSet,
            filed::{CostFiling, FilingRecord, Review},
            filing::{Filing, FilingState, PpaCap},
        },
        mail::{Topic, quoted},
        market::terms::SettlementTerms,
        rulebook::standard_om::Starts,
    },
    storage::{
        claims::dockets::{self, Stored},
        costs::{
            approved::{Basis, sets},
            filings::{self, Filter},
        },
        db::Page,
        market::{facts, inputs, representations},
    },
    values::{Day, Dollars, Prose, QseCode, ResourceName, to_cents},
    workflow::{
        action::Tx,
        claims::{self, Target, assign},
        mail::mailroom,
    },
};

pub fn list(tx: &mut Tx, filter: Filter, before: Option<i64>, size: u16) -> Result<Page<CostFiling>> {
    let scope = if tx.actor.entity().is_some() { None } else { tx.actor.scope()?.cloned() };
    let entity = (!tx.actor.may(Permission::Oversee)).then(|| tx.actor.entity());
    let filter = Filter { qse: scope.or(filter.qse), entity, ..filter };
    filings::list(tx.db, &filter, before, size)
}

pub fn file(tx: &mut Tx, name: &ResourceName, filing: Filing) -> Result<CostFiling> {
    let (qse, entity) = (&filers::authorise(tx, name)?, tx.actor.entity());
    if entity.is_some() && filing.ppa.is_some() {
        return Err(Error::invalid("ppa", "under Protocol 5.6.1(1), only the QSE can file costs that rest on a PPA"));
    }
    if filings::pending(tx.db, qse, name)?.is_some() {
        return Err(Error::conflict(
            "filing_pending",
            format!("A filing for {name} awaits review. ERCOT must approve or return it first."),
        ));
    }
    let om = filing.om_on(&*tx.rulebook()?, filing.effective_on).at("om")?;
    filing.costs(om).check()?;
    filing.check_seasons().at("seasons")?;
    filing.ppa.iter().try_for_each(|ppa| ppa.check(filing.effective_on.max(tx.now.day()))).at("ppa")?;
    check_election(tx, qse, name, &filing)?;

    let id = filings::free_id(tx.db)?;
    let filed = CostFiling {
        entity,
        docket: Docket::new(
            dockets::free_key(tx.db)?,
            CostFiling::KIND,
            id,
            qse.clone(),
            name.clone(),
            filing.effective_on,
        ),
        record: FilingRecord {
            state: FilingState::Filed,
            filed_by: tx.actor.name().to_owned(),
            filed_at: tx.now,
            filing,
            review: None,
            send_by: if tx.app.is_in_house() { duties::first_due(tx, name)? } else { None },
        },
    };
    filings::add(tx.db, &filed)?;
    let (summary, record) = (
        format!("{} verifiable costs of {name}, filing {id}", tx.app.words("Filed", "Prepared")),
        filed.record.clone(),
    );
    let filed = claims::enter(tx, filed, "costs.filed", summary, record)?;
    duties::answer(tx, name)?;
    if filed.is_in_house() {
        return Ok(filed);
    }
    assign::tell_validator(tx, &filed, Topic::Costs, "it awaits review.")?;
    mailroom::tell_owner(tx, &filed, Topic::Filed, "received, and awaiting review.").map(|()| filed)
}

/// Paragraphs (6) and (7): no standard O&M once actual O&M is approved, and one choice for a whole train.
fn check_election(tx: &mut Tx, qse: &QseCode, name: &ResourceName, filing: &Filing) -> Result<()> {
    let (standard, siblings) = (filing.standard_category().is_some(), inputs::siblings(tx.db, name, tx.now.day())?);
    for resource in siblings.iter().chain([name]) {
        if standard && sets(tx.db, resource)?.0.iter().any(|set| set.standard_category.is_none()) {
            return Err(Error::conflict(
                "actual_om_approved",
                format!("{resource} has approved actual O&M, so standard O&M cannot be elected."),
            ));
        }
        if filings::pending(tx.db, qse, resource)?
            .is_some_and(|other| other.record.filing.standard_category().is_some() != standard)
        {
            return Err(unlike(resource));
        }
    }
    Ok(())
}

/// Paragraph (7), by what each configuration has filed or else has approved.
pub fn check_train(tx: &mut Tx, name: &ResourceName) -> Result<()> {
    let Some(own) = has_standard_om(tx, name)? else { return Ok(()) };
    for sibling in inputs::siblings(tx.db, name, tx.now.day())? {
        if has_standard_om(tx, &sibling)? == Some(!own) {
            return Err(unlike(&sibling));
        }
    }
    Ok(())
}

fn has_standard_om(tx: &mut Tx, name: &ResourceName) -> Result<Option<bool>> {
    let keeper = representations::of(tx.db, name)?.keeper_on(tx.now.day()).cloned();
    let waiting = keeper
        .map_or(Ok(None), |qse| filings::pending(tx.db, &qse, name))?
        .map(|it| it.record.filing.standard_category());
    let approved = sets(tx.db, name)?.0.pop().map(|set| set.standard_category);
    Ok(waiting.or(approved).map(|category| category.is_some()))
}

fn unlike(sibling: &ResourceName) -> Error {
    Error::conflict(
        "train_not_alike",
        format!("All configurations of a train have standard O&M, or none does. {sibling} differs."),
    )
}

#[derive(Debug, Deserialize, ToSchema)]
pub struct Approval {
    pub reason: Prose,
    /// Left out, the day that the QSE asked for, or today if that has passed.
    pub effective_on: Option<Day>,
    /// For a PPA: the comparable Resource with the highest approved costs.
    pub reference_resource: Option<ResourceName>,
    /// For a PPA without such a Resource: a generic startup cap in $, in place of its category's.
    pub generic_startup_cap: Option<Dollars>,
}

pub fn approve(tx: &mut Tx, target: Target, approval: Approval) -> Result<CostFiling> {
    let filed: CostFiling = assign::take_to_decide(tx, target)?;
    let (id, name, filing) = (filed.number, &filed.resource, &filed.record.filing);
    let effective_on = approval.effective_on.unwrap_or(filing.effective_on.max(tx.now.day()));
    if filed.documents.is_empty() {
        return Err(Error::conflict("evidence_missing", "No costs can be approved without documents."));
    }
    // Costs may have been entered since it was filed.
    check_election(tx, &filed.qse, name, filing)?;
    check_train(tx, name)?;
    // Paragraph (2): an older approval must not take over again on its own first day.
    let last = sets(tx.db, name)?.0.pop().map(|set| set.effective_on);
    if let Some(day) = last.filter(|&day| effective_on < day) {
        return Err(Error::invalid(
            "effective_on",
            format!("costs that were approved earlier apply from {day}; choose that day or a later one"),
        ));
    }
    let mut om = filing.om_on(&*tx.rulebook()?, effective_on).at("effective_on")?;
    if let Some(ppa) = &filing.ppa {
        ppa.check(effective_on).at("effective_on")?;
        om = ppa_cap(tx, name, &approval, effective_on)?.apply(om);
    }
    approved::adopt(
        tx,
        name,
        effective_on,
        &filing.costs(om),
        Basis { qse: filed.qse.clone(), filing_id: Some(id), standard_category: filing.standard_category() },
    )?;
    if let Some(reference) = &approval.reference_resource {
        // It may be a rival's, so it stays out of the filing's history.
        let summary = format!("Capped filing {id} by the costs of {reference}");
        tx.record("costs.filing_capped", None, summary, json!({ "filing": id, "reference": reference }))?;
    }
    if filed.entity.is_some() {
        let news = format!("{name}: the costs that its Resource Entity filed are approved, effective {effective_on}.");
        mailroom::tell_qse(tx, &filed.qse, Topic::Costs, &news, &format!("/resources/{name}"))?;
    }
    let review = Review { effective_on: Some(effective_on), om: Some(om), ..review(tx, approval.reason) };
    keep_review(tx, &filed, FilingState::Approved, review, &format!("approved, effective {effective_on}."))?;
    claims::conclude(
        tx,
        &filed,
        "costs.filing_approved",
        format!("Approved filing {id} of {name}"),
        json!({ "om": om }),
    )
}

/// What caps the O&M of a start under a PPA, Protocol 5.6.1(8)(e). `None` until the Resource has a category.
pub fn generic_startup_cap(tx: &mut Tx, name: &ResourceName, day: Day) -> Result<Option<Dollars>> {
    let (terms, rulebook) =
        (facts::in_force::<SettlementTerms>(tx.db, Some(name).into(), day)?.remove(name), tx.rulebook()?);
    Ok(terms.and_then(|(_, terms)| to_cents(terms.generic_start(&rulebook, day)).try_into().ok()))
}

fn ppa_cap(tx: &mut Tx, name: &ResourceName, approval: &Approval, day: Day) -> Result<PpaCap> {
    let generic = approval.generic_startup_cap.or(generic_startup_cap(tx, name, day)?).map(|cap| Starts {
        hot: cap,
        intermediate: cap,
        cold: cap,
    });
    let Some(reference) = &approval.reference_resource else {
        let needed = || {
            Error::invalid(
                "reference_resource",
                "a PPA is capped: name the reference Resource, or give this one its category, which has the generic startup cap",
            )
        };
        return Ok(PpaCap { startup: Some(generic.ok_or_else(needed)?), ..PpaCap::default() });
    };
    let unfit = |why| Error::invalid("reference_resource", format!("{reference} {why}"));
    let set = sets(tx.db, reference)?.on(day).cloned();
    let CostSet { costs, filing_id, .. } = set.ok_or_else(|| unfit("has no approved costs on that day"))?;
    let filed = filing_id.map(|id| dockets::load::<CostFiling>(tx.db, id)).transpose()?.flatten().map(|it| it.record);
    if filed.as_ref().is_some_and(|it| it.filing.ppa.is_some()) {
        return Err(unfit("rests on a PPA itself"));
    }
    let startup = costs.startup_om
        .map(|om| om.map(|cost| Dollars::try_from(cost.get()).unwrap_or_default()))
        .or(generic)
        .ok_or_else(|| unfit("has no approved startup costs; give the filing's Resource its category, which has the generic startup cap"))?;
    Ok(PpaCap { variable: Some(costs.variable_om), minimum_energy: costs.minimum_energy_om, startup: Some(startup) })
}

pub fn send_back(tx: &mut Tx, target: Target, reason: Prose) -> Result<CostFiling> {
    let filed: CostFiling = assign::take_to_decide(tx, target)?;
    let summary = format!("Returned filing {} of {}: {reason}", filed.number, filed.resource);
    let news = quoted("returned. The reason:", &reason);
    keep_review(tx, &filed, FilingState::Returned, review(tx, reason), &news)?;
    claims::conclude(tx, &filed, "costs.filing_returned", summary, filed.number)
}

fn review(tx: &Tx, reason: Prose) -> Review {
    Review { reviewed_by: tx.actor.name().to_owned(), reviewed_at: tx.now, reason, effective_on: None, om: None }
}

fn keep_review(tx: &mut Tx, filed: &CostFiling, state: FilingState, review: Review, news: &str) -> Result<()> {
    filings::update(tx.db, filed.number, &FilingRecord { state, review: Some(review), ..filed.record.clone() })?;
    let outcome = if state == FilingState::Approved { State::Approved } else { State::Returned };
    mailroom::tell_owner(tx, filed, Topic::of_outcome(outcome), news)
}
