//! A storm by trade.

pub mod invoices;

use std::collections::BTreeMap;

use itertools::Itertools;
use serde::Serialize;
use utoipa::ToSchema;

use crate::{
    platform::{
        error::{Error, Result},
        fields::Fields,
        gather::All,
    },
    rules::{
        accounts::access::Permission,
        claims::{ClaimKind, ClaimRef, Document},
        disputes::{
            Dispute,
            ledger::{FuelLedger, FuelUnit},
        },
        trades::{self, Balance, Bill, Entry, Trade},
    },
    storage::{
        self,
        claims::dockets,
        disputes::ledgers::{Disputed, with_trades},
        exceptional::{
            cases,
            ledgers::{self, Book},
        },
        kinds::AnyClaim,
        trades::invoices::Invoice,
    },
    values::{Day, QseCode},
    workflow::action::Tx,
};

const USUAL_DAYS: u16 = 31;
const MOST_DAYS: u16 = 92;
pub const MOST_TRADES: usize = 2000;
const MOST_LEDGERS: usize = 5000;

/// Some of a QSE's trades, and the claims whose ledgers have them.
#[derive(Default)]
pub struct Dealings {
    pub trades: Vec<Trade>,
    claims: BTreeMap<ClaimRef, AnyClaim>,
}

impl Dealings {
    fn load(tx: &mut Tx, qse: &QseCode, keys: &[String]) -> Result<Self> {
        let too_many = || {
            Error::invalid(
                "from",
                format!("choose fewer days: at most {MOST_TRADES} trades, in {MOST_LEDGERS} ledgers"),
            )
        };
        let books =
            if keys.len() > MOST_TRADES { return Err(too_many()) } else { storage::trades::books(tx.db, qse, keys)? };
        if books.len() > MOST_LEDGERS {
            return Err(too_many());
        }
        let (mut entries, mut claims) = (Vec::new(), BTreeMap::<_, AnyClaim>::new());
        for (day, resource) in books {
            let book = Book { qse, resource: &resource, day };
            let case = cases::find(tx.db, qse, &resource, day)?.filter(|it| !it.prices.is_empty());
            let version = match &case {
                Some(_) => ledgers::latest_filed(tx.db, book)?,
                None if is_own(tx, qse) => ledgers::latest(tx.db, book)?,
                None => None,
            };
            let claim = case.as_ref().map(|it| ClaimRef::from(&it.docket));
            let ledger = version.map(|it| FuelLedger { unit: FuelUnit::Mmbtu, lines: it.ledger.0 });
            entries.extend(ledger.map(|ledger| Entry { claim, resource, day, ledger }));
            claims.extend(claim.zip(case.map(|it| Box::new(it) as AnyClaim)));
        }
        let disputed = with_trades(tx.db, qse, keys)?;
        for dispute in dockets::load_all::<Dispute>(tx.db, &disputed.iter().map(|it| it.dispute).collect_vec())? {
            claims.insert(ClaimRef::from(&dispute.docket), Box::new(dispute));
        }
        entries.extend(disputed.into_iter().map(|Disputed { dispute, resource, day, ledger }| Entry {
            claim: Some(ClaimRef { kind: ClaimKind::Dispute, number: dispute }),
            resource,
            day,
            ledger,
        }));
        Ok(Self { trades: trades::trades(&entries, keys), claims })
    }

    /// The claims that use any of these trades.
    pub fn users(&self, keys: &[String]) -> Vec<(ClaimRef, &AnyClaim)> {
        let users = self.trades.iter().filter(|it| keys.contains(&it.name.key())).flat_map(Trade::claims);
        users.sorted().dedup().filter_map(|it| Some((it, self.claims.get(&it)?))).collect()
    }

    /// Others than its QSE know an invoice only by a copy that has landed on a claim of the trade.
    fn note(&mut self, invoices: &[Invoice], is_own: bool) {
        let by_trade = invoices.iter().flat_map(|it| it.keys().into_iter().map(move |key| (key, it))).into_group_map();
        for trade in &mut self.trades {
            let bill = |it: &&Invoice| {
                if is_own {
                    return Some(Bill {
                        name: it.document.name.clone(),
                        document: it.document.id,
                        invoice: Some(it.id),
                    });
                }
                let copy = trade.claims().find_map(|claim| copy_among(&self.claims.get(&claim)?.documents, it))?;
                Some(Bill { name: copy.name.clone(), document: copy.id, invoice: None })
            };
            trade.invoices = by_trade.get(&trade.name.key()).into_iter().flatten().filter_map(bill).collect();
        }
    }
}

