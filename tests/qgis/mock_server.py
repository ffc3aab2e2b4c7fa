"""A web server on loopback that stands for CelesTrak. It is QGIS's proxy too, so no request can leave the machine."""

import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import urlsplit


class MockServer(ThreadingHTTPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.port = self.server_address[1]
        self.url = f"http://127.0.0.1:{self.port}"
        self.answers = {}
        """By path and query: (status, body, headers), or None to keep the client waiting."""
        self.requests, self.agents, self.strays = [], [], []
        self.closing = threading.Event()

    def __enter__(self):
        threading.Thread(target=self.serve_forever, daemon=True).start()
        return self

    def __exit__(self, *error):
        self.closing.set()
        self.shutdown()
        self.server_close()


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        if urlsplit(self.path).hostname not in (None, "127.0.0.1"):
            return self.do_CONNECT()
        path = self.path.removeprefix(self.server.url)
        self.server.requests.append(path)
        self.server.agents.append(self.headers["User-Agent"])
        answer = self.server.answers.get(path, (404, b"Not found", {}))
        if answer is None:
            return self.server.closing.wait(30)
        status, body, headers = answer
        self.send_response(status)
        for name, value in {"Content-Length": len(body), **headers}.items():
            self.send_header(name, value)
        self.end_headers()
        return self.wfile.write(body)

    def do_CONNECT(self):
        self.server.strays.append(self.path)
        self.send_error(403)

    def log_message(self, *arguments):
        pass
