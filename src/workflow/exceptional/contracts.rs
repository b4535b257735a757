//! Lodging a supply contract, and ERCOT's word on its costs: paragraph (o).

use std::collections::BTreeSet;

use itertools::Itertools;
use serde::Deserialize;
use serde_json::json;
use utoipa::ToSchema;

use crate::{
    platform::{
        error::{Error, Fault, Result},
        gather::All,
    },
    rules::{
        accounts::access::Permission,
        exceptional::{
            contract::{self, Contract, ContractFile, ContractId, IneligibleCost, Terms},
            ledger::{Purchase, PurchaseKind},
        },
        mail::Topic,
    },
    storage::{
        db::Page,
        exceptional::{contracts, ledgers::Book},
        market::holidays,
    },
    values::{Day, Line, Prose, QseCode},
    workflow::{
        action::{Tx, access},
        claims::documents::{self, Upload},
        mail::mailroom,
    },
};

const MOST_RESOURCES: usize = 200;
/// Of one QSE, that have neither ended nor been withdrawn.
const MOST_STANDING: usize = 500;
const MOST_INELIGIBLE_COSTS: usize = 50;

/// The same terms and files again change nothing. Anything else is a contract of its own, with its own notice.
pub fn lodge(tx: &mut Tx, terms: Terms, uploads: Vec<Upload>) -> Result<Contract> {
    let qse = tx.actor.qse()?;
    let uploads = uploads.into_iter().unique_by(|it| it.contents.sha256.clone()).collect_vec();
    let digests: BTreeSet<_> = uploads.iter().map(|it| &it.contents.sha256).collect();
    let is_same = |it: &Contract| {
        let respelled =
            Terms { supplier: terms.supplier.clone(), reference: terms.reference.clone(), ..it.terms.clone() };
        (it.withdrawn_at, it.terms.key(), &respelled) == (None, terms.key(), &terms)
            && digests == it.documents.iter().map(|it| &it.sha256).collect()
    };
    if let Some(earlier) = contracts::with_supplier(tx.db, qse, &terms.supplier)?.into_iter().find(is_same) {
        return get(tx, earlier.id);
    }
    let bare = Fault::refuse([Fault::when(uploads.is_empty(), "file", "attach the contract itself")]);
    (check(tx, qse, &terms), bare).all()?;
    let mut keep = |file: Upload| {
        let (name, bytes, sha256) =
            (file.name.clone(), file.contents.bytes.cast_signed(), file.contents.sha256.clone());
        documents::add(tx, file).map(|id| ContractFile { id, name, bytes, sha256 })
    };
    let documents = uploads.into_iter().map(&mut keep).try_collect()?;
    let notice_days = terms.notice_days(&*tx.rulebook()?, tx.now.day());
    let contract = Contract {
        id: contracts::free_id(tx.db)?,
        qse: qse.clone(),
        terms,
        documents,
        lodged_at: tx.now,
        lodged_by: tx.actor.name().to_owned(),
        notice_days,
        usable_from: contract::usable_from(&holidays::calendar(tx.db)?, tx.now.day(), notice_days),
        withdrawn_at: None,
        ineligible_costs: Vec::new(),
    };
    contracts::add(tx.db, &contract)?;
    tell(
        tx,
        &contract,
        &format!("it is on file, and can be used for prices submitted from {}.", contract.usable_from),
    )?;
    tx.record("contract.lodged", None, format!("Lodged contract {}, {}", contract.id, contract.name()), &contract)?;
    Ok(contract)
}

fn check(tx: &mut Tx, qse: &QseCode, terms: &Terms) -> Result<()> {
    let Terms { resources, first_day, last_day, .. } = terms;
    let (is_reversed, is_counted) = (last_day < first_day, (1..=MOST_RESOURCES).contains(&resources.len()));
    let mut faults = vec![
        Fault::when(contract::supplier_key(&terms.supplier).is_empty(), "supplier", "give the supplier's name"),
        Fault::when(is_reversed, "last_day", format!("the term cannot end before it starts, on {first_day}")),
        Fault::when(!is_counted, "resource", format!("choose 1 to {MOST_RESOURCES} Resources")),
    ];
    for name in resources.iter().filter(|_| is_counted && !is_reversed) {
        let representation = access::registered(tx, name, Permission::Submit)?.representation;
        let is_own = representation.days_of(qse).any(|days| days.start() <= last_day && first_day <= days.end());
        faults.push(Fault::when(!is_own, "resource", format!("your QSE represents {name} on no day of the term")));
    }
    Fault::refuse(faults)?;
    if contracts::standing(tx.db, qse, tx.now.day())?.len() >= MOST_STANDING {
        let message = format!("A QSE has at most {MOST_STANDING} running contracts on file. Withdraw one first.");
        return Err(Error::conflict("too_many_contracts", message));
    }
    Ok(())
}

/// The prices already submitted still rest on it.
pub fn withdraw(tx: &mut Tx, id: ContractId) -> Result<Contract> {
    let mut contract = authorise(tx, id, Permission::Submit)?;
    if contract.withdrawn_at.is_none() {
        contract.withdrawn_at = Some(tx.now);
        contracts::update(tx.db, &contract)?;
        tell(tx, &contract, &format!("{} withdrew it. No later price can rest on it.", tx.actor.name()))?;
        let summary = format!("Withdrew contract {id}, {}", contract.name());
        tx.record("contract.withdrawn", None, summary, json!({ "contract": id }))?;
    }
    get(tx, id)
}

