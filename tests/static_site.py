"""A published site on a host of our own, which can be made to fail, and a reader's steps on it."""

import shutil
import threading
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

from rollcal import Calendar
from rollcal.exports import publish
from support import ROOT, write

# It is the 21st in Tokyo, and the site was made on the 18th.
NOW, TODAY, PUBLISHED = datetime(2026, 12, 20, 15, 30, tzinfo=UTC), "2026-12-21", "2026-12-18"
IS_KEPT_FOR_OFFLINE = """() => {
    caches.match(new URL("ja/mine.html", location).href).then((found) => (self.isKept = found));
    return self.isKept;
}"""


class Site:
    """`trouble` says what befalls an address with some ending: "drop", "stall", 503, or bytes."""

    def __init__(self, root):
        self.root, self.folder = root, root / "futures"
        self.asked, self.trouble = [], {}
        self.recovered = threading.Event()

    def recover(self):
        self.trouble.clear()
        self.recovered.set()
        self.recovered = threading.Event()


class Host(SimpleHTTPRequestHandler):
    def do_GET(self):
        site = self.server.site
        site.asked.append((self.command, self.path))
        path = self.path.partition("?")[0]
        trouble = next((t for end, t in list(site.trouble.items()) if path.endswith(end)), None)
        if trouble == "stall":
            site.recovered.wait(60)
        with suppress(ConnectionError):
            if trouble == 503:
                self.send_error(503)
            elif isinstance(trouble, bytes):
                self.send_response(200)
                self.send_header("Content-Type", self.guess_type(path))
                self.end_headers()
                self.wfile.write(trouble)
            elif trouble != "drop":
                super().do_GET()

    def do_POST(self):
        self.server.site.asked.append((self.command, self.path))

    def end_headers(self):
        self.send_header("Cache-Control", "no-store")
        super().end_headers()

    def log_message(self, *_):
        pass


@contextmanager
def hosted(root):
    site = Site(root)
    shutil.copytree(ROOT / ".venv/runtime", site.folder / "runtime")
    write(root / "rules/brokers/early.toml", "format = 1\ncutoffs.all = { day = 1 }")
    publish(Calendar(rules=root / "rules"), site.folder, on=PUBLISHED)
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Host, directory=root)) as server:
        server.site, site.url = site, f"http://127.0.0.1:{server.server_port}/futures/"
        threading.Thread(target=server.serve_forever).start()
        yield site
        server.shutdown()


def settled(page, selector=".position"):
    page.wait_for_selector(f"#plan[aria-busy=false] {selector}", state="attached")


def downloaded(page, name):
    page.evaluate("document.getElementById('downloads').open = true")
    with page.expect_download() as download:
        page.click(f"[download='{name}']")
    assert download.value.url.startswith("blob:")
    return Path(download.value.path()).read_bytes()


def add(page, contract, lots):
    page.select_option("[name=product]", contract.rpartition("-")[0])
    page.select_option("[name=contract]", contract)
    page.fill("#adding [name=lots]", str(lots))
    page.click("[name=add]")


def book_of(page):
    return [" ".join(row.split()) for row in page.locator("#parts p").all_inner_texts()]


def choose(page, label):
    """Presses a button under the preview of a file."""
    page.click(f"#preview[aria-busy=false] button:has-text('{label}')")
