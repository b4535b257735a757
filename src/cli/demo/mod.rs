//! The demo: an invented winter, played through the real workflow up to the present.

mod disputes;
mod in_house;
mod inputs;
mod market;
mod mitigation;
mod rmr;
mod ruc;
mod statements;
mod storm;

use std::str::FromStr;

pub use self::market::HOUSE;
use crate::{
    platform::error::{At, Error, Result},
    rules::accounts::access::Actor,
    serve::scheduler::Scheduler,
    storage::{accounts::users, record::jobs},
    values::{BadValue, Day, Instant},
    workflow::action::{App, Tx},
};

type Action = Box<dyn FnOnce(&mut Tx) -> Result<()>>;

/// Who does what, and when. Days are counted back from today.
struct Script {
    now: Instant,
    in_house: bool,
    steps: Vec<(Instant, Option<&'static str>, Action)>,
}

impl Script {
    fn day(&self, days_ago: u16) -> Day {
        self.now.day().minus(days_ago)
    }

    /// A step by the user with this address, or by the operator. One that lies ahead is left out.
    fn at(&mut self, at: Instant, who: Option<&'static str>, action: impl FnOnce(&mut Tx) -> Result<()> + 'static) {
        let who = if self.in_house { who.map(in_house::stand_in) } else { who };
        if at <= self.now {
            self.steps.push((at, who, Box::new(action)));
        }
    }

    fn on<T>(
        &mut self,
        days_ago: u16,
        hour: u8,
        who: &'static str,
        action: impl FnOnce(&mut Tx) -> Result<T> + 'static,
    ) {
        self.at(self.day(days_ago).at(hour), Some(who), |tx| action(tx).map(drop));
    }
}

fn value<T: FromStr<Err = BadValue>>(text: impl ToString) -> Result<T> {
    text.to_string().parse().at("the demo's script")
}

pub fn play(app: &App, scheduler: &Scheduler) -> Result<()> {
    let mut script = Script { now: app.clock.now()?, in_house: app.is_in_house(), steps: Vec::new() };
    market::write(&mut script);
    if script.in_house {
        in_house::write(&mut script)
    } else {
        inputs::write(&mut script)
    }
    storm::write(&mut script);
    mitigation::write(&mut script);
    ruc::write(&mut script);
    disputes::write(&mut script);
    statements::write(&mut script);
    rmr::write(&mut script);
    script.steps.sort_by_key(|(at, ..)| *at);

    for (at, who, action) in script.steps {
        pass_time_until(app, scheduler, at)?;
        let actor = match who {
            Some(email) => app.actor(
                app.read(&Actor::Operator, |tx| users::user_by_email(tx.db, &value(email)?))?
                    .ok_or(Error::NotFound("user"))?,
            ),
            None => Actor::Operator,
        };
        app.write(&actor, action)?;
    }
    pass_time_until(app, scheduler, script.now)?;
    app.clock.release();
    scheduler.catch_up()
}

fn pass_time_until(app: &App, scheduler: &Scheduler, end: Instant) -> Result<()> {
    while app.clock.now()? != end {
        scheduler.catch_up()?;
        let due = app.read(&Actor::Scheduler, |tx| jobs::first_due_after(tx.db, tx.now))?;
        app.clock.hold(due.map_or(end, |due| due.min(end)).into());
    }
    Ok(())
}
