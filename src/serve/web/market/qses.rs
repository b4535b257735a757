//! QSEs.

use askama::Template;

use crate::{
    platform::{error::Result, gather::gather},
    rules::accounts::access::Permission,
    serve::web::frame::{Context, Done, Html},
    storage::market::registry::Qse,
    workflow::{
        action::{Effect, Tx},
        market::registry,
    },
};

#[derive(Template)]
#[template(path = "market/qses.html")]
struct List<'a> {
    cx: &'a Context,
    qses: Vec<Qse>,
}

pub fn list(tx: &mut Tx, cx: &Context) -> Html {
    cx.actor.require(if cx.may_maintain() { Permission::Maintain } else { Permission::Oversee })?;
    cx.render(List { cx, qses: registry::qses(tx)? })
}

pub fn put(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let qse = gather!(Qse { code: cx.form.required("code"), name: cx.form.required("name") })?;
    let message = match registry::put_qse(tx, &qse)? {
        Effect::New => format!("{} is added.", qse.code),
        _ => format!("{} was already registered, and its name is now {}.", qse.code, qse.name),
    };
    Ok(Done::new("/qses", message))
}
