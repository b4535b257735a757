"""Runs schemathesis over the state that the tour leaves: no 5xx, and no reply off the document.

SEED and EXAMPLES (for each operation) widen the search.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import tour
from sandbox import sandbox

SEED, EXAMPLES = os.environ.get("SEED", "847"), os.environ.get("EXAMPLES", "10")
# Not whether input is accepted: the rules refuse much that fits a schema, and numbers are read as well as strings.
CHECKS = [
    "not_a_server_error", "status_code_conformance", "content_type_conformance", "response_schema_conformance",
    "unsupported_method",
]
# An officer may do all that a QSE's user may. The administrator comes last, as it can undo the others' data.
ROLES = ["qse-officer", "validator", "admin"]
# These could take away the caller's role or move the clock by a century. The tour covers them.
LEFT_OUT = ["put_users_id", "put_sandbox_clock"]


def fuzz(box, role, operations):
    command = [
        Path(sys.executable).with_name("schemathesis"), "run", f"{box.url}/api/v1/openapi.json",
        "--header", f"Authorization: Bearer {box.tokens[role]}", "--checks", ",".join(CHECKS),
        "--phases", "coverage,fuzzing", "--seed", SEED, "--max-examples", EXAMPLES,
        "--generation-database", "none", "--generation-with-security-parameters", "false",
        "--suppress-health-check", "all", "--warnings", "off", "--no-shrink", "--request-timeout", "60",
        *(f"--include-operation-id={it['operationId']}" for it in operations),
    ]
    env = os.environ | {"SCHEMATHESIS_HOOKS": "hooks", "PYTHONPATH": str(Path(__file__).parent)}
    with tempfile.TemporaryDirectory() as folder:
        return subprocess.run(command, cwd=folder, env=env, timeout=1800).returncode


def is_for(role, operation):
    """Each is tried once, as the first role that may use it. The tour has shown that other roles are refused."""
    first = next((it for it in ROLES if it in operation["x-roles"]), "admin")
    return operation["operationId"] not in LEFT_OUT and role == first


with sandbox() as box:
    operations = tour.take(box).operations.values()
    failed = [role for role in ROLES if fuzz(box, role, [it for it in operations if is_for(role, it)])]
sys.exit(f"schemathesis failed as: {', '.join(failed)}" if failed else 0)
