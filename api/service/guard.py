"""What every request passes first: who may ask, from where, and how much."""

from ipaddress import ip_address
from secrets import compare_digest

from fastapi import Response
from starlette.datastructures import Headers, MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from sawtwin.api.service.limits import MAX_BODY_BYTES
from sawtwin.api.service.responses import problem

TOKEN_VARIABLE = "SAWTWIN_TOKEN"
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self' 'unsafe-inline'; style-src 'self' 'unsafe-inline'; "
        "img-src data: blob:; connect-src 'self'; frame-ancestors 'self'; form-action 'none'; base-uri 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}
_TOO_LARGE = f"the body is larger than the limit of {MAX_BODY_BYTES // 10**6} MB; split the order"


def is_loopback(host: str) -> bool:
    try:
        return host.lower() == "localhost" or ip_address(host.strip("[]")).is_loopback
    except ValueError:
        return False


class Guard:
    def __init__(self, app: ASGIApp, token: str | None) -> None:
        self._app, self._token = app, token

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)

        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        refusal, body = self._refusal(scope), bytearray()
        # The length that a request declares may be missing, so the body is counted as it comes.
        while not refusal:
            message = await receive()
            if message["type"] != "http.request":
                return None
            body += message.get("body", b"")
            if len(body) > MAX_BODY_BYTES:
                refusal = problem(413, _TOO_LARGE)
            elif not message.get("more_body"):
                break
        unread: list[Message] = [{"type": "http.request", "body": bytes(body)}]

        async def receive_again() -> Message:
            return unread.pop() if unread else await receive()

        return await (refusal or self._app)(scope, receive_again, send_with_headers)

    def _refusal(self, scope: Scope) -> Response | None:
        headers, is_data = Headers(scope=scope), scope["path"].startswith("/v1")
        host = headers.get("host", "").lower()
        name, _, port = host.rpartition(":")
        # A page that points its own name at this machine would pass the Origin check. A token stops it as well.
        if not self._token and not is_loopback(name if port.isdigit() else host):
            return problem(403, f'Host "{host}" is not this machine; use 127.0.0.1, or set {TOKEN_VARIABLE}')
        is_foreign = headers.get("origin", f"http://{host}").lower() not in (f"http://{host}", f"https://{host}")
        if is_foreign or (is_data and headers.get("sec-fetch-site", "none") not in ("none", "same-origin")):
            return problem(403, "Origin: pages of other sites may not use this service; use its own page, at /")
        scheme, _, offered = headers.get("authorization", "").partition(" ")
        if (
            self._token
            and is_data
            and not (scheme.lower() == "bearer" and compare_digest(offered.encode("latin-1"), self._token.encode()))
        ):
            return problem(
                401,
                "this service needs its token; send Authorization: Bearer TOKEN",
                headers={"WWW-Authenticate": "Bearer"},
            )
        declared = headers.get("content-length", "0")
        return problem(413, _TOO_LARGE) if declared.isdigit() and int(declared) > MAX_BODY_BYTES else None
