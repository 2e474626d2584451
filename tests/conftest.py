import os
import shutil
from datetime import datetime

import pytest

import rollcal
from rollcal import clock
from rollcal.cli import terminal


@pytest.fixture(scope="session", autouse=True)
def own_home(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        for variable in "XDG_CACHE_HOME", "XDG_STATE_HOME":
            patch.setenv(variable, str(tmp_path_factory.mktemp("home")))
        patch.setenv("LC_ALL", "C.UTF-8")
        yield


@pytest.fixture(autouse=True)
def fixed_day_in_an_empty_folder(monkeypatch, tmp_path):
    monkeypatch.setattr(clock, "now", lambda: datetime(2026, 12, 20, 12, tzinfo=clock.TOKYO))
    monkeypatch.setattr(terminal.voice, "lang", "en")
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def calendar():
    return rollcal.Calendar()


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    names = os.environ.get("CHROMIUM", "chromium"), "chromium-browser", "google-chrome"
    path = next(filter(None, map(shutil.which, names)), None)
    assert path, "Install Chromium, or set CHROMIUM to its path."
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=path, args=["--disable-background-networking"]
        )
