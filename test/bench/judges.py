"""pyright as a judge of stubs, for the measuring scripts."""

from __future__ import annotations

import json
import re
import subprocess
import sys
from pathlib import Path

REPOSITORY = Path(__file__).resolve().parents[2]
STUBWRIGHT = ["node", str(REPOSITORY / "dist/cli.js")]
PYRIGHT = ["node", str(REPOSITORY / "node_modules/pyright/index.js")]

# A faithful stub inherits the first three from the real API, and the others depend on the machine.
NOT_COUNTED = (
    "reportIncompatibleMethodOverride",
    "reportIncompatibleVariableOverride",
    "reportOverlappingOverload",
    "reportMissingImports",
    "reportMissingModuleSource",
)


def pyright_errors(folder: Path, python: Path | str = sys.executable) -> list[str]:
    """The errors in a folder of stubs, whose file-level suppressions are removed first."""
    for stub in folder.rglob("*.pyi"):
        stub.write_bytes(re.sub(rb"(?m)^# *(pyright:|type: *ignore).*$", b"#", stub.read_bytes()))
    return [
        f"{item['file']}:{item['range']['start']['line'] + 1}: {item['message'].splitlines()[0]}"
        for item in pyright_report(folder, dict.fromkeys(NOT_COUNTED, False), python)
        if item["severity"] == "error"
    ]


def pyright_report(folder: Path, config: dict, python: Path | str = sys.executable) -> list[dict]:
    """All that pyright says of some place in a folder, in its standard mode."""
    config = {"typeCheckingMode": "standard", **config}
    (folder / "pyrightconfig.json").write_text(json.dumps(config))
    command = [*PYRIGHT, "--outputjson", "--pythonpath", str(python), "-p", str(folder)]
    report = json.loads(subprocess.run(command, capture_output=True, check=False).stdout)
    return [item for item in report["generalDiagnostics"] if "range" in item]
