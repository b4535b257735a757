//! What each word of a search asks of a claim.
//!
//! A word that begins a name, or a part of one, is taken for that name and answered from indexes. Any other is also
//! looked for in the evidence, which is read through.

use diesel::{
    dsl::sql,
    prelude::*,
    sql_types::{BigInt, Bool, Text},
};
use itertools::Itertools;

use super::queue::{self, Filter};
use crate::{
    platform::error::Result,
    rules::{claims::ClaimId, disputes::DisputeRecord},
    storage::db::{
        Db, Json,
        connection::MultiBackend,
        schema::{claims, qses, representations, resources},
        statement::statement,
    },
    values::{Day, QseCode, ResourceName},
};

const MOST_WORDS: usize = 8;
/// The claims of so few Resources are best fetched by name. With more, a walk through all in order soon fills a page.
const FEW: usize = 25;
/// A shorter word is inside nearly every file's name, so it must be a whole trade id or supplier.
const LEAST_PART: usize = 3;

type Condition<'a> = Box<dyn BoxableExpression<claims::table, MultiBackend, SqlType = Bool> + 'a>;

/// The ways in which a claim can fit one word.
pub struct Term(Vec<Reading>);

enum Reading {
    Day(Day),
    Number(i64),
    Keys(Vec<ClaimId>),
    Resources(Vec<ResourceName>),
    Qses(Vec<QseCode>),
    NameLike(String),
    /// Patterns for a file's name, and for either half of a trade's key.
    Evidence {
        file: String,
        trade: String,
        supplier: String,
    },
}

pub fn terms(db: &mut Db, filter: &Filter) -> Result<Vec<Term>> {
    let search = filter.search.as_deref().unwrap_or_default();
    let (mut terms, mut words) = (Vec::new(), Vec::new());
    for (piece, is_quoted) in search.split('"').zip([false, true].into_iter().cycle()) {
        if !is_quoted {
            words.extend(piece.split_whitespace());
        } else if !piece.trim().is_empty() {
            terms.push(Term(vec![Reading::evidence(piece.trim())]));
        }
    }
    terms.truncate(MOST_WORDS);
    let (mut of_words, mut phrase) = (Vec::new(), Vec::new());
    for word in words.into_iter().take(MOST_WORDS) {
        match word.parse() {
            Ok(day) => terms.push(Term::of_day(db, day)?),
            Err(_) => {
                of_words.push(Term::of_word(db, filter, word)?);
                phrase.push(word);
            }
        }
    }
    // "Permian Gas" is a supplier, even where a Resource's name begins with PERMIAN.
    if of_words.len() > 1 && of_words.iter().any(Term::reads_evidence) {
        let whole = vec![Term(vec![Reading::evidence(&phrase.join(" "))])];
        if queue::has_any(db, filter, &whole)? {
            of_words = whole;
        }
    }
    Ok(terms.into_iter().chain(of_words).collect())
}

impl Term {
    /// A dispute or an RMR filing is listed under its first day, and is about later ones too.
    fn of_day(db: &mut Db, day: Day) -> Result<Self> {
        let disputes = statement::<(BigInt, Text)>("SELECT claim_id, record FROM disputes WHERE month = ?");
        let disputes: Vec<(ClaimId, Json<DisputeRecord>)> = disputes.text(day.month()).load(db)?;
        let filings = "SELECT claims.id FROM rmr_filings JOIN claims ON number = rmr_filings.id AND kind = 'rmr-filing'
            WHERE month = ? AND day <= ?";
        let mut keys: Vec<ClaimId> = statement::<BigInt>(filings).text(day.month()).text(day).load(db)?;
        keys.extend(disputes.iter().filter(|(_, Json(it))| it.days().contains(&day)).map(|(key, _)| *key));
        Ok(Self([Reading::Day(day)].into_iter().chain((!keys.is_empty()).then_some(Reading::Keys(keys))).collect()))
    }

    fn of_word(db: &mut Db, filter: &Filter, word: &str) -> Result<Self> {
        if let Some(Ok(number)) = word.strip_prefix('#').map(str::parse) {
            return Ok(Self(vec![Reading::Number(number)]));
        }
        let capitals = word.to_ascii_uppercase();
        let pattern = format!("%{}%", literal(&capitals));
        // Another QSE's names must not change what a word means, or the results would tell of them.
        let (resources, qses) = match filter.qse.as_ref().filter(|_| filter.is_for_qse) {
            Some(own) => {
                (own_resources(db, own, &pattern)?, Vec::from_iter(own.contains(&capitals).then(|| own.clone())))
            }
            None => (
                resources::table.filter(resources::name.like(&pattern).escape('!')).select(resources::name).load(db)?,
                qses::table.filter(qses::code.like(&pattern).escape('!')).select(qses::code).load(db)?,
            ),
        };
        let is_name =
            resources.iter().any(|it| begins_part(it, &capitals)) || qses.iter().any(|it| begins_part(it, &capitals));
        let mut readings = Vec::from_iter(word.parse().ok().map(Reading::Number));
        if resources.len() > FEW || has_many_resources(db, &qses)? {
            readings.push(Reading::NameLike(pattern));
        } else {
            readings.extend((!resources.is_empty()).then_some(Reading::Resources(resources)));
            readings.extend((!qses.is_empty()).then_some(Reading::Qses(qses)));
        }
        readings.extend((!is_name).then(|| Reading::evidence(word)));
        Ok(Self(readings))
    }

