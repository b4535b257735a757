"""Cost caps, offers, commitments and a Resource Entity, on a Resource of their own in September 2026."""

from sandbox import REGISTRATION

UNIT = {"name": "ALPHA_ST9", "day": "2026-09-15"}
STARTS = {"hot": "100", "intermediate": "150", "cold": "200"}


def take(step):
    step("PUT /sandbox/clock", {"now": "2026-09-14T09:00:00-05:00"})
    step("PUT /resources/{name}", REGISTRATION, **UNIT)
    terms = {"category": "reheat-boiler", "settlement_point": "HB_NORTH"}
    step("PUT /resources/{name}/settlement/{day}", terms, **UNIT)
    step("PUT /proxy-heat-rates/{month}", {"heat_rate": "10"})
    offer = {"hours": ["15", "16"], "startup": STARTS, "minimum_energy": "20", "curve": [{"mw": "50", "price": "30"}]}
    step("PUT /resources/{name}/offers/{day}", offer, **UNIT)
    step("DELETE /resources/{name}/offers/{day}/hours/{hour}", **UNIT)
    start = {"hour": "15", "warmth": "cold", "eligible": True}
    step("PUT /resources/{name}/commitments/{day}", {"hours": [{"hour": "15", "by": "ruc"}], "starts": [start]}, **UNIT)
    for what in ["settlement", "cost-caps/{day}", "offers/{day}", "commitments/{day}", "ruc/{day}"]:
        step(f"GET /resources/{{name}}/{what}", **UNIT)
    step("DELETE /resources/{name}/settlement/{day}", **UNIT)

    step("PUT /rulebook", {"text": "name = 'ours'\nextends = 'current'"})
    step("PUT /resources/{name}/capacity-contracts/{day}", {"through": "2026-09-30"}, **UNIT)
    step("PUT /resources/{name}/constraint-caps/{day}", {"cap": "900"}, **UNIT)

    owner = step("POST /users", {"email": "owner@plant.example", "role": "resource-entity"})["email"]
    step("POST /resources/{name}/cost-filer", {"name": "Invented", "title": "Invented", "entity": owner}, **UNIT)
    step("GET /cost-filers")
    step("DELETE /resources/{name}/cost-filer", **UNIT)
