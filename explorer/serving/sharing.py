"""A QR code of the view's link, for a class to scan from the screen."""

import ipaddress
from urllib.parse import urlsplit

import param
import segno

from explorer.base.assets import beside
from explorer.lessons.lecture import Lecture
from explorer.serving.address import Address
from explorer.views.teaching.lesson import LectureComponent, LectureView

LONGEST = 1000  # characters; a denser code cannot be read across a room


class CodeSheet(LectureComponent):
    code = param.Dict({}, doc="Its `path` and `side`, and its `text`. Empty, it is hidden.")

    _esm = beside(__file__, "sharing.js")


class Sharing(LectureView):
    def __init__(self, lecture: Lecture, address: Address) -> None:
        super().__init__(lecture)
        self._address = address
        self.layout = CodeSheet(self.hearing(lambda _: setattr(lecture, "sharing", False)), width=0)
        self.follow_lecture(self._show, "sharing")

    def _show(self) -> None:
        lecture = self.lecture
        query = self._address.for_others() if lecture.sharing and lecture.public else ""
        if not (lecture.sharing and lecture.public):
            self.layout.code = {}
        elif query is None or len(query) > LONGEST:
            self.layout.code = {"text": "This view is too much for a QR code."}
        else:
            self.layout.code = qr_code(f"{lecture.public}?{query}" if query else lecture.public)


def qr_code(link: str) -> dict[str, str | int]:
    rows = list(segno.make_qr(link, error="L").matrix_iter())
    dark = ((x, y) for y, row in enumerate(rows) for x, cell in enumerate(row) if cell)
    return {"path": "".join(f"M{x} {y}h1v1h-1z" for x, y in dark), "side": len(rows), "text": link}


def is_public(url: str) -> bool:
    """Whether another computer could mean this one by that address."""
    host = urlsplit(url).hostname or "localhost"
    try:
        return not ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host != "localhost" and not host.endswith(".localhost")
