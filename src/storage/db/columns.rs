//! How our types are stored: as text or as 64-bit integers, the same way on both databases.

use std::{fmt::Debug, io::Write};

use diesel::{
    backend::Backend,
    deserialize::{self, FromSql, FromSqlRow, Queryable},
    expression::AsExpression,
    pg::Pg,
    serialize::{self, IsNull, Output, ToSql},
    sql_types::{BigInt, Nullable, Text},
    sqlite::Sqlite,
};
use rust_decimal::Decimal;
use serde::{Serialize, de::DeserializeOwned};

use super::{
    connection::MultiBackend,
    rows::{Cell, ToCell},
};
use crate::{
    rules::{
        accounts::{
            CredentialKind,
            access::{Role, UserId},
        },
        claims::{ClaimId, ClaimKind, DocumentId, DocumentKind, RequestId, State, deadlines::Deadline},
        costs::duty::DutyCause,
        exceptional::case::{CaseId, Change, SubmissionId},
        mail::{Class, Topic},
        market::{
            FuelIndex,
            hold::{HeldId, HoldState},
        },
        rulebook::standard_om::Category,
        settlement::{intervals::Intervals, runs::Run},
    },
    values::{
        Adder, Day, Email, Energy, FuelPrice, HeatRate, Hour, Instant, Line, Month, Percent, Prose, QseCode,
        ResourceName, SettlementPoint, Wafp,
    },
};

macro_rules! bound_as {
    ($raw:ty: $name:ty, $sql:ty) => {
        impl AsExpression<$sql> for $name {
            type Expression = <$raw as AsExpression<$sql>>::Expression;

            fn as_expression(self) -> Self::Expression {
                AsExpression::<$sql>::as_expression(WRITE(&self))
            }
        }
    };
}

/// What diesel's derives would write, for types that must not know of diesel.
macro_rules! column {
    ($name:ty: $sql:ident as $raw:ty, $cell:ident, $bytes:ident, $write:expr, $read:expr) => {
        const _: () = {
            const WRITE: fn(&$name) -> $raw = $write;
            const READ: fn($raw) -> deserialize::Result<$name> = $read;

    bound_as!($raw: $name, $sql);
    bound_as!($raw: &$name, $sql);
    bound_as!($raw: $name, Nullable<$sql>);
    bound_as!($raw: &$name, Nullable<$sql>);

            impl ToCell for $name {
                const NULL: Cell = <$raw>::NULL;

                fn cell(&self) -> Cell {
                    Cell::$cell(Some(WRITE(self)))
                }
            }

            impl<B: Backend> Queryable<$sql, B> for $name
            where
                Self: FromSql<$sql, B>,
            {
                type Row = Self;

                fn build(row: Self) -> deserialize::Result<Self> {
                    Ok(row)
                }
            }

            impl<B: Backend> FromSql<$sql, B> for $name
            where
                $raw: FromSql<$sql, B>,
            {
                fn from_sql(raw: B::RawValue<'_>) -> deserialize::Result<Self> {
                    READ(<$raw>::from_sql(raw)?)
                }
            }

            impl ToSql<$sql, Sqlite> for $name {
                fn to_sql<'b>(&'b self, out: &mut Output<'b, '_, Sqlite>) -> serialize::Result {
                    out.set_value(WRITE(self));
                    Ok(IsNull::No)
                }
            }

            impl ToSql<$sql, Pg> for $name {
                fn to_sql<'b>(&'b self, out: &mut Output<'b, '_, Pg>) -> serialize::Result {
                    out.write_all(&WRITE(self).$bytes())?;
                    Ok(IsNull::No)
                }
            }

            impl ToSql<$sql, MultiBackend> for $name {
                fn to_sql<'b>(&'b self, out: &mut Output<'b, '_, MultiBackend>) -> serialize::Result {
                    out.set_value(($sql, self));
                    Ok(IsNull::No)
                }
            }
        };
    };
}

macro_rules! text_columns {
    ($($name:ty),+ $(,)?) => {$(
        column!($name: Text as String, Text, into_bytes, ToString::to_string, |text| Ok(text.parse()?));
    )+};
}

macro_rules! id_columns {
    ($($name:ident),+) => {$(
        column!($name: BigInt as i64, Int, to_be_bytes, |id| id.0, |id| Ok($name(id)));
    )+};
}

text_columns!(Day, Month, Hour, Wafp, FuelPrice, Percent, QseCode, ResourceName, Email, Line, Prose);
text_columns!(Change, Class, CredentialKind, Deadline, DocumentKind, FuelIndex, HoldState, Role, State, Topic);
text_columns!(Adder, Category, ClaimKind, DutyCause, Energy, HeatRate, Intervals, Run, SettlementPoint);
id_columns!(CaseId, ClaimId, DocumentId, RequestId, SubmissionId, UserId, HeldId);
column!(Instant: BigInt as i64, Int, to_be_bytes, |at| at.micros(), |micros| Ok(Instant::from_micros(micros).ok_or("not an instant")?));

/// A value that is only ever read whole, stored as JSON text.
#[derive(Debug, FromSqlRow)]
pub struct Json<T>(pub T);

impl<T: Serialize> Json<T> {
    pub fn text(value: T) -> serde_json::Result<String> {
        serde_json::to_string(&value)
    }
}

impl<T: DeserializeOwned, B: Backend> FromSql<Text, B> for Json<T>
where
    String: FromSql<Text, B>,
{
    fn from_sql(raw: B::RawValue<'_>) -> deserialize::Result<Self> {
        Ok(Self(serde_json::from_str(&String::from_sql(raw)?)?))
    }
}

/// Whole cents, which SQL can compare exactly.
pub fn cents(amount: Decimal) -> i64 {
    crate::values::to_cents(amount).mantissa().try_into().unwrap_or(i64::MAX)
}
