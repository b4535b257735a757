"""Makes every operation succeed once, and holds each request and reply to the document.

Random input seldom gets as far as a decided case, so this is what checks the replies' schemas.
"""

import re
from contextlib import contextmanager

import jsonschema_rs
import requests

from sandbox import DAY, REGISTRATION, ROLES, sandbox
from tours import disputes, in_house, mitigation, rmr, ruc, statements, trades

# What a path's values are, unless a step says otherwise.
KNOWN = {
    "id": 1, "request": 1, "name": "ALPHA_GT1", "code": "ALPHA", "day": DAY, "month": "2026-01", "hour": "16",
    "email": "reader@invented.example", "kind": "resources", "list": "cases",
}
MIX = {"gas_percent": "100", "oil_percent": "0", "solid_percent": "0"}
CURVE = {"heat_rate_curve": [{"mw": "50", "heat_rate": "9"}, {"mw": "100", "heat_rate": "10"}], **MIX}
COSTS = CURVE | {"variable_om": "4"}
STARTS = {"hot": "100", "intermediate": "150", "cold": "200"}
FILING = {
    "effective_on": "2026-02-01", **CURVE, "startup_fuel": STARTS, "minimum_energy_heat_rate": "12",
    "om": {"actual": {"variable": "4", "minimum_energy": "4", "startup": STARTS}},
}
LEDGER = {
    "purchases": [{
        "trade_id": "T1", "supplier": "Invented Gas", "kind": "intraday", "price": "11.00", "mmbtu": "900",
        "purchased_at": "2026-01-14T18:00:00-06:00", "allocations": [{"hour": "15", "mmbtu": "900"}],
    }],
    "fixed_costs": [{"description": "Invented fee", "amount": "10"}],
    "burn": [{"hour": "15", "mmbtu": "900", "mwh": "90"}],
}
DOCUMENT = {"kind": (None, "invoice"), "file": ("invoice.txt", b"invented")}
SIGNATORY = {"name": "Invented Officer", "title": "Vice President"}
REASON = {"reason": "Invented"}
GRANT = {"deadline": "final", "until": "2026-06-01", **REASON}


def closed(schema):
    """The schema, refusing fields that it does not name. The published one leaves room for new fields."""
    if isinstance(schema, list):
        return [closed(part) for part in schema]
    if not isinstance(schema, dict):
        return schema
    result = {key: value if key == "allOf" else closed(value) for key, value in schema.items()}
    return result | {"unevaluatedProperties": False} if "$ref" in schema else result


class Tour:
    def __init__(self, box):
        self.box, self.others = box, ROLES
        self.document = requests.get(f"{box.url}/api/v1/openapi.json", timeout=60).json()
        self.components = closed(self.document["components"])
        paths = self.document["paths"]
        self.operations = {(verb, path): it for path, item in paths.items() for verb, it in item.items()}
        self.unvisited = set(self.operations)

    @contextmanager
    def at(self, box):
        """Takes the steps in an in-house sandbox, to which the document's roles do not apply."""
        usual, self.box, self.others = self.box, box, []
        yield
        self.box, self.others = usual, ROLES

    def conform(self, value, content):
        schema = closed(content["schema"]) | {"components": self.components}
        jsonschema_rs.validate(schema, value, validate_formats=True)

    def __call__(self, route, body=None, *, role=None, query=None, files=None, data=None, **values):
        """Takes one step, after trying it in each role that the document does not allow."""
        verb, path = route.split()
        key = (verb.lower(), path if (verb.lower(), path) in self.operations else f"/api/v1{path}")
        operation, url = self.operations[key], self.box.url + key[1].format(**KNOWN | values)
        allowed = operation["x-roles"] or ROLES

        def send(role):
            contents = {"json": body, "params": query, "files": files, "data": data}
            return requests.request(verb, url, headers=self.box.headers(role), timeout=60, **contents)

        for other in self.others:
            if other not in allowed:
                assert send(other).status_code == 403, f"{route} does not refuse {other}"
            elif verb == "GET" and "403" not in operation["responses"]:
                assert (reply := send(other)).ok, f"{route} refuses {other}: {reply.text}"
        if body is not None:
            self.conform(body, operation["requestBody"]["content"]["application/json"])
        reply = send(role or ("admin" if "admin" in allowed else allowed[0]))
        assert reply.status_code == 200, f"{route}: {reply.text}"
        self.unvisited.discard(key)
        media_type = reply.headers["Content-Type"].split(";")[0]
        content = operation["responses"]["200"]["content"][media_type]
        if media_type == "application/json":
            self.conform(reply.json(), content)
            return reply.json()
        return reply.content


