//! Who represents a Resource: moves, corrections, retirement, and the end of a registration.

use askama::Template;

use crate::{
    platform::{error::Result, gather::All},
    serve::web::{
        changes::review,
        frame::{Context, Done, Html},
    },
    storage::market::registry::Qse,
    values::{Day, ResourceName},
    workflow::{
        action::{Effect, Tx},
        changes::what_if::Reach,
        market::{
            registry,
            representation::{self, Tenure},
        },
    },
};

#[derive(Template)]
#[template(path = "market/representation.html")]
struct Show<'a> {
    cx: &'a Context,
    name: ResourceName,
    tenures: Vec<Tenure>,
    qses: Vec<Qse>,
    /// What keeps it from being renamed or removed.
    references: Vec<&'static str>,
}

pub fn show(tx: &mut Tx, cx: &Context) -> Html {
    let name = cx.param("name")?;
    let tenures = representation::tenures(tx, &name)?;
    let references = if cx.may_maintain() { registry::references_to(tx, &name)? } else { Vec::new() };
    cx.render(Show { cx, name, tenures, qses: registry::qses(tx)?, references })
}

/// Asks first: what the wrong QSE has been shown cannot be taken back.
fn change(
    tx: &mut Tx,
    cx: &Context,
    from: Day,
    message: &str,
    make: impl Fn(&mut Tx, &ResourceName) -> Result<Effect>,
) -> Result<Done> {
    let name = cx.param("name")?;
    let back = |message| Done::new(format!("/resources/{name}/representation"), message);
    let (effect, after) = tx.rehearse(|tx| Ok((make(tx, &name)?, representation::describe(tx, &name)?)))?;
    if effect == Effect::Unchanged {
        return Ok(back("That was so already, and nothing has changed."));
    }
    let what = format!(
        "The representation of {name} will be {after}. A QSE reads the approved costs behind the caps of its own days"
    );
    review::correct(tx, cx, what, &Reach { resource: Some(name.clone()), from }, |tx| make(tx, &name), back(message))
}

pub fn put(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let (from, qse) = (cx.form.typed("first_day"), cx.form.required("qse")).all()?;
    let message = cx.words("The move is saved, and both QSEs are told.", "The move is recorded.");
    change(tx, cx, from, message, |tx, name| representation::put(tx, name, from, &qse))
}

pub fn correct(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let (from, qse) = (cx.form.required("tenure"), cx.form.required("right_qse")).all()?;
    let message = cx.words("The registration is corrected, and both QSEs are told.", "The registration is corrected.");
    change(tx, cx, from, message, |tx, name| representation::correct(tx, name, from, &qse))
}

pub fn retire(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let from = cx.form.typed("retired_from")?;
    let message = cx.words("The retirement is saved, and the QSE is told.", "The retirement is recorded.");
    change(tx, cx, from, message, |tx, name| representation::retire(tx, name, from))
}

pub fn take_back(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let from = cx.form.required("day")?;
    change(tx, cx, from, "It is taken back.", |tx, name| representation::take_back(tx, name, from))
}

pub fn rename(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let to = cx.form.required("new_name")?;
    registry::rename(tx, &cx.param("name")?, &to).map(|()| super::resources::back_to(&to, "The Resource is renamed."))
}

pub fn remove(tx: &mut Tx, cx: &Context) -> Result<Done> {
    registry::remove(tx, &cx.param("name")?).map(|it| Done::new("/resources", format!("{} is removed.", it.name)))
}