#[derive(Deserialize, ToSchema)]
#[schema(as = IneligibleCostNaming)]
pub struct Naming {
    pub cost: Line,
    pub reason: Prose,
}

fn is_called(named: &IneligibleCost, cost: &Line) -> bool {
    named.cost.to_lowercase() == cost.to_lowercase()
}

/// In house, whoever records ERCOT's decisions records this one.
pub fn to_name_costs(tx: &Tx) -> Permission {
    if tx.app.is_in_house() { Permission::Validate } else { Permission::IssueNotices }
}

/// Naming a cost again corrects its reason, and keeps its date.
pub fn name_ineligible(tx: &mut Tx, id: ContractId, Naming { cost, reason }: Naming) -> Result<Contract> {
    let mut contract = authorise(tx, id, to_name_costs(tx))?;
    let is_full = contract.ineligible_costs.len() >= MOST_INELIGIBLE_COSTS;
    let (summary, detail) = (
        format!("Named “{cost}” ineligible in contract {id}: {reason}"),
        json!({ "contract": id, "cost": cost, "reason": reason }),
    );
    match contract.ineligible_costs.iter_mut().find(|it| is_called(it, &cost)) {
        Some(named) if named.reason == reason => return get(tx, id),
        Some(named) => named.reason = reason,
        None if is_full => {
            return Err(Error::invalid(
                "cost",
                format!("a contract has at most {MOST_INELIGIBLE_COSTS} ineligible costs"),
            ));
        }
        None => {
            let named_by = tx.actor.name().to_owned();
            contract.ineligible_costs.push(IneligibleCost { cost, reason, named_at: tx.now, named_by });
        }
    }
    contracts::update(tx.db, &contract)?;
    // The cost's name and the reason may well hold a price.
    tell(tx, &contract, "a cost in it has been named ineligible. Leave that cost out of your prices from now on.")?;
    tx.record("contract.cost_ineligible", None, summary, detail)?;
    get(tx, id)
}

/// As if it had never been named.
pub fn take_back(tx: &mut Tx, id: ContractId, cost: &Line) -> Result<Contract> {
    let mut contract = authorise(tx, id, to_name_costs(tx))?;
    if contract.ineligible_costs.extract_if(.., |it| is_called(it, cost)).count() > 0 {
        contracts::update(tx.db, &contract)?;
        tell(tx, &contract, "a cost that had been named ineligible is eligible again.")?;
        let summary = format!("Took back that “{cost}” is ineligible in contract {id}");
        tx.record("contract.cost_eligible", None, summary, json!({ "contract": id, "cost": cost }))?;
    }
    get(tx, id)
}

fn tell(tx: &mut Tx, contract: &Contract, news: &str) -> Result<()> {
    let (news, path) = (format!("Contract {}: {news}", contract.id), format!("/contracts/{}", contract.id));
    mailroom::tell_qse(tx, &contract.qse, Topic::Contract, &news, &path)
}

/// As it is stored.
fn authorise(tx: &mut Tx, id: ContractId, permission: Permission) -> Result<Contract> {
    let contract = tx.actor.see(contracts::load(tx.db, id)?)?;
    tx.actor.require(permission).map(|()| contract)
}

pub fn get(tx: &mut Tx, id: ContractId) -> Result<Contract> {
    let contract = authorise(tx, id, Permission::Read)?;
    under_rules(tx, vec![contract], None)?.pop().ok_or(Error::NotFound("contract"))
}

/// Newest first.
pub fn list(tx: &mut Tx, qse: Option<&QseCode>, before: Option<ContractId>, size: u16) -> Result<Page<Contract>> {
    let scope = tx.actor.scope()?;
    if scope.zip(qse).is_some_and(|(own, asked)| own != asked) {
        return Ok(Page::whole(Vec::new()));
    }
    let Page { items, next } = contracts::list(tx.db, scope.or(qse), before, size)?;
    Ok(Page { items: under_rules(tx, items, None)?, next })
}

/// The actor's QSE's contracts that can supply an Operating Day or a later one.
pub fn standing(tx: &mut Tx, day: Day) -> Result<Vec<Contract>> {
    let all = contracts::standing(tx.db, tx.actor.qse()?, day)?;
    under_rules(tx, all, Some(day))
}

/// The contracts that a ledger's `purchases` could refer to.
pub(super) fn of_suppliers(tx: &mut Tx, book: Book, purchases: &[Purchase]) -> Result<Vec<Contract>> {
    let suppliers = purchases.iter().filter(|it| it.kind == PurchaseKind::Contract).map(|it| &it.supplier);
    let mut all = Vec::new();
    for supplier in suppliers.unique_by(|it| contract::supplier_key(it)) {
        all.extend(contracts::with_supplier(tx.db, book.qse, supplier)?);
    }
    under_rules(tx, all, Some(book.day))
}

/// With the notice that the rulebook in force asks: for an Operating Day of the term, or else for the whole term.
fn under_rules(tx: &mut Tx, all: Vec<Contract>, day: Option<Day>) -> Result<Vec<Contract>> {
    if all.is_empty() {
        return Ok(all);
    }
    let (rulebook, calendar) = (tx.rulebook()?, holidays::calendar(tx.db)?);
    let current = |it: Contract| {
        let notice_days = match day.filter(|day| *day >= it.terms.first_day) {
            Some(day) => rulebook.contract_notice_days.on(day).value,
            None => it.terms.notice_days(&rulebook, it.lodged_at.day()),
        };
        it.with_notice(notice_days, &calendar)
    };
    Ok(all.into_iter().map(current).collect())
}
