//! Handing the filing of a Resource's costs to its Resource Entity under two affidavits, Protocol 5.6.1(1).

use std::collections::BTreeMap;

use crate::{
    platform::error::{Error, Result},
    rules::{
        accounts::access::{Permission, Role},
        costs::{
            filed::CostFiling,
            filer::{AFFIDAVIT, Affidavit, Arrangement},
        },
        mail::Topic,
    },
    storage::{
        accounts::users,
        claims::dockets,
        costs::{
            approved,
            filers::{self, UNDATED},
            filings,
        },
    },
    values::{Email, QseCode, ResourceName},
    workflow::{
        action::{Tx, access, facts},
        claims::attest::Signatory,
        mail::mailroom,
    },
};

const UNKNOWN: Error = Error::NotFound("Resource");

/// Those that the actor is a party to, or oversees.
pub fn list(tx: &mut Tx, only: Option<&ResourceName>) -> Result<BTreeMap<ResourceName, Arrangement>> {
    let mut all = filers::arrangements(tx.db, only, tx.now.day())?;
    if let Some(entity) = tx.actor.entity() {
        all.retain(|_, it| it.entity == entity);
    } else if let Some(own) = tx.actor.scope()? {
        all.retain(|_, it| it.qse == *own);
    }
    Ok(all)
}

fn own(tx: &mut Tx, name: &ResourceName) -> Result<Option<Arrangement>> {
    Ok(list(tx, Some(name))?.remove(name))
}

/// The QSE whose filing it would be, if the actor may file the Resource's costs.
pub fn authorise(tx: &mut Tx, name: &ResourceName) -> Result<QseCode> {
    let sworn = own(tx, name)?.filter(Arrangement::is_sworn);
    if tx.actor.entity().is_some() {
        return sworn.map(|it| it.qse).ok_or(UNKNOWN);
    }
    access::registered(tx, name, Permission::Submit)?;
    match sworn {
        Some(it) => Err(Error::conflict(
            "entity_files",
            format!(
                "{} files the costs of {name}, under Protocol 5.6.1(1). An officer can end that on the Resource's page.",
                it.entity_account
            ),
        )),
        None => tx.actor.qse().cloned(),
    }
}

/// The QSE's affidavit, which names the `entity`'s account, or else that Resource Entity's own.
pub fn swear(tx: &mut Tx, name: &ResourceName, entity: Option<&Email>, signatory: Signatory) -> Result<Arrangement> {
    let (account, declaration) = (tx.actor.name().to_owned(), AFFIDAVIT.to_owned());
    let affidavit = Affidavit { name: signatory.name, title: signatory.title, account, sworn_at: tx.now, declaration };
    let before = own(tx, name)?;
    let (after, news) = match (tx.actor.entity(), before) {
        (Some(_), None) => return Err(UNKNOWN),
        (Some(_), Some(sworn)) if sworn.is_sworn() => return Ok(sworn),
        (Some(_), Some(it)) => (
            Arrangement { entity_affidavit: Some(affidavit), ..it },
            "both affidavits are sworn, and the Resource Entity files its costs",
        ),
        (None, before) => {
            let proposed = propose(tx, name, entity, affidavit)?;
            if let Some(same) = before.filter(|it| it.entity == proposed.entity) {
                return Ok(same);
            }
            (
                proposed,
                "the QSE has sworn that the Resource Entity files its costs. That holds once the Resource Entity swears too",
            )
        }
    };
    check_no_ppa(tx, name, &after.qse)?;
    facts::put(tx, name, UNDATED, Some(&after), format!("{name}: {news}"))?;
    tell_both(tx, name, &after, news).map(|()| after)
}

fn propose(tx: &mut Tx, name: &ResourceName, entity: Option<&Email>, qse_affidavit: Affidavit) -> Result<Arrangement> {
    let qse = access::on_day(tx, name, tx.now.day(), Permission::Attest)?;
    access::representative(tx, name, tx.now.day())?;
    let account =
        entity.ok_or_else(|| Error::invalid("entity", "give the mail address of the Resource Entity's account"))?;
    let user = users::user_by_email(tx.db, account)?.filter(|it| it.active && it.role == Role::ResourceEntity);
    let user = user.ok_or_else(|| {
        Error::invalid("entity", "this is not the account of a Resource Entity; ask an administrator to invite it")
    })?;
    Ok(Arrangement { qse, entity: user.id, entity_account: user.email, qse_affidavit, entity_affidavit: None })
}

fn check_no_ppa(tx: &mut Tx, name: &ResourceName, qse: &QseCode) -> Result<()> {
    let sets = approved::sets(tx.db, name)?;
    let approved = sets.latest_approval().filter(|set| set.qse == *qse).and_then(|set| set.filing_id);
    let approved = dockets::load_all::<CostFiling>(tx.db, approved.as_slice())?.pop();
    if filings::pending(tx.db, qse, name)?.iter().chain(&approved).any(|it| it.record.filing.ppa.is_some()) {
        let message = format!("The costs of {name} rest on a PPA, so under Protocol 5.6.1(1) its QSE must file them.");
        return Err(Error::conflict("costs_rest_on_ppa", message));
    }
    Ok(())
}

/// Either party may. What the Resource Entity has filed stands.
pub fn end(tx: &mut Tx, name: &ResourceName) -> Result<()> {
    if tx.actor.entity().is_none() {
        access::on_day(tx, name, tx.now.day(), Permission::Attest)?;
    }
    let Some(before) = own(tx, name)? else { return tx.actor.entity().map_or(Ok(()), |_| Err(UNKNOWN)) };
    let news = "the arrangement with the Resource Entity has ended, and the QSE files its costs";
    facts::put::<Arrangement>(tx, name, UNDATED, None, format!("{name}: {news}"))?;
    tell_both(tx, name, &before, news)
}

fn tell_both(tx: &mut Tx, name: &ResourceName, it: &Arrangement, news: &str) -> Result<()> {
    let news = format!("{name}: {news}.");
    mailroom::tell_qse(tx, &it.qse, Topic::Costs, &news, &format!("/resources/{name}"))?;
    let entity = users::address_of_entity(tx.db, it.entity)?;
    mailroom::tell(tx, entity.as_slice(), Topic::Costs, &news, "/filings")
}

/// Tells the Resource Entity that files the Resource's costs, if one does.
pub fn tell_entity(tx: &mut Tx, name: &ResourceName, topic: Topic, news: &str) -> Result<()> {
    let Some(it) = filers::arrangements(tx.db, Some(name), tx.now.day())?.remove(name).filter(Arrangement::is_sworn)
    else {
        return Ok(());
    };
    let entity = users::address_of_entity(tx.db, it.entity)?;
    mailroom::tell(tx, entity.as_slice(), topic, &format!("{name}: {news}"), "/filings")
}
