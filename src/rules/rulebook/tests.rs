use super::*;
use crate::values::p;

fn load(text: &str) -> Result<Rulebook, BadValue> {
    Rulebook::parse(&Rulebook::flatten(text)?)
}

fn refusal(thresholds: &[&str]) -> String {
    let entries =
        thresholds.iter().map(|dates| format!("[[threshold]]\nvalue = '1'\nsource = 'test'\n{dates}")).join("\n");
    load(&format!("name = 'own'\nextends = 'nprr847'\n{entries}")).unwrap_err().0
}

#[test]
fn gaps_and_overlaps_are_refused_by_name() {
    assert_eq!(refusal(&["from = 2026-01-01"]), "threshold: there is a gap: no value before 2026-01-01");
    assert_eq!(refusal(&["until = 2026-01-01"]), "threshold: there is a gap: no value after 2026-01-01");
    assert_eq!(
        refusal(&["until = 2026-01-01", "from = 2026-01-03"]),
        "threshold: there is a gap: no value from 2026-01-02 to 2026-01-02"
    );
    assert_eq!(
        refusal(&["until = 2026-01-01", "from = 2026-01-01"]),
        "threshold: the value from 2026-01-01 overlaps the one before it"
    );
}

#[test]
fn an_unknown_key_is_refused_by_name() {
    assert!(refusal(&["form = 2026-01-01"]).contains("unknown field `form`"));
    assert!(
        load("name = 'own'\nextends = 'current'\ntreshold = []").unwrap_err().0.contains("unknown field `treshold`")
    );
}

#[test]
fn current_changes_each_rule_on_its_day() {
    let current = load(BUILT_IN[1].1).unwrap();
    for (parameter, first, before, after) in [
        ("storage_cap", "2021-04-01", "No special rule", "The System-Wide Offer Cap"),
        ("system_wide_offer_cap", "2022-01-01", "$2000.00/MWh", "$5000.00/MWh"),
        ("public_report", "2024-06-27", "Off", "On"),
        ("multipliers", "2024-08-22", "1.10 from 50%", "None"),
        ("capacity_contract_exceeds", "2025-12-05", "The System-Wide Offer Cap", "The Value of Lost Load"),
        ("storage_cap", "2025-12-05", "The System-Wide Offer Cap", "The real-time offer cap"),
        ("hydro_om", "2025-12-05", "No special rule", "The real-time offer cap"),
        ("contract_prices", "2026-08-01", "Off", "On"),
        ("contract_prices", "2027-04-01", "On", "Off"),
    ] {
        let on = |day| current.rules_on(day).into_iter().find(|rule| rule.parameter == parameter).unwrap().value;
        assert!(on(p::<Day>(first).minus(1)).starts_with(before), "{parameter} before {first}");
        assert_eq!(on(p(first)), after, "{parameter} on {first}");
    }
}
