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
        gather::{self, All, gather},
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

impl Form<'_> {
    fn is_ppa_begun(&self) -> bool {
        has_ppa(&self.cx.form) || ["arms_length", "three_part_offers"].iter().any(|name| self.cx.is_ticked(name, "yes"))
    }
}

pub fn form(tx: &mut Tx, cx: &Context) -> Html {
    let name = cx.param("name")?;
    filers::authorise(tx, &name)?;
    let cx = &if cx.is_entity() { cx.clone() } else { approved::starting_from_latest(tx, cx, &name)? };
    cx.render(Form { cx, name, startup: StartupFields { cx, asks_om: false } })
}

fn required<T>(given: Result<Option<T>>, field: &str) -> Result<T> {
    given?.ok_or_else(|| Error::invalid(field, "this is required"))
}

fn om(form: &Fields) -> Result<OmBasis> {
    let Some(category) = form.optional("category")? else {
        let costs = gather!(OmCosts {
            variable: form.typed("variable_om"),
            minimum_energy: form.typed("minimum_energy_om"),
            startup: required(Period::YEAR.row(form, "om"), "hot_start_om"),
        });
        return costs.map(OmBasis::Actual);
    };
    let sizes = form.text("combustion_turbines").split([',', ' ']).filter(|size| !size.is_empty());
    let election = gather!(Election {
        rating_mw: form.typed_if_any("rating"),
        combustion_turbines: gather::each(sizes.map(|size| size.parse().at("combustion_turbines"))),
        steam_turbines: form.optional("steam_turbines").map(Option::unwrap_or_default);
        category
    });
    election.map(OmBasis::Standard)
}

fn has_ppa(form: &Fields) -> bool {
    !["signed_on", "primary_term_ends_on", "capacity_percent"].iter().all(|name| form.is_blank(name))
}

fn ppa(cx: &Context) -> Result<Ppa> {
    gather!(Ppa {
        signed_on: cx.form.typed("signed_on"),
        primary_term_ends_on: cx.form.typed("primary_term_ends_on"),
        capacity_percent: cx.form.typed("capacity_percent");
        between_affiliates: !cx.is_ticked("arms_length", "yes"),
        makes_three_part_offers: cx.is_ticked("three_part_offers", "yes"),
    })
}

fn read(cx: &Context) -> Result<Filing> {
    let form = &cx.form;
    gather!(Filing {
        heat_rate_curve: approved::heat_rate_curve(form),
        fuel_adder: form.typed_if_any("fuel_adder"),
        gas_percent: form.typed("gas_percent"),
        oil_percent: form.typed("oil_percent"),
        solid_percent: form.typed("solid_percent"),
        effective_on: form.typed("effective_on"),
        startup_fuel: required(Period::YEAR.fuels(form), "hot_start_to_breaker_close"),
        ramp_mwh: Period::YEAR.row(form, "ramp"),
        minimum_energy_heat_rate: form.typed("minimum_energy_heat_rate"),
        seasons: startup_fields::seasons(form),
        quick_start: startup_fields::quick_start(form),
        augmentation_om: form.typed_if_any("augmentation_om"),
        om: om(form),
        ppa: has_ppa(form).then(|| ppa(cx)).transpose(),
    })
}

pub fn file(tx: &mut Tx, cx: &Context, mut parts: Parts) -> Result<Done> {
    let (filing, uploads) = match (read(cx), parts.take_uploads()) {
        // With a sound filing, the workflow names a missing document after its own refusals.
        (filing @ Err(_), Ok(none)) if none.is_empty() => {
            (filing, Err(Error::invalid("file", "choose at least one file")))
        }
        both => both,
    }
    .all()?;
    let id = filings::file(tx, &cx.param("name")?, filing)?.number;
    let (filed, _) = upload::upload::<CostFiling>(tx, id.into(), None, uploads)?;
    let message = cx.words(
        "The costs are filed, and await ERCOT's review.",
        "The filing is saved here. Send its package to ERCOT yourself.",
    );
    Ok(back_to(&filed, message))
}
