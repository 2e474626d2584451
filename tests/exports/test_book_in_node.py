"""The browser's book against a plain model of its lots, without a browser."""

import subprocess
from pathlib import Path

import pytest

pytestmark = pytest.mark.client


def test_random_changes_agree_with_a_model():
    script = Path(__file__).with_name("book.test.js")
    done = subprocess.run(["node", "--test", script], capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout
