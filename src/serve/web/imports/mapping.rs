//! The preview's form: where each column is read from, as the user may change it.

use crate::{
    exchange::imports::{Import, Kind, LEDGER},
    platform::{
        error::{Fault, Result},
        fields::Fields,
    },
    sheet::{Column, Existing, Options, Question, Source},
};

/// With more unused columns than this, they are folded away.
const FEW: usize = 4;

pub struct Mapping {
    /// What the form must settle.
    pub doubts: Vec<Fault>,
    pub sheets: Vec<String>,
    pub sheet: String,
    pub has_hours: bool,
    pub has_days: bool,
    pub has_percents: bool,
    pub is_ledger: bool,
    pub columns: Vec<Choice>,
    pub folded: Vec<Choice>,
}

pub struct Choice {
    pub column: Column,
    pub picks: Vec<Pick>,
    /// What the first row has there.
    pub sample: String,
    pub is_in_question: bool,
}

pub struct Pick {
    /// For the option `column`. Empty leaves it to the headings, which may be another sheet's by then.
    pub value: String,
    pub label: String,
    pub selected: bool,
}

impl Mapping {
    pub fn of(import: &Import, query: &Fields) -> Self {
        let Import { kind, table, .. } = import;
        let choices = kind.columns.iter().map(|column| Choice::of(column, import, query));
        let is_unused = |Choice { column, is_in_question, .. }: &Choice| {
            !is_in_question && table.source(column).is_none() && !table.options.settles(column)
        };
        let mut columns: Vec<_> = choices.collect();
        let fold = columns.iter().filter(|it| it.column.is_exported && is_unused(it)).count() > FEW;
        Self {
            doubts: table.questions().iter().map(|question| Fault::new("", &question.doubt)).collect(),
            sheets: table.sheets().to_vec(),
            sheet: table.sheet().unwrap_or_default().to_owned(),
            has_hours: kind.columns.iter().any(|column| column.key == Column::HOUR.key),
            has_days: kind.columns.iter().any(|column| column.key == Column::LAST_DAY.key),
            has_percents: kind.columns.iter().any(Column::is_of_percents),
            is_ledger: kind.code == LEDGER.code,
            folded: columns.extract_if(.., |it| is_unused(it) && (fold || !it.column.is_exported)).collect(),
            columns,
        }
    }

    /// Brings into sight each column that the rows turned out to need.
    pub fn point_at(&mut self, faults: &[Fault]) {
        let is_needed =
            |choice: &Choice| faults.iter().any(|it| it.place.strip_prefix("column ") == Some(choice.column.key));
        self.columns.extend(self.folded.extract_if(.., |it| is_needed(it)));
        for choice in self.columns.iter_mut().filter(|it| is_needed(it)) {
            choice.is_in_question = true;
        }
        // The form has controls in place of the advice that follows the doubt.
        let missing = self.columns.iter().filter(|it| is_needed(it) && it.sample.is_empty());
        self.doubts.extend(missing.map(|it| Fault::new("", Question::missing(&it.column).doubt)));
    }
}

impl Choice {
    fn of(column: &Column, Import { table, .. }: &Import, query: &Fields) -> Self {
        let pick = |place: &str, label: String| {
            let value = format!("{}={place}", column.key);
            Pick { selected: query.values("column").contains(&value), value, label }
        };
        let mut picks: Vec<_> = table.headings().iter().map(|it| pick(&it.letter(), it.to_string())).collect();
        if !column.required || table.is_across() {
            picks.push(pick("none", "Leave out".to_owned()));
        }
        let is_in_question = table.questions().iter().any(|question| question.key == column.key);
        let is_chosen = picks.iter().any(|pick| pick.selected);
        let label = match table.heading(column) {
            _ if is_chosen => "Go by the headings".to_owned(),
            Some(found) => {
                picks.remove(found.index);
                found.to_string()
            }
            None if let Some(across @ (Source::Across(_) | Source::Headings(_))) = table.source(column) => {
                across.to_string()
            }
            None if is_in_question => "Choose a column".to_owned(),
            None => "No column".to_owned(),
        };
        picks.insert(0, Pick { value: String::new(), label, selected: !is_chosen });
        let sample = table.sample(column).unwrap_or_default().chars().take(40).collect();
        Self { column: *column, picks, sample, is_in_question }
    }
}

/// The form has a box `set.KEY` for each column's fixed value, which prevails over the column chosen beside it.
pub fn options(query: &Fields, kind: Kind) -> Result<Options> {
    let mut fields = query.clone();
    for Column { key, .. } in kind.columns {
        if let Some(value) = query.optional::<String>(&format!("set.{key}"))? {
            fields.push("set", format!("{key}={value}"));
        }
    }
    let mut options = Options::from_fields(&fields)?;
    options.columns.retain(|chosen| options.values.iter().all(|fixed| fixed.key != chosen.key));
    options.existing.get_or_insert(Existing::Add);
    Ok(options)
}
