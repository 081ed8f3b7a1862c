"""A Garner connector: saves each item of an RSS feed as a link."""

import json
import sys
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.request import Request, urlopen
from xml.etree import ElementTree

start = json.loads(sys.stdin.readline())


def sync() -> None:
    with urlopen(start["fields"]["address"]) as feed:
        items = ElementTree.parse(feed).findall("channel/item")
    for item in items:
        url = item.findtext("link")
        # The same id and fields a second time add nothing, so there is no state to keep.
        link = {"id": item.findtext("guid", url), "url": url, "title": item.findtext("title", "")}
        event = json.dumps({"type": "link/feed", "action": "create", "obj": link}).encode()
        headers = {"Authorization": f"Bearer {start['token']}"}
        urlopen(Request(f"{start['lockerUrl']}/core/{start['id']}/event", event, headers)).close()


class Handler(BaseHTTPRequestHandler):
    def do_POST(self) -> None:
        self.rfile.read(int(self.headers.get("Content-Length", 0)))
        try:
            sync()
            result = {}
        except (OSError, ElementTree.ParseError) as error:
            result = {"error": "VENDOR_DOWN", "message": str(error)}
        self.send_response(200)
        self.end_headers()
        self.wfile.write(json.dumps(result).encode())


server = HTTPServer(("127.0.0.1", start["port"]), Handler)
print(json.dumps({"port": start["port"]}), flush=True)
server.serve_forever()
