"""Mitigated hours and supply contracts."""

from sandbox import REGISTRATION

NAME = "ALPHA_FIRM"


def take(step):
    step("PUT /resources/{name}", REGISTRATION, name=NAME)
    # Any day that has ended will do, so the clock is left alone.
    day = {"name": NAME, "day": "2026-01-10"}
    step("PUT /resources/{name}/mitigated-hours/{day}", {"hours": ["15", "16"]}, **day)
    step("GET /resources/{name}/mitigated-hours/{day}", **day)
    step("GET /mitigated-hours/{day}", **day)
    step("DELETE /resources/{name}/mitigated-hours/{day}", **day)

    terms = {
        "supplier": "Invented Gas", "reference": "FIRM-1", "resource": NAME,
        "first_day": "2027-02-01", "last_day": "2027-03-31",
    }
    contract = step("POST /contracts", data=terms, files={"file": ("supply.txt", b"invented")})["id"]
    step("POST /contracts/{id}/ineligible-costs", {"cost": "Reservation charge", "reason": "Invented"}, id=contract)
    step("GET /contracts")
    step("GET /contracts/{id}", id=contract)
    step("POST /contracts/{id}/eligible-costs", {"cost": "Reservation charge"}, id=contract)
    step("POST /contracts/{id}/withdrawal", id=contract)
    step("GET /cases/{id}/contracts")
