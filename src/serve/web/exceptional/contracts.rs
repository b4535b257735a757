//! Supply contracts on file.

use actix_web::web::ServiceConfig;
use askama::{Template, filters::HtmlSafe};
use itertools::Itertools;

use crate::{
    platform::{error::Result, gather::gather},
    rules::{accounts::access::Permission, exceptional::contract::Contract},
    serve::{
        api::exceptional::contracts::read_form,
        http::parts::Parts,
        web::frame::{Context, Done, Html, action, page, upload},
    },
    storage::db::Page,
    values::{Day, ResourceName},
    workflow::{
        action::{Tx, access},
        exceptional::contracts::{self, Naming},
    },
};

pub fn routes(config: &mut ServiceConfig) {
    config
        .route("/contracts", page(list))
        .route("/contracts", upload(lodge, list))
        .route("/contracts/{id}", page(show))
        .route("/contracts/{id}/withdraw", action(withdraw, show))
        .route("/contracts/{id}/ineligible", action(name_ineligible, show))
        .route("/contracts/{id}/eligible", action(take_back, show));
}

/// Contracts, each with the day from which it can be used.
#[derive(Template)]
#[template(path = "exceptional/contract_table.html")]
pub struct Table<'a> {
    cx: &'a Context,
    contracts: &'a [Contract],
}

impl HtmlSafe for Table<'_> {}

pub fn table<'a>(cx: &'a Context, contracts: &'a [Contract]) -> Table<'a> {
    Table { cx, contracts }
}

/// A class for the stylesheet, and words.
fn standing(contract: &Contract, today: Day) -> (&'static str, &'static str) {
    match () {
        () if contract.withdrawn_at.is_some() => ("", "Withdrawn"),
        () if contract.terms.last_day < today => ("", "Ended"),
        () if today < contract.usable_from => ("warn", "Not yet usable"),
        () => ("good", "On file"),
    }
}

#[derive(Template)]
#[template(path = "exceptional/contracts.html")]
struct List<'a> {
    cx: &'a Context,
    page: Page<Contract>,
    fleet: Vec<ResourceName>,
    takes_contracts: bool,
    notice_days: u8,
}

fn list(tx: &mut Tx, cx: &Context) -> Html {
    let page = contracts::list(tx, cx.query.optional("qse")?.as_ref(), cx.query.optional("cursor")?, 50)?;
    let fleet = if cx.may_submit() { access::resources(tx)? } else { Vec::new() };
    let (rulebook, today) = (tx.rulebook()?, cx.now.day());
    cx.render(List {
        cx,
        page,
        fleet: fleet.into_iter().map(|it| it.name).collect(),
        takes_contracts: rulebook.contract_prices.on(today).value,
        notice_days: rulebook.contract_notice_days.on(today).value,
    })
}

#[derive(Template)]
#[template(path = "exceptional/contract.html")]
struct Show<'a> {
    cx: &'a Context,
    contract: Contract,
    may_name_costs: bool,
}

fn show(tx: &mut Tx, cx: &Context) -> Html {
    let may_name_costs = cx.actor.may(contracts::to_name_costs(tx));
    cx.render(Show { cx, contract: contracts::get(tx, cx.param("id")?)?, may_name_costs })
}

fn back_to(contract: &Contract, message: impl Into<String>) -> Done {
    Done::new(format!("/contracts/{}", contract.id), message)
}

fn lodge(tx: &mut Tx, cx: &Context, parts: Parts) -> Result<Done> {
    cx.actor.require(Permission::Submit)?;
    let (terms, uploads) = read_form(&cx.form, parts)?;
    let contract = contracts::lodge(tx, terms, uploads)?;
    let words = cx.words("It is on file, and can be used", "It is recorded. If ERCOT has it today, it can be used");
    Ok(back_to(&contract, format!("{words} for prices submitted from {}.", contract.usable_from.long())))
}

fn withdraw(tx: &mut Tx, cx: &Context) -> Result<Done> {
    Ok(back_to(&contracts::withdraw(tx, cx.param("id")?)?, "The contract is withdrawn."))
}

fn name_ineligible(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let id = contracts::get(tx, cx.param("id")?)?.id;
    cx.actor.require(contracts::to_name_costs(tx))?;
    let naming = gather!(Naming { cost: cx.form.required("cost"), reason: cx.form.required("reason") })?;
    Ok(back_to(
        &contracts::name_ineligible(tx, id, naming)?,
        cx.words("The cost is ineligible from now on, and the QSE is told.", "The cost is ineligible from now on."),
    ))
}

fn take_back(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let id = contracts::get(tx, cx.param("id")?)?.id;
    cx.actor.require(contracts::to_name_costs(tx))?;
    Ok(back_to(&contracts::take_back(tx, id, &cx.form.required("named")?)?, "The cost is eligible again."))
}
