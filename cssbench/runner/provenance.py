"""What a run ran on."""

import json
import platform
import subprocess
from contextlib import suppress
from datetime import UTC, datetime
from importlib import metadata
from pathlib import Path
from typing import Any

import psutil
from threadpoolctl import threadpool_info

import cssbench


def provenance(where: str) -> dict[str, Any]:
    libraries = [info for info in threadpool_info() if info["user_api"] == "blas"]
    blas = {
        " ".join(str(info.get(key) or "") for key in ("internal_api", "version", "architecture")) for info in libraries
    }
    return {
        "started": datetime.now(UTC).isoformat(timespec="seconds"),
        "cssbench": cssbench.__version__,
        "commit": _commit(),
        "python": platform.python_version(),
        **{package: metadata.version(package) for package in ("numpy", "scipy", "joblib")},
        "blas": ", ".join(sorted(blas)),
        "host": platform.node(),
        "system": f"{platform.system()} {platform.machine()}, {psutil.cpu_count()} cores",
        "workers": where,
    }


def _commit() -> str | None:
    """The commit of the checkout that cssbench runs from, or of the git address that it was installed from."""
    root = Path(cssbench.__file__).parent.parent
    with suppress(OSError, subprocess.SubprocessError):
        if (root / ".git").exists():
            command = ["git", "-C", str(root), "describe", "--always", "--dirty", "--exclude=*"]
            return subprocess.run(command, capture_output=True, text=True, check=True, timeout=10).stdout.strip()
    with suppress(metadata.PackageNotFoundError, KeyError):
        return json.loads(metadata.distribution("cssbench").read_text("direct_url.json") or "{}")["vcs_info"][
            "commit_id"
        ]
    return None
