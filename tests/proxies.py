"""A SOCKS5 proxy on loopback that takes every connection to one local port, whatever host is asked for."""

import select
import socket
import socketserver
import threading
from contextlib import contextmanager


@contextmanager
def socks_proxy(target_port):
    """Gives its address, and the list of the hosts that were asked for."""
    asked = []

    class Handler(socketserver.BaseRequestHandler):
        def handle(self):
            client = self.request
            client.recv(300)
            client.sendall(b"\5\0")
            asked.append(client.recv(300)[5:-2].decode())
            client.sendall(b"\5\0\0\1" + bytes(6))
            with socket.create_connection(("127.0.0.1", target_port)) as server:
                while data := (ready := select.select([client, server], [], [])[0][0]).recv(1 << 20):
                    (server if ready is client else client).sendall(data)

    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), Handler) as proxy:
        proxy.daemon_threads, proxy.block_on_close = True, False
        threading.Thread(target=proxy.serve_forever, daemon=True).start()
        try:
            yield f"127.0.0.1:{proxy.server_address[1]}", asked
        finally:
            proxy.shutdown()


def only_proxy(url):
    """An environment in which it is the one proxy."""
    names = [case(f"{each}_proxy") for each in ("http", "https", "no") for case in (str.lower, str.upper)]
    return dict.fromkeys(names, "") | {"ALL_PROXY": url, "all_proxy": url}
