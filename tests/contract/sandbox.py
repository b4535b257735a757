"""A throwaway sandbox on loopback, with a user in each role. All of its data is invented."""

import os
import re
import subprocess
import tempfile
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import requests

DAY = "2026-01-15"
ROLES = ["admin", "qse-user", "qse-officer", "validator", "monitor"]
REGISTRATION = {"qse": "ALPHA", "commercial_operations_date": "1989-06-01", "lsl": "20", "hsl": "100"}


@dataclass
class Sandbox:
    url: str
    tokens: dict[str, str]

    def headers(self, role):
        return {"Authorization": f"Bearer {self.tokens[role]}"}

    def call(self, role, method, path, body=None):
        reply = requests.request(method, f"{self.url}/api/v1{path}", json=body, headers=self.headers(role), timeout=60)
        assert reply.ok, reply.text
        return reply.json()


@contextmanager
def sandbox(in_house=False):
    """ALPHA has ALPHA_GT1, and the clock is held on the eve of DAY, whose FIP is 3.00."""
    binary = Path(os.environ["FUELCASE_BIN"]).resolve()
    with tempfile.TemporaryDirectory(prefix="fuelcase-contract-") as folder:
        # None of the caller's settings, which could name a real database or mail server.
        env = {name: value for name, value in os.environ.items() if not name.startswith("FUELCASE_")}
        env |= {"FUELCASE_SANDBOX": "true", "FUELCASE_LISTEN": "127.0.0.1:0"}
        env |= {"FUELCASE_IN_HOUSE": "ALPHA"} if in_house else {}
        place = {"cwd": folder, "env": env, "text": True}

        def token(role, *options, email=None):
            email = email or f"{role}@invented.example"
            add = [binary, "user", "add", email, "--role", role, *options]
            subprocess.run(add, check=True, capture_output=True, **place)
            return subprocess.check_output([binary, "token", "create", email], **place).strip()

        with subprocess.Popen([binary, "serve"], stdout=subprocess.PIPE, **place) as server:
            try:
                address = re.search(r"http://[\d.:]+", server.stdout.readline())
                assert address, "the server did not start"
                box = Sandbox(address[0], {"admin": token("admin")})
                box.call("admin", "PUT", "/sandbox/clock", {"now": "2026-01-14T19:00:00-06:00"})
                box.call("admin", "PUT", "/qses/ALPHA", {"name": "Alpha (invented)"})
                box.call("admin", "PUT", "/resources/ALPHA_GT1", REGISTRATION)
                box.call("admin", "PUT", f"/fuel-prices/{DAY}", {"fip": "3.00"})
                if in_house:
                    box.tokens["qse-user"] = token("qse-user", "--qse", "ALPHA")
                    yield box
                    return
                for role in ROLES[1:]:
                    box.tokens[role] = token(role, *(["--qse", "ALPHA"] if role.startswith("qse") else []))
                box.tokens["spare"] = token("monitor", email="spare@invented.example")
                yield box
            finally:
                server.kill()
