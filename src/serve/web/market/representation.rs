//! Who represents a Resource: moves, corrections, retirement, and the end of a registration.

use askama::Template;

use crate::{
    platform::error::Result,
    serve::web::frame::{Context, Done, Html},
    storage::market::registry::Qse,
    values::{Day, ResourceName},
    workflow::{
        action::{Effect, Tx},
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
    let references = if cx.may_administer() { registry::references_to(tx, &name)? } else { Vec::new() };
    cx.render(Show { cx, name, tenures, qses: registry::qses(tx)?, references })
}

fn back_to(name: &ResourceName, effect: Effect, message: &str) -> Done {
    let message = if effect == Effect::Unchanged { "That was so already, and nothing has changed." } else { message };
    Done::new(format!("/resources/{name}/representation"), message)
}

pub fn put(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let name = cx.param("name")?;
    let effect = representation::put(tx, &name, cx.form.required("first_day")?, &cx.form.required("qse")?)?;
    Ok(back_to(&name, effect, "The move is saved, and both QSEs are told."))
}

pub fn correct(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let name = cx.param("name")?;
    let effect = representation::correct(tx, &name, cx.form.required("tenure")?, &cx.form.required("right_qse")?)?;
    Ok(back_to(&name, effect, "The registration is corrected, and both QSEs are told."))
}

pub fn retire(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let name = cx.param("name")?;
    let effect = representation::retire(tx, &name, cx.form.required("retired_from")?)?;
    Ok(back_to(&name, effect, "The retirement is saved, and the QSE is told."))
}

pub fn take_back(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let name = cx.param("name")?;
    let effect = representation::take_back(tx, &name, cx.form.required("day")?)?;
    Ok(back_to(&name, effect, "It is taken back."))
}

pub fn rename(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let to = cx.form.required("new_name")?;
    registry::rename(tx, &cx.param("name")?, &to).map(|()| super::resources::back_to(&to, "The Resource is renamed."))
}

pub fn remove(tx: &mut Tx, cx: &Context) -> Result<Done> {
    registry::remove(tx, &cx.param("name")?).map(|it| Done::new("/resources", format!("{} is removed.", it.name)))
}
