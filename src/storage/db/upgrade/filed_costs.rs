//! For migration 0011: the startup and minimum-energy costs of approved filings join the costs that set caps.

use anyhow::Result;
use diesel::{
    prelude::*,
    sql_types::{BigInt, Text},
};
use serde_json::{Map, Value};

use crate::storage::db::{Db, Json, statement::statement};

/// Each field of the costs, and where a filing's record has it.
const FIELDS: [(&str, &str); 4] = [
    ("startup_fuel", "/filing/startup_fuel"),
    ("startup_om", "/review/om/startup"),
    ("minimum_energy_heat_rate", "/filing/minimum_energy_heat_rate"),
    ("minimum_energy_om", "/review/om/minimum_energy"),
];

type Costs = Json<Map<String, Value>>;

pub fn carry_over(db: &mut Db) -> Result<()> {
    // An administrator's correction of an approved filing keeps them too.
    let sql = "SELECT own.id, own.costs, filings.record FROM verifiable_costs AS own JOIN filings ON filings.id = (
        SELECT MAX(filing_id) FROM verifiable_costs
        WHERE resource = own.resource AND effective_on = own.effective_on AND id <= own.id)";
    let sets: Vec<(i64, Costs, Json<Value>)> = statement::<(BigInt, Text, Text)>(sql).load(db)?;
    for (id, Json(mut costs), Json(record)) in sets {
        costs.extend(
            FIELDS.iter().filter_map(|&(field, place)| Some((field.to_owned(), record.pointer(place)?.clone()))),
        );
        statement("UPDATE verifiable_costs SET costs = ? WHERE id = ?").text(Json::text(costs)?).int(id).run(db)?;
    }
    Ok(())
}
