"""A stand-in for JPX's site on loopback, with made-up files."""

import io
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace

import openpyxl

from rollcal.prices.files import downloads
from support import day

PRICES, VOLUMES = downloads.SETTLEMENTS.page, downloads.OPEN_INTEREST.page
# Its name is of another day, so that only its content can tell the trade date.
CSV, WORKBOOK = "/a-att/rb20270101.csv", "/b-att/20270101open_interest.xlsx"
HEADER = "銘柄コード,銘柄名称,限月,清算価格,残日数,原資産名称"


def settlements(calendar, on):
    rows = [HEADER]
    for product in calendar.products():
        code = "CAL_7203" if product.product == "securities-option" else product.code
        if code and product.known_from <= day(on) <= product.known_until:
            for c in calendar.contracts(product.product, on=on):
                left = ((c.final_settlement_day or c.last_trading_day) - day(on)).days
                name = f"{code if '_' in code else 'FUT_' + code}_{c.last_trading_day:%y%m%d}"
                rows.append(f",{name},{c.contract_month},100,{left},原資産")
    return "\r\n".join([*rows, ""]).encode("cp932")


def volumes(on):
    book = openpyxl.Workbook()
    rows = (
        ["JPXデリバティブ建玉残高状況"],
        [on],
        ["", "限月取引", "取引高"],
        ["金", "2027年10月限", 5, 2],
    )
    for row in rows:
        book.active.append(row)
    book.save(content := io.BytesIO())
    return content.getvalue()


@contextmanager
def hosted(calendar):
    """A path has a body, a list of answers (status, headers, body), or a function that writes."""
    site = SimpleNamespace(asked=[], paths={})
    site.publish = lambda on: site.paths.update(
        {CSV: settlements(calendar, on), WORKBOOK: volumes(on)}
    )
    site.publish("2026-12-30")
    site.paths[PRICES] = f'<a href="/sample.csv"></a><a href="{CSV}"><img src="i.png"></a>'.encode()
    site.paths[VOLUMES] = f"<A HREF='../../..{WORKBOOK}'>".encode()

    class Host(BaseHTTPRequestHandler):
        def do_GET(self):
            site.asked.append((self.path, self.headers["User-Agent"]))
            answer = site.paths[self.path]
            if callable(answer):
                return answer(self.wfile)
            status, headers, body = answer.pop(0) if isinstance(answer, list) else (200, {}, answer)
            self.send_response(status)
            for name, value in ({"Content-Length": len(body)} | headers).items():
                self.send_header(name, value)
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Host) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        site.url = f"http://127.0.0.1:{server.server_port}"
        try:
            yield site
        finally:
            server.shutdown()
