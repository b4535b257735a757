"""Runs the examples of docs/api.md, as they are written there."""

import os
import re
import subprocess
import sys
from pathlib import Path

from sandbox import sandbox

MANUAL = Path(__file__).parents[2] / "docs" / "api.md"
# -S leaves out site-packages, so an example has the standard library only.
INTERPRETERS = {"sh": ["bash", "-euc"], "python": [sys.executable, "-I", "-S", "-c"]}

blocks = re.findall(r"^```(\w+)\n(.*?)^```$", MANUAL.read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL)
examples = [(block, shown) for block, shown in zip(blocks, blocks[1:] + [("", "")]) if block[0] in INTERPRETERS]
assert {language for (language, _), _ in examples} == set(INTERPRETERS), "the manual lacks an example"

with sandbox() as box:
    env = os.environ | {"URL": box.url, "TOKEN": box.tokens["qse-user"]}
    for (language, code), (_, shown) in examples:
        printed = subprocess.check_output([*INTERPRETERS[language], code], env=env, text=True, timeout=60)
        assert "".join(printed.split()) == "".join(shown.split()), f"{code}\nprinted\n{printed}\nand not\n{shown}"
print(f"{len(examples)} examples print what the manual shows")
