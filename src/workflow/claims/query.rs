//! Queries that the API, the pages and the exports read alike.

use crate::{
    platform::{error::Result, fields::Fields},
    storage::claims::queue::{Filter, Order},
};

pub fn claims(query: &Fields) -> Result<(Filter, Order)> {
    let day = query.optional("operating_day")?;
    let filter = Filter {
        kind: query.optional("kind")?,
        qse: query.optional("qse")?,
        resource: query.optional("resource")?,
        states: query.all("state")?,
        assignee: if query.text("assignee") == "none" { Some(None) } else { query.optional("assignee")?.map(Some) },
        from: query.optional("from")?.or(day),
        through: query.optional("through")?.or(day),
        search: query.optional("q")?,
        ..Filter::default()
    };
    Ok((filter, query.optional("order")?.unwrap_or(Order::Due)))
}
