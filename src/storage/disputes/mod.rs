use crate::{
    platform::error::Result,
    rules::{
        claims::{ClaimKind, Docket},
        disputes::Dispute,
    },
    storage::{claims::dockets::Stored, db::Db},
};

impl Stored for Dispute {
    const KIND: ClaimKind = ClaimKind::Dispute;

    fn complete(_: &mut Db, dockets: Vec<Docket>) -> Result<Vec<Self>> {
        Ok(dockets.into_iter().map(|docket| Self { docket }).collect())
    }
}

/// What the QSE's disputes have added to the day's RUC Guarantee of these Resources, by `now`.
pub fn granted(
    _: &mut Db,
    _: &crate::values::QseCode,
    _: &[crate::values::ResourceName],
    _: crate::values::Day,
    _now: crate::values::Instant,
) -> Result<rust_decimal::Decimal> {
    Ok(rust_decimal::Decimal::ZERO)
}
