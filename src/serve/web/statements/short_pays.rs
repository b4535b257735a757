//! Invoices that were not paid in full.

use askama::Template;

use super::short_pay_form::{creditors, loads};
use crate::{
    platform::{error::Result, gather::gather},
    rules::settlement::short_pay::{LateReceipt, LoadCharge, ShortInvoice},
    serve::web::frame::{Context, Done, Html},
    storage::db::Page,
    values::Labelled,
    workflow::{
        action::Tx,
        settlement::{shares::ShortPayShares, short_pays},
    },
};

const PAGE_SIZE: u16 = 50;

#[derive(Template)]
#[template(path = "statements/short_pays.html")]
struct List<'a> {
    cx: &'a Context,
    short_pays: Page<ShortPayShares>,
}

#[derive(Template)]
#[template(path = "statements/short_pay.html")]
struct Show<'a> {
    cx: &'a Context,
    it: ShortPayShares,
}

impl Show<'_> {
    fn may_act(&self) -> bool {
        self.cx.may_maintain() && !self.it.is_withdrawn
    }

    fn is_unrecovered(&self) -> bool {
        self.it.totals.as_ref().is_some_and(|it| !it.unrecovered.is_zero())
    }

    fn is_short(&self) -> bool {
        !self.it.short.is_zero() || self.it.totals.as_ref().is_some_and(|it| !it.fees_short.is_zero())
    }
}

pub fn list(tx: &mut Tx, cx: &Context) -> Html {
    cx.render(List { cx, short_pays: short_pays::newest(tx, cx.query.optional("cursor")?, PAGE_SIZE)? })
}

pub fn show(tx: &mut Tx, cx: &Context) -> Html {
    cx.render(Show { cx, it: short_pays::get(tx, cx.param("id")?)? })
}

fn done(id: i64, message: &str) -> Done {
    Done::new(format!("/short-pays/{id}"), message)
}

pub fn enter(tx: &mut Tx, Context { form, .. }: &Context) -> Result<Done> {
    let invoice = gather!(ShortInvoice {
        day: form.typed("day"),
        received: form.typed("received"),
        fees: form.typed("fees"),
        creditors: creditors(form),
        reference: form.optional("reference"),
    })?;
    Ok(done(short_pays::enter(tx, &invoice)?, "The money received has been shared out."))
}

pub fn recover(tx: &mut Tx, cx @ Context { form, .. }: &Context) -> Result<Done> {
    let id = cx.param("id")?;
    let receipt = gather!(LateReceipt {
        day: form.typed("day"),
        amount: form.typed("amount"),
        reference: form.optional("reference")
    })?;
    short_pays::recover(tx, id, receipt).map(|()| done(id, "The recovery has been shared out."))
}

pub fn charge_load(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let id = cx.param("id")?;
    let charge = gather!(LoadCharge { day: cx.form.typed("charged_on"), loads: loads(&cx.form) })?;
    short_pays::charge_load(tx, id, charge).map_err(|error| error.moved("day", "charged_on"))?;
    Ok(done(id, "What was short has been charged to load."))
}

pub fn take_back(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let id = cx.param("id")?;
    short_pays::take_back(tx, id, cx.form.required("number")?).map(|()| done(id, "That has been taken back."))
}
