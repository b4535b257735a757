//! Queries that the API, the pages and the exports read alike.

use crate::{
    platform::{
        error::Result,
        fields::Fields,
        gather::{All, gather},
    },
    storage::claims::queue::{Filter, Order},
};

pub fn claims(query: &Fields) -> Result<(Filter, Order)> {
    let (filter, order) = (filter(query), query.optional("order")).all()?;
    Ok((filter, order.unwrap_or(Order::Due)))
}

pub fn filter(query: &Fields) -> Result<Filter> {
    let day = |name| (query.optional(name), query.optional("operating_day")).all().map(|(own, both)| own.or(both));
    let assignee = match query.text("assignee") {
        "none" => Ok(Some(None)),
        _ => query.optional("assignee").map(|id| id.map(Some)),
    };
    gather!(Filter {
        kind: query.optional("kind"),
        qse: query.optional("qse"),
        resource: query.optional("resource"),
        states: query.all("state"),
        assignee: assignee,
        from: day("from"),
        through: day("through"),
        search: query.optional("q");
        ..Filter::default()
    })
}
