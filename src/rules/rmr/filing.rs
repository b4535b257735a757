//! One QSE's filing of an RMR unit's actual costs for a month, Protocol 3.14.1.17.

use serde::{Deserialize, Serialize};

use super::{
    agreement::last_day,
    costs::{Basis, CostLine, Totals},
    deviation::Deviation,
};
use crate::{
    platform::error::Error,
    rules::{
        claims::{
            Brief, Claim, Docket, State, Statement,
            deadlines::{Deadline, end_of},
            dispatch::Contents,
            docketed,
        },
        market::calendar::Calendar,
        rulebook::Rulebook,
        settlement::runs::{Run, Runs},
    },
    values::{Day, Instant, Month, Prose, coded_enum},
};

coded_enum! {
    /// The statement that a deadline is for.
    DueFor {
        Final = "final", "Final";
        TrueUp = "true-up", "True-Up";
    }
}

impl DueFor {
    pub fn deadline(self) -> Deadline {
        match self {
            Self::Final => Deadline::Initial,
            Self::TrueUp => Deadline::Final,
        }
    }
}

/// The last days on which a month's costs are in time.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct DueDays {
    pub r#final: Day,
    pub true_up: Day,
}

impl DueDays {
    pub fn of(month: Month, rulebook: &Rulebook, calendar: &Calendar) -> Self {
        let rules = rulebook.rmr.on(month.first_day()).value;
        let true_up = Runs::of(month.first_day(), rulebook, calendar).true_up.day();
        Self {
            r#final: last_day(month).plus(rules.final_day.into()),
            true_up: true_up.minus(rules.days_before_true_up.into()),
        }
    }
}

/// The costs as they were sent once. A correction is a further one.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Edition {
    pub costs: Vec<CostLine>,
    pub filed_by: String,
    pub filed_at: Instant,
    /// Kept when it is replaced, if it had its documents and affidavit by then.
    pub completed_at: Option<Instant>,
}

impl Edition {
    pub fn totals(&self) -> Totals {
        Totals::of_lines(&self.costs)
    }
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Approval {
    /// Counted from 1.
    pub edition: usize,
    /// When that edition had its documents and affidavit.
    pub completed_at: Instant,
    pub costs: Totals,
    pub reason: Prose,
    pub approved_by: String,
    pub approved_at: Instant,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Record {
    /// Before any deviation.
    pub due: DueDays,
    pub editions: Vec<Edition>,
    pub approvals: Vec<Approval>,
    pub deviations: Vec<Deviation>,
    /// Whether the last approval is ERCOT's last word on the last edition.
    pub decided: bool,
    /// The QSE has no contracted day in the month any more.
    pub void: bool,
}

impl Record {
    pub fn new(due: DueDays) -> Self {
        Self { due, editions: Vec::new(), approvals: Vec::new(), deviations: Vec::new(), decided: false, void: false }
    }
}

#[derive(Debug, Clone)]
pub struct RmrFiling {
    pub docket: Docket,
    pub record: Record,
}

docketed!(RmrFiling, "RMR filing");

impl RmrFiling {
    pub fn month(&self) -> Month {
        self.day.month()
    }

    pub fn costs(&self) -> &[CostLine] {
        self.record.editions.last().map_or(&[], |it| &it.costs)
    }

    /// With any deviation.
    pub fn due_for(&self, statement: DueFor) -> Instant {
        let day = match statement {
            DueFor::Final => self.record.due.r#final,
            DueFor::TrueUp => self.record.due.true_up,
        };
        self.extended(statement.deadline(), end_of(day))
    }

    /// When ERCOT had the present costs with their documents and affidavit, which is when they count as filed.
    pub fn completed_at(&self) -> Option<Instant> {
        let documented = self.documents.iter().map(|it| it.received_at).min()?;
        let on_file = self.record.editions.last()?.filed_at.max(documented).max(self.attestation.as_ref()?.attested_at);
        Some(self.filed_at().unwrap_or(on_file))
    }

    fn is_filed_for(&self, statement: DueFor) -> bool {
        if self.is_in_house() {
            return self.first_filed_at().is_some_and(|at| at <= self.due_for(statement));
        }
        let earlier = self.record.editions.iter().filter_map(|it| it.completed_at);
        earlier.chain(self.completed_at()).any(|at| at <= self.due_for(statement))
    }

    pub fn pending_deviation(&self) -> Option<&Deviation> {
        self.record.deviations.last().filter(|it| it.answer.is_none())
    }

    /// What a statement pays on.
    pub fn basis(&self, run: Run) -> Basis {
        let statement = match run {
            Run::Initial => return Basis::Estimates,
            Run::Final => DueFor::Final,
            Run::TrueUp | Run::Resettlement => DueFor::TrueUp,
        };
        match self.record.approvals.iter().rfind(|it| it.completed_at <= self.due_for(statement)) {
            Some(approval) => Basis::Actual(approval.costs.clone()),
            None if statement == DueFor::TrueUp && !self.is_filed_for(statement) => Basis::Unfiled,
            None => Basis::Estimates,
        }
    }

    /// What the True-Up would pay on, while there is still time to file.
    pub fn basis_at(&self, now: Instant) -> Basis {
        match self.basis(Run::TrueUp) {
            Basis::Unfiled if now <= self.due_for(DueFor::TrueUp) => Basis::Estimates,
            basis => basis,
        }
    }

    /// What is lost if nothing more comes by a deadline.
    pub fn stake(&self, statement: DueFor) -> &'static str {
        match statement {
            _ if self.is_filed_for(statement) => {
                "An earlier edition was filed in time, so only the correction is at stake."
            }
            DueFor::Final => "Costs that come later miss the Final statements, and wait for the True-Up.",
            DueFor::TrueUp => {
                "Costs that are not filed in time count as zero: the True-Up takes back all of the month's standby and \
                 energy payments."
            }
        }
    }
}

impl Claim for RmrFiling {
    fn subject(&self) -> String {
        format!("{}, RMR costs of {}", self.resource, self.month().long())
    }

