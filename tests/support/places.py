"""Where the project and the public matrices are."""

import json
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


SHARED = ROOT.parent / "shared"


needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="there is no ../shared")


def shared_json(name):
    path = SHARED / name
    return json.loads(path.read_text()) if path.exists() else {}
