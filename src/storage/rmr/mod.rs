use crate::{
    platform::error::Result,
    rules::{
        claims::{ClaimKind, Docket},
        rmr::RmrFiling,
    },
    storage::{claims::dockets::Stored, db::Db},
};

impl Stored for RmrFiling {
    const KIND: ClaimKind = ClaimKind::RmrFiling;

    fn complete(_: &mut Db, dockets: Vec<Docket>) -> Result<Vec<Self>> {
        Ok(dockets.into_iter().map(|docket| Self { docket }).collect())
    }
}

/// Of each of these Resources that is under an Agreement on the day.
pub fn agreed_costs(
    _: &mut Db,
    _: crate::storage::db::Among,
    _: crate::values::Day,
) -> Result<std::collections::BTreeMap<crate::values::ResourceName, crate::rules::caps::agreed::AgreedCosts>> {
    Ok([].into())
}