def reference_data(step):
    step("PUT /qses/{code}", {"name": "Alpha Power (invented)"})
    step("PUT /resources/{name}", REGISTRATION, name="ALPHA_RMR")
    step("PUT /resources/{name}/kind", {"kind": "rmr"}, name="ALPHA_RMR")
    rulebook = step("GET /rulebook")
    for query in [{"dry_run": "true"}, None]:
        step("PUT /resources/{name}/verifiable-costs/{day}", COSTS, query=query, day="2026-01-01")
        step("PUT /fuel-prices/{day}", {"fip": "3.10", "fop": "15"}, query=query)
        step("PUT /rulebook", rulebook, query=query)
    step("PUT /resources/{name}/capacity-factors/{month}", {"percent": "12.5"})
    step("PUT /resources/{name}/capacity-contracts/{day}", {"through": "2026-09-30"}, day="2026-06-01")
    step("PUT /resources/{name}/fuel-prices/{day}", {"fiprr": "3.20"})
    step("PUT /coal-prices/{day}", {"dollars_per_ton": "14.00"})
    step("PUT /holidays/{day}", {"name": "Invented Day"}, day="2026-08-03")
    step("DELETE /holidays/{day}", day="2026-08-03")
    step("POST /held-prices/decision", {"confirm": [], "discard": []})
    step("POST /imports/{kind}", data=step("GET /exports/{kind}") + b"ALPHA_GT2,ALPHA,1990-01-01,10,50\n")


def representation(step):
    step("PUT /qses/{code}", {"name": "Other Power (invented)"}, code="OTHER")
    step("PUT /resources/{name}/representation/{day}", {"qse": "OTHER"}, day="2027-01-01")
    step("PUT /resources/{name}/retirement/{day}", day="2028-01-01")
    step("GET /resources/{name}/representation")
    step("DELETE /resources/{name}/representation/{day}", day="2028-01-01")
    step("PUT /resources/{name}/kind/{day}", {"kind": "quick-start"}, day="2027-01-01")
    step("POST /resources/{name}/renaming", {"name": "ALPHA_GT3"}, name="ALPHA_GT2")
    step("DELETE /resources/{name}", name="ALPHA_GT3")


def a_case(step):
    hours = [{"hour": "15", "wafp": "12.00"}, {"hour": "16", "wafp": "12.00"}, {"hour": "17", "wafp": "1.00"}]
    step("PUT /resources/{name}/ledger/{day}", LEDGER)
    step("PUT /resources/{name}/offer-fuel-mix/{day}", {"hours": ["15"], "gas_percent": "100", "oil_percent": "0"})
    step("POST /submissions", {"resource": "ALPHA_GT1", "operating_day": DAY, "hours": hours})
    step("DELETE /cases/{id}/hours/{hour}")
    step("PUT /sandbox/clock", {"now": "2026-01-16T00:30:00-06:00"})
    step("GET /notices/draft")
    step("POST /notices")
    step("PUT /cases/{id}/ledger", LEDGER)
    step("POST /cases/{id}/documents", files=DOCUMENT)
    step("POST /bulk/documents", files=DOCUMENT | {"case": (None, "1")})
    step("POST /cases/{id}/attestation", SIGNATORY)
    step("PUT /cases/{id}/assignee", {"validator": step("GET /me", role="validator")["id"]})
    step("POST /cases/{id}/notes", {"note": "Invented"})
    step("POST /cases/{id}/requests", {"question": "Invented?"})
    step("POST /cases/{id}/requests/{request}/answer", {"answer": "Invented."})
    step("POST /cases/{id}/extensions", GRANT)
    step("POST /cases/{id}/monitor-notice")
    ruling = REASON | {"hours": [{"hour": "15", "outcome": "approved", "wafp": "11.00"}]}
    step("POST /cases/{id}/decision", ruling)
    step("PUT /fuel-prices/{day}", {"fip": "3.50"}, query={"dry_run": "true"})
    step("GET /resources/{name}/moc/{day}")
    step("POST /cases/{id}/reopening", REASON)
    step("GET /dossier", query={"case": 1})
    cases = {"cases": ["1", "99"]}
    step("POST /bulk/attestations", cases | SIGNATORY)
    step("POST /bulk/assignments", cases | {"validator": None})
    step("POST /bulk/extensions", cases | GRANT)
    step("POST /bulk/approvals", cases | REASON)
    step("POST /bulk/requests", cases | {"question": "Invented?"})


