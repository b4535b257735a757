"""Packages, which only a QSE's own installation has. It takes a sandbox of its own."""

from sandbox import DAY, sandbox

KINDS = ["cases", "filings", "disputes", "rmr-filings"]
AGREEMENT = {
    "through": "2026-01-31", "capacity_mw": "100", "target_availability_percent": "92", "standby_per_hour": "900",
    "startup_fuel": "1200", "fuel_adder": "0.50", "input_output": ["100", "9", "0.005", "0"],
}


def furnish(box, filing):
    def call(method, path, body):
        box.call("qse-user", method, path, body)

    call("POST", "/submissions", {"resource": "ALPHA_GT1", "operating_day": DAY, "hours": [{"hour": "15", "wafp": "12"}]})
    call("POST", "/resources/ALPHA_GT1/filings", filing)
    call("PUT", f"/resources/ALPHA_GT1/rmr-agreements/{DAY}", AGREEMENT)
    box.call("admin", "PUT", "/sandbox/clock", {"now": "2026-02-02T10:00:00-06:00"})
    call("POST", "/disputes", {
        "resource": "ALPHA_GT1", "ground": "gas", "operating_days": [DAY], "amount": "100", "contact": "Invented",
        "reason": "Invented",
    })


def take(step, filing):
    with sandbox(in_house=True) as box, step.at(box):
        furnish(box, filing)
        for kind in KINDS:
            step(f"GET /{kind}/{{id}}/package", role="qse-user")
            sent = step(f"POST /{kind}/{{id}}/dispatches", {"note": "Invented"}, role="qse-user")["items"][0]["id"]
            step(f"GET /{kind}/{{id}}/dispatches", role="qse-user")
            step(f"DELETE /{kind}/{{id}}/dispatches/{{dispatch}}", role="qse-user", dispatch=sent)
