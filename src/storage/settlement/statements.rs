//! The statements that have been issued. No row ever changes.

use diesel::prelude::*;
use rust_decimal::Decimal;

use crate::{
    platform::error::Result,
    rules::settlement::{charge::ChargeType, runs::Run, statement::Body},
    storage::db::{Db, Json},
    values::{Day, QseCode, ResourceName, to_cents},
};

diesel::table! {
    statements {
        id -> BigInt,
        qse -> Text,
        day -> Text,
        run -> Text,
        issued_at -> BigInt,
        total_cents -> BigInt,
        change_cents -> BigInt,
        withheld -> BigInt,
        body -> Text,
    }
}

/// The net change of these Resources' RUC lines on the True-Up. `None` if the QSE was issued none.
pub fn true_up_change(db: &mut Db, qse: &QseCode, resources: &[ResourceName], day: Day) -> Result<Option<Decimal>> {
    let own = statements::table.filter(statements::day.eq(day)).filter(statements::qse.eq(qse));
    let body = own.filter(statements::run.eq(Run::TrueUp)).select(statements::body).first::<Json<Body>>(db);
    Ok(body.optional()?.map(|Json(body)| {
        let of_ruc =
            body.lines.iter().filter(|it| [ChargeType::MakeWhole, ChargeType::Clawback].contains(&it.charge_type));
        to_cents(of_ruc.filter(|it| resources.contains(&it.resource)).map(|it| it.change).sum())
    }))
}
