//! The fuel mix of a Resource's offer.

use askama::Template;

use crate::{
    platform::error::Result,
    rules::costs::verifiable::OfferMix,
    serve::web::frame::{Context, Done, Html},
    values::{Day, OperatingHour},
    workflow::{
        action::{Tx, access},
        caps::{self, DayCaps, offers},
    },
};

#[derive(Template)]
#[template(path = "caps/offer.html")]
struct Form<'a> {
    cx: &'a Context,
    caps: DayCaps,
}

impl Form<'_> {
    fn open_hours(&self) -> Vec<crate::values::Hour> {
        OperatingHour::open(self.caps.day, self.cx.now)
    }
}

pub fn form(tx: &mut Tx, cx: &Context) -> Html {
    let (name, day) = (cx.param("name")?, cx.param("day")?);
    access::representative(tx, &name, day)?;
    cx.render(Form { cx, caps: caps::of_resource(tx, &name, day, None)? })
}

pub fn put(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let (form, day): (_, Day) = (&cx.form, cx.param("day")?);
    let range = form.required("first_hour")?..=form.required("last_hour")?;
    let hours = OperatingHour::all(day).map(OperatingHour::hour).filter(|hour| range.contains(hour)).collect();
    let mix = match form.text("clear") {
        "" => Some(OfferMix { gas_percent: form.required("gas_percent")?, oil_percent: form.required("oil_percent")? }),
        _ => None,
    };
    offers::put(tx, &cx.param("name")?, day, &hours, mix).map(|()| Done::new(&cx.path, "The fuel mix is saved."))
}
