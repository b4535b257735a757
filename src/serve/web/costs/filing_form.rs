//! The form on which a QSE files a Resource's costs.

use std::{fmt::Display, str::FromStr};

use askama::Template;

use super::approved;
use crate::{
    platform::{
        error::{At, Result},
        fields::Fields,
    },
    rules::{
        accounts::access::Permission,
        costs::{
            filed::CostFiling,
            filing::{Filing, OmBasis, Ppa},
        },
        rulebook::standard_om::{Category, Election, OmCosts, Starts},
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
        action::{Tx, access},
        claims::upload,
        costs::filings,
    },
};

#[derive(Template)]
#[template(path = "costs/filing_form.html")]
struct Form<'a> {
    cx: &'a Context,
    name: ResourceName,
}

pub fn form(tx: &mut Tx, cx: &Context) -> Html {
    let name = access::resource(tx, &cx.param("name")?, Permission::Submit)?.name;
    cx.render(Form { cx: &approved::starting_from_latest(tx, cx, &name)?, name })
}

fn starts<T: FromStr<Err: Display>>(form: &Fields, what: &str) -> Result<Starts<T>> {
    let field = |start| form.required(&format!("{start}_start_{what}"));
    Ok(Starts { hot: field("hot")?, intermediate: field("intermediate")?, cold: field("cold")? })
}

fn om(form: &Fields) -> Result<OmBasis> {
    let Some(category) = form.optional("category")? else {
        return Ok(OmBasis::Actual(OmCosts {
            variable: form.required("variable_om")?,
            minimum_energy: form.required("minimum_energy_om")?,
            startup: starts(form, "om")?,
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
    let form = &cx.form;
    let filing = Filing {
        effective_on: form.required("effective_on")?,
        heat_rate_curve: approved::heat_rate_curve(form)?,
        fuel_adder: form.optional("fuel_adder")?,
        gas_percent: form.required("gas_percent")?,
        oil_percent: form.required("oil_percent")?,
        solid_percent: form.required("solid_percent")?,
        om: om(form)?,
        startup_fuel: starts(form, "fuel")?.map(crate::rules::costs::startup::StartFuel::Whole),
        ramp_mwh: None,
        augmentation_om: None,
        quick_start: None,
        seasons: [].into(),
        minimum_energy_heat_rate: form.required("minimum_energy_heat_rate")?,
        ppa: ppa(cx)?,
    };
    let id = filings::file(tx, &cx.param("name")?, filing)?.number;
    let (filed, _) = upload::upload::<CostFiling>(tx, id.into(), None, parts.take_uploads()?)?;
    Ok(back_to(&filed, "The costs are filed, and await ERCOT's review."))
}