def filings_and_rules(step):
    step("POST /resources/{name}/cost-update-notices")
    step("GET /cost-duties")
    step("POST /resources/{name}/filings", FILING)
    step("POST /filings/{id}/return", REASON)
    step("POST /resources/{name}/filings", FILING)
    step("POST /filings/{id}/documents", files=DOCUMENT, id=2)
    step("PUT /filings/{id}/assignee", {"validator": None}, id=2)
    request = step("POST /filings/{id}/requests", {"question": "Invented?"}, id=2)["id"]
    step("POST /filings/{id}/extensions", GRANT | {"deadline": str(request)}, id=2)
    step("POST /filings/{id}/requests/{request}/answer", {"answer": "Invented."}, id=2, request=request)
    step("POST /filings/{id}/attestation", SIGNATORY, id=2)
    step("POST /filings/{id}/notes", {"note": "Invented"}, id=2)
    step("POST /filings/{id}/approval", REASON, id=2)
    step("POST /thresholds", {"value": "2.00", "recommended_on": "2026-01-05"})
    step("POST /thresholds/{id}/approval", {"approved_on": "2026-01-12"})
    step("POST /thresholds/{id}/notice")
    # The rulebook leaves RMR caps and the public report switched off.
    rulebook = step("GET /rulebook")["text"]
    for rule in ["rmr_cap", "public_report"]:
        rulebook = re.sub(rf"(?s)(\[\[{rule}.*?value = )false", r"\1true", rulebook, count=1)
    step("PUT /rulebook", {"text": rulebook})
    step("PUT /resources/{name}/rmr-caps/{day}", {"cap": "500.00"}, name="ALPHA_RMR", day="2026-06-01")
    step("GET /resources/{name}/kind", name="ALPHA_RMR")


def accounts(step):
    user = step("POST /users", {"email": "new@invented.example", "role": "monitor"})
    step("PUT /users/{id}", {"name": "Invented", "role": "validator", "active": True}, id=user["id"])
    step("PUT /subscribers/{email}")
    step("DELETE /subscribers/{email}")
    step("POST /mail/retry")
    spare = step("GET /me", role="spare")["id"]
    token = step("GET /users/{id}/credentials", id=spare)["items"][0]["id"]
    step("DELETE /users/{id}/credentials/{credential}", id=spare, credential=token)


def take(box):
    step = Tour(box)
    for part in [reference_data, representation, a_case, filings_and_rules, accounts]:
        part(step)
    for subject in [ruc, disputes, statements, rmr, mitigation, trades]:
        subject.take(step)
    in_house.take(step, FILING)
    for verb, path in sorted(step.unvisited):
        assert verb == "get", f"the tour has no step for {verb} {path}"
        step(f"GET {path.removeprefix('/api/v1')}")
    return step


if __name__ == "__main__":
    with sandbox() as box:
        print(f"{len(take(box).operations)} operations answer as the document says")
