//! SQL that both databases read alike, prepared once for each connection.
//!
//! It is for what diesel cannot express for both, or would prepare anew each time.

use std::marker::PhantomData;

use diesel::{
    expression::AsExpression,
    prelude::*,
    query_builder::{AstPass, Query, QueryFragment, QueryId},
    sql_types::{BigInt, Nullable, Text},
};

use super::{Db, connection::MultiBackend};
use crate::platform::error::Result;

/// `Row` is the SQL type of what it selects, if anything.
pub struct Statement<'a, Row = ()> {
    /// With a `?` for each value. Never a user's text.
    sql: String,
    values: Vec<Box<dyn QueryFragment<MultiBackend> + 'a>>,
    row: PhantomData<Row>,
}

pub fn statement<'a, Row>(sql: impl Into<String>) -> Statement<'a, Row> {
    Statement { sql: sql.into(), values: Vec::new(), row: PhantomData }
}

impl<'a, Row> Statement<'a, Row> {
    pub fn text(
        mut self,
        value: impl AsExpression<Nullable<Text>, Expression: QueryFragment<MultiBackend> + 'a>,
    ) -> Self {
        self.values.push(Box::new(value.as_expression()));
        self
    }

    pub fn int(
        mut self,
        value: impl AsExpression<Nullable<BigInt>, Expression: QueryFragment<MultiBackend> + 'a>,
    ) -> Self {
        self.values.push(Box::new(value.as_expression()));
        self
    }
}

impl Statement<'_> {
    pub fn run(self, db: &mut Db) -> Result<()> {
        Ok(self.execute(db).map(drop)?)
    }
}

impl<Row> QueryFragment<MultiBackend> for Statement<'_, Row> {
    fn walk_ast<'b>(&'b self, mut out: AstPass<'_, 'b, MultiBackend>) -> QueryResult<()> {
        let mut values = self.values.iter();
        self.sql.split('?').try_for_each(|piece| {
            out.push_sql(piece);
            values.next().map_or(Ok(()), |value| value.walk_ast(out.reborrow()))
        })
    }
}

/// Diesel then caches it by its text.
impl<Row> QueryId for Statement<'_, Row> {
    type QueryId = ();
    const HAS_STATIC_QUERY_ID: bool = false;
}

impl<Row> Query for Statement<'_, Row> {
    type SqlType = Row;
}

impl<Row> RunQueryDsl<Db> for Statement<'_, Row> {}
