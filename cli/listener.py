"""Run the site on uvicorn."""

import logging
import socket
import warnings

import uvicorn
from starlette.types import ASGIApp

from rollcal import Note, RollcalError
from rollcal.cli import terminal
from rollcal.errors import cause_of
from rollcal.messages import tr


def listen(app: ASGIApp, host: str, port: int, page: str) -> None:
    # Bound here, so that a port in use gets our message and port 0 can be reported.
    is_ipv6 = ":" in host
    try:
        listener = socket.create_server(
            (host, port), family=socket.AF_INET6 if is_ipv6 else socket.AF_INET, backlog=2048
        )
    except (OSError, ValueError, TypeError) as error:
        raise RollcalError(
            "Cannot listen on {host} port {port}: {cause}. Choose another --host or --port.",
            host=host,
            port=port,
            cause=cause_of(error),
        ) from None
    # Connections inherit this. Without it, a reply's body waits 40 ms for its header's ACK.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)

    logging.basicConfig(format="%(levelname)s: %(message)s")
    terminal.notes.flush()
    warnings.simplefilter("ignore", Note)  # from here on they would be about visitors' queries
    name = f"[{host}]" if is_ipv6 else host
    terminal.say(tr("Serving on {url}", url=f"http://{name}:{listener.getsockname()[1]}/{page}"))
    config = uvicorn.Config(
        app,
        interface="asgi3",
        lifespan="off",
        ws="none",
        log_config=None,
        access_log=False,
        server_header=False,
        timeout_graceful_shutdown=5,
    )
    uvicorn.Server(config).run([listener])
