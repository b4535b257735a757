//! Filing verifiable costs, and ERCOT's review of them: Protocol 5.6.1.

use serde::Deserialize;
use serde_json::json;
use utoipa::ToSchema;

use super::{designations, duties};
use crate::{
    access::{Permission, Role},
    app::Tx,
    error::{At, Error, Result},
    rules::{
        Day, Dollars, Prose, ResourceName, counted,
        filing::{Filing, FilingState, PpaCap},
        standard_om::Starts,
    },
    store::{
        self, Page,
        costs::{Basis, RecordedCosts},
        documents::StoredDocument,
        filings::{self, FiledCosts, Filter, Review},
        outbox::Topic,
    },
    workflow::{
        documents::{self, Upload},
        mailroom,
        reference::{costs, registry},
    },
};

pub fn get(tx: &mut Tx, id: i64) -> Result<FiledCosts> {
    tx.actor.see(filings::load(tx.db, id)?)
}

pub fn list(tx: &mut Tx, filter: Filter, before: Option<i64>, size: u16) -> Result<Page<FiledCosts>> {
    filings::list(tx.db, &Filter { qse: tx.actor.scope()?.cloned().or(filter.qse), ..filter }, before, size)
}

pub fn documents(tx: &mut Tx, filed: &FiledCosts) -> Result<Vec<StoredDocument>> {
    filed.documents.iter().map(|id| tx.actor.see(store::documents::load(tx.db, *id)?)).collect()
}

pub fn file(tx: &mut Tx, name: &ResourceName, filing: Filing) -> Result<FiledCosts> {
    let qse = registry::resource(tx, name, Permission::Submit)?.registration.qse;
    if filings::pending(tx.db, name)?.is_some() {
        return Err(Error::conflict(
            "filing_pending",
            format!("A filing for {name} awaits review. ERCOT must approve or return it first."),
        ));
    }
    let om = filing.om_on(&*tx.rulebook()?, filing.effective_on).at("om")?;
    filing.costs(om.variable).check().at("gas_percent")?;
    filing.ppa.iter().try_for_each(|ppa| ppa.check(filing.effective_on.max(tx.now.day()))).at("ppa")?;
    check_election(tx, name, &filing)?;

    let (id, filed_by) = (filings::free_id(tx.db)?, tx.actor.name().to_owned());
    let filed = FiledCosts {
        id,
        qse,
        resource: name.clone(),
        state: FilingState::Filed,
        filed_by,
        filed_at: tx.now,
        filing,
        documents: Vec::new(),
        review: None,
    };
    filings::add(tx.db, &filed)?;
    duties::answer(tx, name)?;
    tx.record("costs.filed", None, format!("Filed verifiable costs of {name}, filing {id}"), &filed)?;
    let (news, path) = (format!("Filing {id} of {name} awaits review."), format!("/filings/{id}"));
    mailroom::tell_role(tx, Role::Validator, Topic::Costs, &news, &path)?;
    tell(tx, &filed, "received, and awaiting review.").map(|()| filed)
}

/// Paragraphs (6) and (7): no standard O&M once actual O&M is approved, and one choice for a whole train.
fn check_election(tx: &mut Tx, name: &ResourceName, filing: &Filing) -> Result<()> {
    let (standard, siblings) = (filing.standard_category().is_some(), designations::siblings(tx, name)?);
    for resource in siblings.iter().chain([name]) {
        if standard
            && store::costs::verifiable_costs(tx.db, Some(resource))?.iter().any(|set| set.standard_category.is_none())
        {
            return Err(Error::conflict(
                "actual_om_approved",
                format!("{resource} has approved actual O&M, so standard O&M cannot be elected."),
            ));
        }
        if filings::pending(tx.db, resource)?
            .is_some_and(|other| other.filing.standard_category().is_some() != standard)
        {
            return Err(unlike(resource));
        }
    }
    Ok(())
}

/// Paragraph (7), by what each configuration has filed or else has approved.
pub(super) fn check_train(tx: &mut Tx, name: &ResourceName) -> Result<()> {
    let Some(own) = has_standard_om(tx, name)? else { return Ok(()) };
    for sibling in designations::siblings(tx, name)? {
        if has_standard_om(tx, &sibling)? == Some(!own) {
            return Err(unlike(&sibling));
        }
    }
    Ok(())
}

fn has_standard_om(tx: &mut Tx, name: &ResourceName) -> Result<Option<bool>> {
    let waiting = filings::pending(tx.db, name)?.map(|it| it.filing.standard_category());
    let approved = store::costs::verifiable_costs(tx.db, Some(name))?.pop().map(|set| set.standard_category);
    Ok(waiting.or(approved).map(|category| category.is_some()))
}

fn unlike(sibling: &ResourceName) -> Error {
    Error::conflict(
        "train_not_alike",
        format!("All configurations of a train have standard O&M, or none does. {sibling} differs."),
    )
}

fn pending(tx: &mut Tx, id: i64, permission: Permission) -> Result<FiledCosts> {
    let filed = get(tx, id)?;
    tx.actor.require(permission)?;
    (filed.state == FilingState::Filed)
        .then_some(filed)
        .ok_or_else(|| Error::conflict("filing_reviewed", "This filing has been reviewed."))
}