fn copy_among<'a>(documents: &'a [Document], invoice: &Invoice) -> Option<&'a Document> {
    documents.iter().find(|it| it.sha256 == invoice.document.sha256)
}

fn is_own(tx: &Tx, qse: &QseCode) -> bool {
    tx.actor.qse().is_ok_and(|own| own == qse)
}

/// The trades in one QSE's ledgers for some days. Each is given whole, with its uses on other days too.
pub struct Storm {
    /// `None` while no QSE has filed a trade.
    pub qse: Option<QseCode>,
    pub from: Day,
    pub through: Day,
    pub dealings: Dealings,
    /// Those linked to its trades. Empty for all but the QSE itself.
    pub invoices: Vec<Invoice>,
}

impl Storm {
    pub fn empty(from: Day, through: Day) -> Self {
        Self { qse: None, from, through, dealings: Dealings::default(), invoices: Vec::new() }
    }
}

#[derive(Serialize, ToSchema)]
#[schema(as = Trades)]
pub struct StormView {
    qse: Option<QseCode>,
    from: Day,
    through: Day,
    trades: Vec<Trade>,
    total: Balance,
}

impl From<Storm> for StormView {
    fn from(Storm { qse, from, through, dealings, .. }: Storm) -> Self {
        Self { qse, from, through, total: Balance::of_all(&dealings.trades), trades: dealings.trades }
    }
}

/// The QSEs that the actor can choose among, the latest to have a trade first.
pub fn filers(tx: &mut Tx) -> Result<Vec<QseCode>> {
    let sees_all = tx.actor.scope()?.is_none() && !tx.actor.may(Permission::Submit);
    if sees_all { storage::trades::filers(tx.db) } else { Ok(Vec::new()) }
}

/// By the query's `qse`, `from` and `through`. Unless told, it ends with the last day that has a trade.
pub fn storm(tx: &mut Tx, query: &Fields) -> Result<Storm> {
    tx.actor.require(Permission::Read)?;
    let (asked, from, through): (Option<QseCode>, Option<Day>, Option<Day>) =
        (query.optional("qse"), query.optional("from"), query.optional("through")).all()?;
    let qse = match (tx.actor.qse().ok(), asked) {
        (Some(own), Some(other)) if *own != other => return Err(Error::NotFound("QSE")),
        (Some(own), _) => Some(own.clone()),
        (None, None) => filers(tx)?.into_iter().next(),
        (None, asked) => asked,
    };
    let is_own = qse.as_ref().is_some_and(|qse| is_own(tx, qse));
    let through = match (through, from, &qse) {
        (Some(through), ..) => through,
        (None, Some(from), _) => from.plus(USUAL_DAYS - 1).min(Day::LAST),
        (None, None, Some(qse)) => storage::trades::last_day(tx.db, qse, is_own)?.unwrap_or(tx.now.day()),
        (None, None, None) => tx.now.day(),
    };
    let from = from.unwrap_or(through.minus(USUAL_DAYS - 1).max(Day::FIRST));
    if !(from..from.plus(MOST_DAYS)).contains(&through) {
        return Err(Error::invalid("through", format!("choose from 1 to {MOST_DAYS} days, the first day first")));
    }
    let Some(qse) = qse else { return Ok(Storm::empty(from, through)) };
    let keys = storage::trades::keys(tx.db, &qse, from, through, is_own)?;
    let mut dealings = Dealings::load(tx, &qse, &keys)?;
    dealings.trades.retain(|it| it.uses.iter().any(|it| (from..=through).contains(&it.operating_day)));
    let invoices = storage::trades::invoices::of_trades(tx.db, &qse, &keys)?;
    dealings.note(&invoices, is_own);
    Ok(Storm { qse: Some(qse), from, through, dealings, invoices: if is_own { invoices } else { Vec::new() } })
}
