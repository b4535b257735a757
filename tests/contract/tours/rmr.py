"""A zonal RMR unit's December, from its Agreement to its approved costs."""

UNIT = {"name": "ALPHA_MUST_RUN", "day": "2026-12-28", "month": "2026-12"}
REGISTRATION = {"qse": "ALPHA", "commercial_operations_date": "1968-05-01", "lsl": "20", "hsl": "100"}
AGREEMENT = {
    "through": "2026-12-31", "form": "zonal", "capacity_mw": "100", "target_availability_percent": "92",
    "standby_per_hour": "900", "startup_fuel": "1200", "fuel_adder": "0.50", "input_output": ["100", "9", "0.005", "0"],
    "budget": {"fuel": "10000"}, "limits": {"hours": 10, "mwh": "900", "starts": 2},
}
PROPOSAL = {"fuel_price": "4.00", "reason": "Invented"}
RECORDS = {
    "capacity-tests/{day}": {"mw": "95"},
    "rmr-om/{day}": {"startup_om": "2400", "variable_om": "4.75"},
    "rmr-availability/{day}": {"hours": [{"hour": "1", "mw": "0"}]},
    "rmr-misconduct/{day}": {"events": [{"hour": "1", "description": "Invented", "excused": True}]},
    "rmr-fuel-approvals/{day}": {"through": "2026-12-31", "warming": True},
    "rmr-revised-prices/{day}": {"fuel_price": "4.00"},
    "rmr-balancing-energy/{month}": {"balancing_mwh": "1", "total_mwh": "4"},
    "rmr-forecasts/{day}": {"week_ahead": {"hours": 6, "mwh": "425", "starts": 1, "pattern": "Invented"}},
}
COSTS = [
    {"category": "fuel", "description": "Invented", "amount": "12000.00"},
    {"category": "test-fuel", "description": "Invented", "amount": "10.00", "day": "2026-12-28"},
]
REASON = {"reason": "Invented"}


def take(step):
    step("PUT /sandbox/clock", {"now": "2026-12-28T10:00:00-06:00"})
    step("PUT /resources/{name}", REGISTRATION, **UNIT)
    step("PUT /resources/{name}/rmr-agreements/{day}", AGREEMENT, **UNIT)
    step("PUT /resources/{name}/rmr-price-proposals/{day}", PROPOSAL, **UNIT)
    for path, body in RECORDS.items():
        step(f"PUT /resources/{{name}}/{path}", body, **UNIT)
    step("PUT /resources/{name}/rmr-price-proposals/{day}", PROPOSAL | {"fuel_price": "5.00"}, **UNIT)
    step("GET /rmr-forecasts")
    step("GET /rmr-agreements")
    a_filing(step)
    step("GET /resources/{name}/rmr/{month}", **UNIT)
    step("DELETE /resources/{name}/rmr-price-proposals/{day}", role="validator", **UNIT)
    for path in [*RECORDS, "rmr-agreements/{day}"]:
        step(f"DELETE /resources/{{name}}/{path}", **UNIT)


def a_filing(step):
    step("POST /rmr-filings", {"resource": UNIT["name"], "month": UNIT["month"], "costs": COSTS})
    step("POST /rmr-filings/{id}/documents", files={"kind": (None, "invoice"), "file": ("invoice.txt", b"invented")})
    step("PUT /rmr-filings/{id}/assignee", {"validator": None})
    request = step("POST /rmr-filings/{id}/requests", {"question": "Invented?"})["id"]
    step("POST /rmr-filings/{id}/extensions", {"deadline": str(request), "until": "2027-02-01", **REASON})
    step("POST /rmr-filings/{id}/requests/{request}/answer", {"answer": "Invented."}, request=request)
    step("POST /rmr-filings/{id}/attestation", {"name": "Invented Officer", "title": "Treasurer"})
    step("POST /rmr-filings/{id}/notes", {"note": "Invented"})
    step("POST /rmr-filings/{id}/deviation", {"deadline": "final", "until": "2027-01-20", **REASON})
    step("POST /rmr-filings/{id}/deviation/answer", {"granted": True, **REASON})
    step("POST /rmr-filings/{id}/approval", REASON)
    step("POST /rmr-filings/{id}/reopening", REASON)
    step("POST /rmr-filings/{id}/approval", {"costs": [{"category": "fuel", "amount": "11000.00"}], **REASON})
