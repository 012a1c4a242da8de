"""A web server on the loopback address, which stands in for GitHub and can be made to fail."""

from http.server import BaseHTTPRequestHandler, HTTPServer


class Mirror(HTTPServer):
    """Serves `files`, by their whole URLs. Each request first takes any one of `faults`."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.files, self.faults, self.requests, self.waits = {}, [], [], []


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        url = self.server.url + self.path
        self.server.requests.append(url)
        fault = self.server.faults.pop(0) if self.server.faults else None
        if isinstance(fault, tuple):  # a status, and its headers
            self.send_response(fault[0])
            for header in fault[1:]:
                self.send_header(*header)
            self.end_headers()
            return
        if fault == "busy" or url not in self.server.files:
            self.send_error(503 if fault == "busy" else 404)
            return
        content = b"<html>Log in" if fault == "other" else self.server.files[url]
        self.send_response(200)
        self.send_header("Content-Length", str(len(content)))
        self.end_headers()
        self.wfile.write(content[: len(content) // 2] if fault == "cut" else content)

    def log_message(self, *arguments):
        pass
