//! The inputs that a statement is worked out from, and keeps.

use serde::{Deserialize, Serialize};

use crate::{
    platform::error::Result,
    rules::{
        rmr::DayInputs,
        ruc::RucInputs,
        settlement::{
            runs::Run,
            statement::{Part, Source},
        },
    },
    values::{Day, QseCode},
    workflow::{action::Tx, rmr, ruc},
};

/// One Resource's or train's day.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Basis {
    Ruc(RucInputs),
    Rmr(Box<DayInputs>),
}

impl Basis {
    /// Every QSE's, on today's inputs.
    pub(super) fn of_day(tx: &mut Tx, day: Day, run: Run) -> Result<Vec<Self>> {
        let committed = ruc::inputs_of_day(tx, day)?.into_iter().map(Self::Ruc);
        let contracted = rmr::inputs_of_day(tx, day, run)?.into_iter().map(|it| Self::Rmr(it.into()));
        Ok(committed.chain(contracted).collect())
    }

    pub(super) fn qse(&self) -> &QseCode {
        match self {
            Self::Ruc(it) => &it.qse,
            Self::Rmr(it) => &it.qse,
        }
    }

    pub fn part(&self) -> Part {
        let (source, (charges, withheld)) = match self {
            Self::Ruc(it @ RucInputs { is_other, rests_on_ppa, .. }) => {
                let (name, resources) = (it.name.clone(), it.resources.clone());
                let source =
                    Source { name, resources, is_rmr: false, is_other: *is_other, rests_on_ppa: *rests_on_ppa };
                (source, it.charges())
            }
            Self::Rmr(it) => {
                let name = it.resource.clone();
                let source = Source { name, resources: Vec::new(), is_rmr: true, is_other: false, rests_on_ppa: false };
                (source, it.charges())
            }
        };
        Part { source, charges, withheld }
    }
}
