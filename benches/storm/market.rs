//! An invented market: 50 QSEs with one officer each, and 1,500 Resources whose heat rate curves have 10 points.

use chrono::{Days, NaiveDate};
use itertools::Itertools;
use reqwest::Method;
use serde_json::json;

use crate::site::{Site, Stack, send};

pub const QSES: usize = 50;
pub const RESOURCES: usize = 1500;
pub const VALIDATOR: &str = "validator@grid.example";

pub struct Market {
    pub site: Site,
    pub admin: String,
    pub validator: String,
    officers: Vec<String>,
    /// The Operating Day whose hours are all open.
    pub day: NaiveDate,
}

pub fn resource(number: usize) -> String {
    format!("UNIT_{number:04}")
}

pub fn officer(qse: usize) -> String {
    format!("officer@qse{qse:02}.example")
}

impl Market {
    pub fn new(stack: Stack) -> Self {
        let mut site = Site::new(stack);
        let add = |email: &str, role: &[&str]| {
            site.run(&[&["user", "add", email, "--role"], role].concat());
            site.run(&["token", "create", email]).trim().to_owned()
        };
        let (admin, validator) = (add("admin@grid.example", &["admin"]), add(VALIDATOR, &["validator"]));
        let officers = (0..QSES).map(|qse| add(&officer(qse), &["qse-officer", "--qse", &format!("QSE{qse:02}")]));
        let officers = officers.collect();
        site.start();
        let mut market = Self { site, admin, validator, officers, day: "2026-01-14".parse().unwrap() };
        market.next_day();

        market.import("resources", "qse,commercial_operations_date,lsl,hsl", |unit| {
            format!("QSE{:02},1989-06-01,20,200", unit % QSES)
        });
        market.import("capacity-factors", "month,percent", |unit| format!("2026-01,{}", 2 + unit % 60));
        let points = (1..=10).map(|point| format!("mw_{point},heat_rate_{point}")).join(",");
        market.import("verifiable-costs", &format!("effective_on,variable_om,gas_percent,{points}"), |unit| {
            let curve = (1..=10).map(|point| format!("{},{}.{:03}", point * 20, 6 + point, unit % 1000)).join(",");
            format!("2026-01-01,{}.25,100,{curve}", 2 + unit % 7)
        });
        market
    }

    pub fn import(&self, kind: &str, headings: &str, row: impl Fn(usize) -> String) {
        let rows = (0..RESOURCES).map(|unit| format!("{},{}\n", resource(unit), row(unit))).join("");
        let request = self.site.request(&self.admin, Method::POST, &format!("/imports/{kind}"));
        send(request.body(format!("resource,{headings}\n{rows}")));
    }

    /// Moves to 19:00 on the eve of the next Operating Day, and gives that day a FIP.
    pub fn next_day(&mut self) {
        let now = json!({ "now": format!("{}T19:00:00-06:00", self.day) });
        self.site.call(&self.admin, Method::PUT, "/sandbox/clock", &now);
        self.day = self.day + Days::new(1);
        self.site.call(&self.admin, Method::PUT, &format!("/fuel-prices/{}", self.day), &json!({ "fip": "3.00" }));
    }

    /// The token of the officer whose QSE represents a Resource.
    pub fn owner(&self, unit: usize) -> &str {
        &self.officers[unit % QSES]
    }
}
