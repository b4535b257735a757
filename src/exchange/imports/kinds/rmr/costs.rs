//! The lines of an RMR unit's monthly filing.

use super::{Change, gathered};
use crate::{
    exchange::imports::{Action, Batch, Entry, Kind, Plan, Reading, Rows, screen::STATUS},
    platform::error::Result,
    rules::{
        accounts::access::Permission,
        rmr::costs::{CostCategory, CostLine, Totals},
    },
    sheet::{Column, Measure, Row, Value},
    values::{Month, ResourceName, counted, to_cents},
    workflow::{action::Tx, rmr::filings},
};

const CATEGORY: Column = Column::required("category", "Category", &["cost category", "cost type", "type", "class"]);
const DESCRIPTION: Column =
    Column::required("description", "Description", &["item", "line item", "detail", "details", "memo"]);
const AMOUNT: Column =
    Column::required("amount", "Amount ($)", &["cost", "actual", "actual cost", "actual amount", "dollars"])
        .of(Measure::Money);
const DAY: Column = Column::optional("day", "Day burned, for warming and test fuel", &["day burned", "burn date"]);

/// In lower case, with letters only. The last three of non-capital are the zonal budget's, 6.8.3.1(5).
const SPELLINGS: [(CostCategory, &[&str]); 6] = [
    (CostCategory::Fuel, &["fuel"]),
    (CostCategory::WarmingFuel, &["warmingfuel", "warming", "boilerwarming"]),
    (CostCategory::TestFuel, &["testfuel", "testingfuel"]),
    (CostCategory::NonCapital, &["noncapital", "basecostofoperations", "outagemaintenance", "nonoutagemaintenance"]),
    (CostCategory::Capital, &["capital", "capitalexpenditure", "capex"]),
    (CostCategory::FirmFuel, &["firmfuel", "firmfuelreservation"]),
];

pub const KIND: Kind = Kind {
    code: "rmr-costs",
    label: "RMR actual costs",
    about: "A row for each cost of an RMR unit's month. A month's rows replace all that was filed for it, \
            and a change voids the affidavit.",
    columns: &[Column::RESOURCE, Column::MONTH, CATEGORY, DESCRIPTION, AMOUNT, DAY, Column::YEAR, STATUS],
    permission: Permission::Submit,
    plan,
    list,
};

fn plan<'a>(_: &mut Tx, batch: &mut Batch<'a>) -> Result<Plan<'a>> {
    // Two equal lines are two costs.
    let entries = batch.read_all(|row| {
        let (name, month): (ResourceName, _) = (row.text(&Column::RESOURCE)?, row.month(&Column::MONTH)?);
        let line = CostLine {
            category: category(row)?,
            description: row.text(&DESCRIPTION)?,
            amount: row.number(&AMOUNT)?,
            day: row.optional(&DAY, Row::day)?,
        };
        Ok(Reading::entry(format!("{name}, {month}"), "", ((name, month), line)))
    })?;
    let action = |entry: Entry<'a, ((ResourceName, Month), Vec<CostLine>)>| {
        let costs = &entry.value.1;
        let shown = format!("{}, ${} in all", counted(costs.len(), "line"), Totals::of_lines(costs).sum());
        Entry { shown, ..entry }.map(|((name, month), costs)| Action::Rmr(Change::Costs(name, month, costs)))
    };
    batch.note("A month's lines are counted as one filing. It still needs its documents and an officer's affidavit.");
    Ok(Plan::actions(gathered(entries).into_iter().map(action).collect()))
}

fn category(row: Row) -> Result<CostCategory> {
    let letters = row.label(&CATEGORY)?.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "");
    let word = letters.strip_suffix("costs").or(letters.strip_suffix("cost")).unwrap_or(&letters);
    let known = SPELLINGS.iter().find(|(_, spellings)| spellings.contains(&word));
    known.map_or_else(|| row.text(&CATEGORY), |(category, _)| Ok(*category))
}

fn list(tx: &mut Tx, out: Rows) -> Result<()> {
    let mut before = None;
    loop {
        let page = filings::list(tx, None, before, 100)?;
        for filing in page.items.iter().filter(|it| !it.record.void) {
            let cells = |it: &CostLine| {
                vec![
                    Value::text(&filing.resource),
                    Value::text(filing.month()),
                    Value::text(it.category),
                    Value::text(&it.description),
                    Value::Decimal(to_cents(it.amount.get())),
                    it.day.map_or(Value::Empty, Value::Day),
                ]
            };
            out(filing.costs().iter().map(cells).collect())?;
        }
        before = page.next.and(page.items.last().map(|it| it.number));
        if before.is_none() {
            return Ok(());
        }
    }
}