pub fn add_documents(tx: &mut Tx, id: i64, uploads: Vec<Upload>) -> Result<FiledCosts> {
    let mut filed = pending(tx, id, Permission::Submit)?;
    if uploads.is_empty() {
        return Err(Error::invalid("file", "choose at least one file"));
    }
    let summary = format!("Added {} to filing {id}", counted(uploads.len(), "document"));
    let digests: Vec<_> = uploads.iter().map(|it| it.contents.sha256.clone()).collect();
    for upload in uploads {
        filed.documents.push(documents::add(tx, upload)?);
    }
    filings::update(tx.db, &filed)?;
    tx.record("costs.documented", None, summary, json!({ "filing": id, "sha256": digests })).map(|()| filed)
}

#[derive(Debug, Deserialize, ToSchema)]
pub struct Approval {
    pub reason: Prose,
    /// Left out, the day that the QSE asked for, or today if that has passed.
    pub effective_on: Option<Day>,
    /// For a PPA: the comparable Resource with the highest approved costs.
    pub reference_resource: Option<ResourceName>,
    /// For a PPA without such a Resource: its category's generic startup cap, in $.
    pub generic_startup_cap: Option<Dollars>,
}

pub fn approve(tx: &mut Tx, id: i64, approval: Approval) -> Result<FiledCosts> {
    let filed = pending(tx, id, Permission::Validate)?;
    let (name, filing) = (&filed.resource, &filed.filing);
    let effective_on = approval.effective_on.unwrap_or(filing.effective_on.max(tx.now.day()));
    if filed.documents.is_empty() {
        return Err(Error::conflict("evidence_missing", "No costs can be approved without documents."));
    }
    // Costs may have been entered since it was filed.
    check_election(tx, name, filing)?;
    check_train(tx, name)?;
    // Paragraph (2): an older approval must not take over again on its own first day.
    let last = store::costs::verifiable_costs(tx.db, Some(name))?.pop().map(|set| set.effective_on);
    if let Some(day) = last.filter(|&day| effective_on < day) {
        return Err(Error::invalid(
            "effective_on",
            format!("costs that were approved earlier apply from {day}; choose that day or a later one"),
        ));
    }
    let mut om = filing.om_on(&*tx.rulebook()?, effective_on).at("effective_on")?;
    if let Some(ppa) = &filing.ppa {
        ppa.check(effective_on).at("effective_on")?;
        om = ppa_cap(tx, &approval, effective_on)?.apply(om);
    }
    costs::adopt(
        tx,
        name,
        effective_on,
        &filing.costs(om.variable),
        Basis { filing_id: Some(id), standard_category: filing.standard_category() },
    )?;
    // The reference Resource may be a rival's, so only the audit trail names it.
    tx.record(
        "costs.filing_approved",
        None,
        format!("Approved filing {id} of {name}"),
        json!({ "om": om, "reference": approval.reference_resource }),
    )?;
    let review = Review { effective_on: Some(effective_on), om: Some(om), ..review(tx, approval.reason) };
    conclude(
        tx,
        FiledCosts { state: FilingState::Approved, review: Some(review), ..filed },
        &format!("approved, effective {effective_on}."),
    )
}

fn ppa_cap(tx: &mut Tx, approval: &Approval, day: Day) -> Result<PpaCap> {
    let generic = approval.generic_startup_cap.map(|cap| Starts { hot: cap, intermediate: cap, cold: cap });
    let Some(reference) = &approval.reference_resource else {
        let needed = || {
            Error::invalid(
                "reference_resource",
                "a PPA is capped: name the reference Resource, or give the generic startup cap",
            )
        };
        return Ok(PpaCap { startup: Some(generic.ok_or_else(needed)?), ..PpaCap::default() });
    };
    let unfit = |why| Error::invalid("reference_resource", format!("{reference} {why}"));
    let set = store::costs::verifiable_costs(tx.db, Some(reference))?.into_iter().rfind(|set| set.effective_on <= day);
    let RecordedCosts { costs, filing_id, .. } = set.ok_or_else(|| unfit("has no approved costs on that day"))?;
    let filed = filing_id.map(|id| filings::load(tx.db, id)).transpose()?.flatten();
    if filed.as_ref().is_some_and(|it| it.filing.ppa.is_some()) {
        return Err(unfit("rests on a PPA itself"));
    }
    let om = filed.and_then(|it| it.review?.om);
    let startup = om
        .map(|om| om.startup)
        .or(generic)
        .ok_or_else(|| unfit("has no approved startup costs; give the generic startup cap too"))?;
    Ok(PpaCap {
        variable: Some(costs.0.variable_om),
        minimum_energy: om.map(|om| om.minimum_energy),
        startup: Some(startup),
    })
}

pub fn send_back(tx: &mut Tx, id: i64, reason: Prose) -> Result<FiledCosts> {
    let filed = pending(tx, id, Permission::Validate)?;
    tx.record("costs.filing_returned", None, format!("Returned filing {id} of {}: {reason}", filed.resource), id)?;
    let review = Some(review(tx, reason));
    conclude(tx, FiledCosts { state: FilingState::Returned, review, ..filed }, "returned. The reason is on its page.")
}

fn review(tx: &Tx, reason: Prose) -> Review {
    Review { reviewed_by: tx.actor.name().to_owned(), reviewed_at: tx.now, reason, effective_on: None, om: None }
}

fn conclude(tx: &mut Tx, filed: FiledCosts, news: &str) -> Result<FiledCosts> {
    filings::update(tx.db, &filed)?;
    tell(tx, &filed, news).map(|()| filed)
}

fn tell(tx: &mut Tx, filed: &FiledCosts, news: &str) -> Result<()> {
    mailroom::tell_qse(
        tx,
        &filed.qse,
        Topic::Costs,
        &format!("Filing {} of {}: {news}", filed.id, filed.resource),
        &format!("/filings/{}", filed.id),
    )
}
