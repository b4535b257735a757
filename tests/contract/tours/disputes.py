"""A fuel dispute through each of its steps."""

UNIT, DAY = "ALPHA_ST9", "2026-10-15"
REASON = {"reason": "Invented"}
LEDGER = {
    "purchases": [{
        "trade_id": "T9", "supplier": "Invented Gas", "kind": "intraday", "price": "40.00", "mmbtu": "500",
        "purchased_at": "2026-10-14T18:00:00-05:00", "spread_mmbtu": "500",
    }],
    "burn": [{"hour": "15", "mmbtu": "500"}],
}


def a_committed_day(step):
    at = {"name": UNIT, "day": DAY}
    step("PUT /sandbox/clock", {"now": "2026-10-14T19:00:00-05:00"})
    plant = {"qse": "ALPHA", "commercial_operations_date": "1989-06-01", "lsl": "40", "hsl": "100"}
    step("PUT /resources/{name}", plant, **at)
    step("PUT /resources/{name}/settlement/{day}", {"category": "reheat-boiler", "settlement_point": "HB_NORTH"}, **at)
    for day in ["2026-09-01", DAY]:
        step("PUT /fuel-prices/{day}", {"fip": "3.10", "fop": "15"}, day=day)
    step("PUT /resources/{name}/ledger/{day}", LEDGER, **at)
    step("PUT /sandbox/clock", {"now": "2026-10-20T10:00:00-05:00"})
    step("PUT /resources/{name}/commitments/{day}", {"hours": [{"hour": "15", "by": "ruc"}], "starts": []}, **at)
    readings = "".join(f"{UNIT},{DAY},15,{interval},10\n" for interval in range(1, 5))
    step("POST /imports/{kind}", data=f"resource,operating_day,hour,interval,mwh\n{readings}", kind="metered-generation")


def take(step):
    a_committed_day(step)
    assert step("GET /recoveries", role="qse-user")["items"]
    at = {"id": step("POST /recoveries", {"resource": UNIT, "operating_day": DAY})["id"], "day": DAY}
    step("PUT /disputes/{id}", {"amount": "9000"}, **at)
    step("PUT /disputes/{id}/ledger/{day}", LEDGER | {"unit": "mmbtu"}, **at)
    step("PUT /disputes/{id}/proof", {"kind": "other", "holds_transport": True, "exception": "no-time"}, **at)
    step("POST /disputes/{id}/documents", files={"kind": (None, "other"), "file": ("proof.txt", b"invented")}, **at)
    step("POST /disputes/{id}/attestation", {"name": "Invented Officer", "title": "Vice President"}, **at)
    step("PUT /disputes/{id}/assignee", {"validator": None}, **at)
    request = step("POST /disputes/{id}/requests", {"question": "Invented?"}, **at)["id"]
    step("POST /disputes/{id}/extensions", {"deadline": str(request), "until": "2026-11-02", **REASON}, **at)
    step("POST /disputes/{id}/requests/{request}/answer", {"answer": "Invented"}, request=request, **at)
    step("POST /disputes/{id}/notes", {"note": "Invented"}, **at)
    step("POST /disputes/{id}/proof/approval", REASON, **at)
    step("PUT /disputes/{id}/allowances/{day}", REASON, **at)
    exceptions = {"resolution": "granted_with_exceptions", "amount": "100", **REASON}
    step("POST /disputes/{id}/resolution", exceptions, **at)
    step("POST /disputes/{id}/objection", REASON, **at)
    step("POST /disputes/{id}/resolution", {"resolution": "denied", **REASON}, **at)
    step("POST /disputes/{id}/adr", REASON, **at)
    step("POST /disputes/{id}/reopening", REASON, **at)
    step("POST /disputes/{id}/resolution", exceptions, **at)
    step("POST /disputes/{id}/acceptance", **at)
    for reading in ["", "/findings", "/history", "/notes", "/dossier", "/ledger/{day}", "/ledger/{day}/versions"]:
        step("GET /disputes/{id}" + reading, **at)

    oil = {"resource": UNIT, "ground": "oil", "operating_days": [DAY], "amount": "1", "contact": "Invented", **REASON}
    step("POST /disputes/{id}/withdrawal", id=step("POST /disputes", oil)["id"])
    step("POST /disputes/{id}/rejection", REASON, id=step("POST /disputes", oil)["id"])