    fn brief(&self) -> Brief {
        let filed = self.record.editions.last().map(|it| format!("${}", it.totals().sum()));
        Brief {
            scope: format!("Costs of {}", self.month().long()),
            figure: filed.unwrap_or_default(),
            warning: self.pending_deviation().map(|_| "Deviation requested"),
        }
    }

    fn ending(&self) -> Option<State> {
        if self.record.void {
            return Some(State::Withdrawn);
        }
        let approval = self.record.approvals.last().filter(|_| self.record.decided)?;
        Some(if approval.costs == Totals::of_lines(self.costs()) { State::Approved } else { State::PartlyApproved })
    }

    fn refusal(&self) -> Error {
        if self.record.void {
            Error::conflict("no_agreement", format!("{} has no day under an RMR Agreement in this month.", self.qse))
        } else {
            Error::conflict("filing_decided", "This filing is approved. Corrected costs, or a validator, reopen it.")
        }
    }

    fn lacks(&self) -> Option<&'static str> {
        match (self.record.editions.is_empty(), self.documents.is_empty(), self.attestation.is_none()) {
            (true, true, _) => Some("the costs, the documents and the affidavit"),
            (true, false, _) => Some("the costs and the affidavit"),
            (false, true, true) => Some("the documents and the affidavit"),
            (false, true, false) => Some("the documents"),
            (false, false, true) => Some("the affidavit"),
            (false, false, false) => None,
        }
    }

    fn statement(&self, _: &Rulebook) -> Statement {
        let costs = match self.record.editions.len() {
            0 => "it has filed no costs".to_owned(),
            edition => format!(
                "the costs in edition {edition} of this filing, ${} in all, are actual and are attributable to \
                 operating the unit under its RMR Agreement",
                Totals::of_lines(self.costs()).sum()
            ),
        };
        let declaration = format!(
            "As an officer of {}, I attest that for {} in {} {costs}.",
            self.qse,
            self.resource,
            self.month().long()
        );
        Statement { declaration, prices: [].into(), ledger_version: None }
    }

    fn awaits_attestation(&self) -> bool {
        self.ending().is_none() && self.attestation.is_none() && !self.costs().is_empty() && !self.documents.is_empty()
    }

    fn edition(&self) -> String {
        format!("edition {}", self.record.editions.len())
    }

    fn is_made_by(&self, contents: &Contents) -> bool {
        contents.attested_at.is_some() && !contents.documents.is_empty()
    }

    fn initial_due(&self) -> Option<Instant> {
        Some(self.due_for(DueFor::Final))
    }

    fn final_due(&self) -> Option<Instant> {
        Some(self.due_for(DueFor::TrueUp))
    }

    fn deadline_label(&self, deadline: Deadline) -> &'static str {
        match deadline {
            Deadline::Initial => "deadline for the Final statement",
            Deadline::Final => "deadline for the True-Up",
            Deadline::Request(_) => deadline.label(),
        }
    }

    /// The other two move only by a deviation, which the market is told of.
    fn is_extensible(&self, deadline: Deadline) -> bool {
        matches!(deadline, Deadline::Request(_))
    }

    fn reminder(&self, deadline: Deadline) -> String {
        match (deadline, self.lacks()) {
            (Deadline::Request(_), _) => "Still owed: your answer.".to_owned(),
            (_, None) => "Your filing is complete. Send any correction by then.".to_owned(),
            (_, Some(owed)) => format!("Still owed: {owed}. {}", self.consequence(deadline).unwrap_or_default()),
        }
    }

    fn consequence(&self, deadline: Deadline) -> Option<String> {
        let statement = DueFor::ALL.iter().find(|it| it.deadline() == deadline)?;
        let next = match statement {
            DueFor::Final if !self.is_filed_for(DueFor::TrueUp) => {
                format!("What is not filed by {} counts as zero.", self.due_for(DueFor::TrueUp).long())
            }
            _ => "Only a deviation that ERCOT grants moves the deadline.".to_owned(),
        };
        Some(format!("{} {next}", self.stake(*statement)))
    }
}