    pub fn reads_evidence(&self) -> bool {
        self.0.iter().any(|it| matches!(it, Reading::Evidence { .. }))
    }

    pub fn condition(&self) -> Condition<'_> {
        let any = self.0.iter().map(Reading::condition).reduce(|one, other| Box::new(one.or(other)));
        any.unwrap_or_else(|| Box::new(sql::<Bool>("FALSE")))
    }
}

impl Reading {
    fn evidence(words: &str) -> Self {
        let capitals = words.to_uppercase();
        let (trade, file) = (literal(&capitals), literal(words));
        // A key is the supplier's letters and digits, a space, and the trade's id.
        let letters: String = capitals.chars().filter(|c| c.is_alphanumeric()).collect();
        if letters.chars().count() < LEAST_PART {
            return Self::Evidence { file, supplier: format!("{trade} %"), trade: format!("% {trade}") };
        }
        Self::Evidence { file: format!("%{file}%"), trade: format!("% %{trade}%"), supplier: format!("%{letters}% %") }
    }

    fn condition(&self) -> Condition<'_> {
        match self {
            Self::Day(day) => Box::new(claims::day.eq(day)),
            Self::Number(number) => Box::new(claims::number.eq(number)),
            Self::Keys(keys) => Box::new(claims::id.eq_any(keys)),
            Self::Resources(names) => Box::new(claims::resource.eq_any(names)),
            Self::Qses(codes) => Box::new(claims::qse.eq_any(codes)),
            Self::NameLike(pattern) => {
                Box::new(claims::resource.like(pattern).escape('!').or(claims::qse.like(pattern).escape('!')))
            }
            // `trade_uses` follows a draft too, which ERCOT may not see. CROSS JOIN tells SQLite where to start.
            Self::Evidence { file, trade, supplier } => Box::new(
                sql::<Bool>(
                    "claims.id IN (SELECT claim_id FROM claim_documents
                    WHERE document_id IN (SELECT id FROM documents WHERE lower(name) LIKE lower(",
                )
                .bind::<Text, _>(file)
                .sql(
                    ") ESCAPE '!') UNION ALL SELECT c.id FROM trade_uses u CROSS JOIN claims c
                    WHERE c.resource = u.resource AND c.day = u.day AND c.qse = u.qse AND c.kind = 'case'
                    AND NOT EXISTS (SELECT 1 FROM ledgers l
                        WHERE l.day = u.day AND l.resource = u.resource AND l.qse = u.qse AND l.draft)
                    AND (u.trade LIKE ",
                )
                .bind::<Text, _>(trade)
                .sql(" ESCAPE '!' OR u.trade LIKE ")
                .bind::<Text, _>(supplier)
                .sql(" ESCAPE '!') UNION ALL SELECT claim_id FROM dispute_trades WHERE trade LIKE ")
                .bind::<Text, _>(trade)
                .sql(" ESCAPE '!' OR trade LIKE ")
                .bind::<Text, _>(supplier)
                .sql(" ESCAPE '!')"),
            ),
        }
    }
}

/// Those that the QSE has ever represented.
fn own_resources(db: &mut Db, qse: &QseCode, pattern: &str) -> Result<Vec<ResourceName>> {
    use representations as t;
    let own = t::table.filter(t::qse.eq(qse)).filter(t::resource.like(pattern).escape('!'));
    Ok(own.select(t::resource).load::<ResourceName>(db)?.into_iter().unique().collect())
}

fn has_many_resources(db: &mut Db, qses: &[QseCode]) -> Result<bool> {
    use representations as t;
    if qses.is_empty() {
        return Ok(false);
    }
    let theirs = t::table.filter(t::qse.assume_not_null().eq_any(qses)).select(t::id);
    Ok(theirs.offset(i64::try_from(FEW).unwrap_or_default()).first::<i64>(db).optional()?.is_some())
}

fn begins_part(name: &str, word: &str) -> bool {
    name.starts_with(word) || ['_', '-'].iter().any(|mark| name.contains(&format!("{mark}{word}")))
}

/// For LIKE with `!` as its escape. No name holds a control character, and PostgreSQL takes no NUL.
fn literal(text: &str) -> String {
    text.replace(char::is_control, "\u{fffd}").replace('!', "!!").replace('%', "!%").replace('_', "!_")
}
