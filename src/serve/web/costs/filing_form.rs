//! The form on which a QSE files a Resource's costs.

use askama::Template;

use super::{
    approved,
    startup_fields::{self, Period, StartupFields},
};
use crate::{
    platform::{
        error::{At, Error, Result},
        fields::Fields,
    },
    rules::{
        costs::{
            filed::CostFiling,
            filing::{Filing, OmBasis, Ppa},
        },
        rulebook::standard_om::{Category, Election, OmCosts},
    },
    serve::{
        http::parts::Parts,
        web::{
            claims::forms::back_to,
            frame::{Context, Done, Html},
        },
    },
    values::{Labelled, ResourceName},
    workflow::{
        action::Tx,
        claims::upload,
        costs::{filers, filings},
    },
};

#[derive(Template)]
#[template(path = "costs/filing_form.html")]
struct Form<'a> {
    cx: &'a Context,
    name: ResourceName,
    startup: StartupFields<'a>,
}

pub fn form(tx: &mut Tx, cx: &Context) -> Html {
    let name = cx.param("name")?;
    filers::authorise(tx, &name)?;
    let cx = &if cx.is_entity() { cx.clone() } else { approved::starting_from_latest(tx, cx, &name)? };
    cx.render(Form { cx, name, startup: StartupFields { cx, asks_om: false } })
}

fn required<T>(given: Option<T>, field: &str) -> Result<T> {
    given.ok_or_else(|| Error::invalid(field, "this is required"))
}

fn om(form: &Fields) -> Result<OmBasis> {
    let Some(category) = form.optional("category")? else {
        return Ok(OmBasis::Actual(OmCosts {
            variable: form.required("variable_om")?,
            minimum_energy: form.required("minimum_energy_om")?,
            startup: required(Period::YEAR.row(form, "om")?, "hot_start_om")?,
        }));
    };
    let sizes = form.text("combustion_turbines").split([',', ' ']).filter(|size| !size.is_empty());
    Ok(OmBasis::Standard(Election {
        category,
        rating_mw: form.optional("rating")?,
        combustion_turbines: sizes.map(str::parse).collect::<Result<_, _>>().at("combustion_turbines")?,
        steam_turbines: form.optional("steam_turbines")?.unwrap_or(0),
    }))
}

fn ppa(cx: &Context) -> Result<Option<Ppa>> {
    let Some(signed_on) = cx.form.optional("signed_on")? else { return Ok(None) };
    Ok(Some(Ppa {
        signed_on,
        primary_term_ends_on: cx.form.required("primary_term_ends_on")?,
        between_affiliates: !cx.is_ticked("arms_length", "yes"),
        makes_three_part_offers: cx.is_ticked("three_part_offers", "yes"),
        capacity_percent: cx.form.required("capacity_percent")?,
    }))
}

pub fn file(tx: &mut Tx, cx: &Context, mut parts: Parts) -> Result<Done> {
    let (form, year) = (&cx.form, Period::YEAR.read(&cx.form)?);
    let filing = Filing {
        effective_on: form.required("effective_on")?,
        heat_rate_curve: approved::heat_rate_curve(form)?,
        fuel_adder: form.optional("fuel_adder")?,
        gas_percent: form.required("gas_percent")?,
        oil_percent: form.required("oil_percent")?,
        solid_percent: form.required("solid_percent")?,
        om: om(form)?,
        startup_fuel: required(year.startup_fuel, "hot_start_to_breaker_close")?,
        ramp_mwh: year.ramp_mwh,
        augmentation_om: form.optional("augmentation_om")?,
        quick_start: startup_fields::quick_start(form)?,
        seasons: startup_fields::seasons(form)?,
        minimum_energy_heat_rate: form.required("minimum_energy_heat_rate")?,
        ppa: ppa(cx)?,
    };
    let id = filings::file(tx, &cx.param("name")?, filing)?.number;
    let (filed, _) = upload::upload::<CostFiling>(tx, id.into(), None, parts.take_uploads()?)?;
    Ok(back_to(&filed, "The costs are filed, and await ERCOT's review."))
}
