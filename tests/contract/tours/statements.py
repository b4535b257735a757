"""Readings, statements, billed amounts, the April reports and short pay, in November 2026."""

import requests

from sandbox import REGISTRATION

NAME = "ALPHA_SETTLED"
DAY = "2026-11-10"


def upload(box, role, path, lines):
    reply = requests.post(f"{box.url}/api/v1{path}", data="\n".join(lines), headers=box.headers(role), timeout=60)
    assert reply.ok, reply.text


def take(step):
    step("PUT /sandbox/clock", {"now": "2026-11-11T08:00:00-06:00"})
    step("PUT /resources/{name}", REGISTRATION, name=NAME)
    step("PUT /fuel-prices/{day}", {"fip": "3.00", "fop": "15.00"}, day=DAY)
    terms = {"category": "reheat-boiler", "settlement_point": "HB_NORTH"}
    step("PUT /resources/{name}/settlement/{day}", terms, name=NAME, day="2026-11-01")
    commitments = {"hours": [{"hour": "15", "by": "ruc"}], "starts": [{"hour": "15", "warmth": "hot", "eligible": True}]}
    step("PUT /resources/{name}/commitments/{day}", commitments, name=NAME, day=DAY)
    for kind, headings, subject in [
        ("settlement-prices", "settlement_point,operating_day,hour,interval,price", "HB_NORTH"),
        ("metered-generation", "resource,operating_day,hour,interval,mwh", NAME),
    ]:
        rows = [f"{subject},{DAY},15,{interval},20" for interval in range(1, 5)]
        upload(step.box, "admin", f"/imports/{kind}", [headings, *rows])
    step("PUT /sandbox/clock", {"now": "2026-11-16T09:00:00-06:00"})
    upload(step.box, "qse-user", "/imports/billed-amounts", ["resource,day,charge_type,amount", f"{NAME},{DAY},RUCMWAMT,-1"])
    initial = step("GET /qses/{code}/statements/{day}", day=DAY)["items"][0]
    assert initial["lines"] and initial["billed"], initial
    step("GET /qses/{code}/statements/{day}/lines", day=DAY)
    step("GET /statements")
    step("DELETE /billed-amounts/{day}", day=DAY)
    step("GET /annual-reports", query={"year": 2026})

    creditors = [{"qse": "ALPHA", "owed": "600.00", "rmr_owed": "250.00"}]
    id = step("POST /short-pays", {"day": DAY, "received": "700.00", "fees": "50.00", "creditors": creditors})["id"]
    step("POST /short-pays/{id}/recoveries", {"day": DAY, "amount": "100.00"}, id=id)
    step("POST /short-pays/{id}/load-charge", {"day": DAY, "loads": [{"qse": "ALPHA", "mwh": "10"}]}, id=id)
    step("GET /short-pays/{id}", id=id)
    step("GET /short-pays")
    step("DELETE /short-pays/{id}/rounds/{number}", id=id, number=3)
