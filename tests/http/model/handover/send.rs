//! Each action as a request.

use serde_json::{Value, json};

use super::{
    action::{Action, Move, Rulebook, Standing, Verdict},
    marks::{Kind, Mark, Marks},
    model::Model,
    stage::{Person, Stage},
    terms::{Book, HOURS, UNIT, Validator, at, date, timestamp},
};
use crate::support::{
    Reply,
    inputs::{costs, filing, starts, with},
};

impl From<Validator> for Person {
    fn from(validator: Validator) -> Self {
        match validator {
            Validator::Steady => Self::SteadyValidator,
            Validator::Passing => Self::PassingValidator,
        }
    }
}

pub fn send(stage: &Stage, model: &Model, marks: &mut Marks, action: Action) -> Reply {
    let (admin, validator) = (stage.client(Person::Admin), stage.client(Person::SteadyValidator));
    let author = || stage.client(Person::Officer(action.author(model).unwrap()));
    let unit = format!("/resources/{UNIT}");
    let representation = |day| format!("{unit}/representation/{}", date(day));
    match action {
        Action::Represent(Move::From(day), qse) => admin.put(&representation(day), json!({ "qse": qse.code() })),
        Action::Represent(Move::Correction(day), qse) => {
            admin.put(&representation(day), json!({ "qse": qse.code(), "correction": true }))
        }
        Action::Represent(Move::Undated, qse) => {
            let plant = json!({ "commercial_operations_date": "1989-06-01", "lsl": "20", "hsl": "100" });
            admin.put(&unit, with(plant, json!({ "qse": qse.code() })))
        }
        Action::TakeBack(day) => admin.delete(&representation(day)),
        Action::SetFip(day, fip) => admin.put(&format!("/fuel-prices/{}", date(day)), json!({ "fip": fip })),
        Action::EnterCosts(day, mark) => {
            let marked = json!({ "heat_rate_curve": curve(marks, mark), "variable_om": marks.enter(Kind::Om, mark) });
            admin.put(&format!("{unit}/verifiable-costs/{}", date(day)), with(costs(), marked))
        }
        Action::SetRulebook(rulebook) => {
            let text = match rulebook {
                Rulebook::Nprr847 => include_str!("../../../../config/nprr847.toml"),
                Rulebook::Current => include_str!("../../../../config/current.toml"),
            };
            admin.put("/rulebook", json!({ "text": text }))
        }
        Action::SetStanding(standing) => {
            let role = if standing == Standing::Monitor { "monitor" } else { "validator" };
            let account = json!({ "name": "Passing", "role": role, "active": standing != Standing::Deactivated });
            admin.put(&format!("/users/{}", stage.id(Person::PassingValidator)), account)
        }
        Action::MoveUser(qse) => {
            let account = json!({ "name": "Roamer", "role": "qse-user", "qse": qse.code(), "active": true });
            admin.put(&format!("/users/{}", stage.id(Person::Roamer)), account)
        }

        Action::Submit(book, hour, mark) => {
            author().submit(UNIT, &date(book.day), &[(&hour.to_string(), &marks.enter(Kind::Price, mark))])
        }
        Action::Withdraw(id, hour) => author().delete(&format!("{}/hours/{hour}", id.path())),
        Action::Offer(book, hour, mark) => {
            let offer = json!({ "hours": [hour], "gas_percent": marks.enter(Kind::Mix, mark), "oil_percent": "0" });
            author().put(&format!("{unit}/offer-fuel-mix/{}", date(book.day)), offer)
        }
        Action::SaveLedger(book, mark) => {
            author().put(&format!("{unit}/ledger/{}", date(book.day)), ledger(marks, book, mark))
        }
        Action::File(_, mark) => author().post(&format!("{unit}/filings"), filed_costs(marks, mark)),
        Action::Upload(id, mark) => {
            let word = marks.enter(Kind::Document, mark);
            author().upload(&id.path(), "invoice", &format!("{word}-invoice.txt"), word)
        }
        Action::Attest(id, mark) => {
            let signatory = json!({ "name": marks.enter(Kind::Signature, mark), "title": "Vice President" });
            author().post(&format!("{}/attestation", id.path()), signatory)
        }
        Action::Answer(id, request, mark) => {
            let answer = json!({ "answer": marks.enter(Kind::Answer, mark) });
            author().post(&format!("{}/requests/{request}/answer", id.path()), answer)
        }

        Action::Assign(id, to) => {
            validator.put(&format!("{}/assignee", id.path()), json!({ "validator": stage.id(to.into()) }))
        }
        Action::Ask(id, mark) => {
            validator.post(&format!("{}/requests", id.path()), json!({ "question": marks.enter(Kind::Question, mark) }))
        }
        Action::Decide(id, verdict, mark) => {
            let outcome = if verdict == Verdict::Approved { "approved" } else { "rejected" };
            let hours: Value = model.prices_of(id).keys().map(|it| json!({ "hour": it, "outcome": outcome })).collect();
            let ruling = json!({ "reason": marks.enter(Kind::Reason, mark), "hours": hours });
            validator.post(&format!("{}/decision", id.path()), ruling)
        }
        Action::Reopen(id, mark) => {
            validator.post(&format!("{}/reopening", id.path()), json!({ "reason": marks.enter(Kind::Reason, mark) }))
        }
        Action::ApproveFiling(id, day, mark) => {
            let approval = json!({ "reason": marks.enter(Kind::Reason, mark), "effective_on": date(day) });
            validator.post(&format!("{}/approval", id.path()), approval)
        }
    }
}

/// A submission gets its receipt even when the hour is refused.
pub fn was_taken(action: Action, reply: &Reply) -> bool {
    assert!(reply.status < 500, "{}", reply.text());
    reply.status == 200 && (!matches!(action, Action::Submit(..)) || reply.ok()["hours"][0]["status"] == "accepted")
}

fn curve(marks: &mut Marks, mark: Mark) -> Value {
    let heat_rate = marks.enter(Kind::HeatRate, mark);
    json!([{ "mw": "20", "heat_rate": heat_rate }, { "mw": "100", "heat_rate": heat_rate }])
}

fn filed_costs(marks: &mut Marks, mark: Mark) -> Value {
    let startup = marks.enter(Kind::Startup, mark);
    let om = json!({
        "variable": marks.enter(Kind::Om, mark), "minimum_energy": "5.00",
        "startup": starts(&startup, &startup, &startup),
    });
    with(filing(), json!({ "effective_on": date(0), "heat_rate_curve": curve(marks, mark), "om": { "actual": om } }))
}

/// Made to draw findings that quote other records: every ledger names the same trade, and burns far too much.
fn ledger(marks: &mut Marks, book: Book, mark: Mark) -> Value {
    let purchase = json!({
        "trade_id": "T-1", "supplier": "Invented Gas", "kind": "intraday", "purchased_at": timestamp(at(book.day, -8)),
        "mmbtu": "800", "price": marks.enter(Kind::Purchase, mark),
        "allocations": HOURS.map(|hour| json!({ "hour": hour, "mmbtu": "400" })),
    });
    json!({ "purchases": [purchase], "burn": HOURS.map(|hour| json!({ "hour": hour, "mmbtu": "4000", "mwh": "20" })) })
}
