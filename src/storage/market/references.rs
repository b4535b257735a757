//! What refers to a Resource, and renaming or removing one that nothing does.

use diesel::{prelude::*, sql_types::Bool};

use crate::{
    platform::error::Result,
    storage::db::{Db, statement::statement},
    values::{QseCode, ResourceName},
};

/// The tables that refer to a Resource, with what people call their rows. Its own registration does not count.
const REFERRING: &[(&str, &str)] = &[
    ("claims", "cases or filings"),
    ("facts", "settlement records"),
    ("metered_generation", "meter readings"),
    ("other_revenues", "other revenues"),
    ("ledgers", "ledgers"),
    ("contract_resources", "supply contracts"),
    ("offer_mixes", "offers"),
    ("verifiable_costs", "verifiable costs"),
    ("cost_duties", "notices to file costs"),
    ("capacity_factors", "capacity factors"),
    ("monthly_generation", "monthly generation"),
    ("ruc_instructions", "RUC instructions"),
    ("designations", "a kind or contract"),
    ("resource_prices", "its own index prices"),
];
const OWN: [&str; 2] = ["registrations", "representations"];

pub fn to(db: &mut Db, name: &ResourceName) -> Result<Vec<&'static str>> {
    let mut found = Vec::new();
    for &(table, what) in REFERRING {
        let query = statement::<Bool>(format!("SELECT EXISTS (SELECT 1 FROM {table} WHERE resource = ?)"));
        found.extend(query.text(name).get_result::<bool>(db)?.then_some(what));
    }
    Ok(found)
}

/// Whether the QSE has entered anything of its own for the Resource.
pub fn has_entered(db: &mut Db, qse: &QseCode, name: &ResourceName) -> Result<bool> {
    for table in ["claims", "ledgers", "offer_mixes", "contract_resources"] {
        let query = statement::<Bool>(format!("SELECT EXISTS (SELECT 1 FROM {table} WHERE resource = ? AND qse = ?)"));
        if query.text(name).text(qse).get_result(db)? {
            return Ok(true);
        }
    }
    Ok(false)
}

pub fn rename(db: &mut Db, name: &ResourceName, to: &ResourceName) -> Result<()> {
    statement("INSERT INTO resources SELECT ?, registration FROM resources WHERE name = ?")
        .text(to)
        .text(name)
        .run(db)?;
    for table in OWN {
        statement(format!("UPDATE {table} SET resource = ? WHERE resource = ?")).text(to).text(name).run(db)?;
    }
    remove(db, name)
}

pub fn remove(db: &mut Db, name: &ResourceName) -> Result<()> {
    for table in OWN {
        statement(format!("DELETE FROM {table} WHERE resource = ?")).text(name).run(db)?;
    }
    statement("DELETE FROM resources WHERE name = ?").text(name).run(db)
}
