//! For migration 0007: who represented each Resource when, and so whose its costs and offers are.

use std::collections::{BTreeMap, HashMap, HashSet};

use anyhow::Result;
use diesel::{
    prelude::*,
    sql_types::{BigInt, Text},
};
use serde::Deserialize;

use crate::{
    storage::db::{Db, Json, statement::statement},
    values::{Day, Instant, QseCode, ResourceName},
};

/// A Resource as the trail has told it so far.
struct Told {
    tenures: BTreeMap<Day, (QseCode, Instant, String)>,
    /// Since the last of them began.
    costs: Vec<i64>,
    has_offers: bool,
}

#[derive(Deserialize)]
struct Detail {
    #[serde(alias = "name")]
    resource: ResourceName,
    qse: Option<QseCode>,
}

/// Goes by the trail, because a sandbox's held clock gives a move and the entries around it one instant.
pub fn replay(db: &mut Db) -> Result<()> {
    let sql = "SELECT qse, resource FROM claims UNION SELECT qse, resource FROM ledgers";
    let entered: HashSet<(QseCode, ResourceName)> = statement::<(Text, Text)>(sql).load(db)?.into_iter().collect();
    let sql = "SELECT at, actor, action, detail FROM events
        WHERE action IN ('resource.put', 'costs.approved', 'offer.put') ORDER BY id";
    let events: Vec<(Instant, String, String, Json<Detail>)> = statement::<(BigInt, Text, Text, Text)>(sql).load(db)?;

    // Each of those rows had one event, and both were numbered in order.
    let (mut resources, mut costs, mut offers) = (HashMap::<ResourceName, Told>::new(), 0, 0);
    for (at, by, action, Json(Detail { resource, qse })) in events {
        let told = resources.entry(resource.clone()).or_insert(Told {
            tenures: BTreeMap::new(),
            costs: Vec::new(),
            has_offers: false,
        });
        let holder = told.tenures.last_key_value().map(|(from, (qse, since, _))| (*from, qse.clone(), since.day()));
        match (action.as_str(), holder, qse) {
            ("costs.approved", Some((_, holder, _)), _) => {
                costs += 1;
                told.costs.push(costs);
                give_costs(db, costs, &holder)?;
            }
            ("offer.put", Some((_, holder, _)), _) => {
                (offers, told.has_offers) = (offers + 1, true);
                statement("UPDATE offer_mixes SET qse = ? WHERE id = ?").text(holder).int(offers).run(db)?;
            }
            (_, None, Some(qse)) => drop(told.tenures.insert(Day::FIRST, (qse, at, by))),
            (_, Some((from, holder, since)), Some(qse)) if holder != qse => {
                let has_entered = told.has_offers || entered.contains(&(holder, resource));
                let is_mistake = from == Day::FIRST && !has_entered && (told.costs.is_empty() || since == at.day());
                if is_mistake {
                    told.costs.iter().try_for_each(|id| give_costs(db, *id, &qse))?;
                }
                told.tenures.insert(if is_mistake { from } else { at.day() }, (qse, at, by));
            }
            _ => {}
        }
    }

    let mut tenures: Vec<_> =
        resources.iter().flat_map(|(name, told)| told.tenures.iter().map(move |it| (name, it))).collect();
    tenures.sort();
    for (id, (name, (from, (qse, at, by)))) in (1_i64..).zip(tenures) {
        let insert = statement("INSERT INTO representations VALUES (?, ?, ?, ?, FALSE, ?, ?)");
        insert.int(id).text(name).text(from).text(qse).int(at).text(by).run(db)?;
    }
    Ok(())
}

/// Costs that were filed belong to whoever filed them.
fn give_costs(db: &mut Db, id: i64, qse: &QseCode) -> Result<()> {
    let sql = "UPDATE verifiable_costs SET qse = COALESCE((SELECT qse FROM filings WHERE filings.id = filing_id), ?)
        WHERE id = ?";
    Ok(statement(sql).text(qse).int(id).run(db)?)
}
