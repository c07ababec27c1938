"""What the kernel sends to the page that shows a live output."""

import asyncio
import json

import panel as pn
import panel_material_ui as pmui
import pytest
from panel.custom import JSComponent

from explorer.cells.mirror import LONGEST_BACKLOG, Mirror, document_of


class Page(list):
    send = list.append

    @property
    def kinds(self):
        return [message["kind"] for message in self]


@pytest.fixture
def settled():
    """Runs a function on an event loop, and then what it has scheduled."""

    async def run(action):
        result = action()
        await asyncio.sleep(0)
        return result

    with asyncio.Runner() as runner:
        yield lambda action: runner.run(run(action))


@pytest.fixture
def column():
    return pn.Column(pmui.Button())


@pytest.fixture
def mirror(column, settled):
    mirror = settled(lambda: Mirror(document_of(column), lambda: None))
    mirror.state()
    return mirror


@pytest.mark.parametrize(("changes", "kind"), [(2, "backlog"), (LONGEST_BACKLOG + 1, "state")])
def test_the_first_page_catches_up(mirror, column, settled, changes, kind):
    for width in range(1, changes + 1):
        settled(lambda width=width: column.param.update(width=1000 + width))
    mirror.connect(page := Page(), 0)
    assert page.kinds == [kind] and page[0]["serial"] == changes
    assert f": {1000 + changes}" in json.dumps(page)


def test_a_second_page_gets_the_whole_state_and_the_first_is_told(mirror, column, settled):
    mirror.connect(first := Page(), 0)
    mirror.connect(second := Page(), 0)
    settled(lambda: column.param.update(width=7))
    mirror.receive(first, {"kind": "ping"})
    assert (first.kinds, second.kinds) == (["backlog", "moved"], ["state", "patch"])


@pytest.mark.parametrize("inline", [False, True])
def test_components_built_later_bring_no_scripts_and_fetch_none(mirror, column, settled, inline):
    mirror.connect(page := Page(), 0)
    with pn.config.set(inline=inline):
        settled(lambda: column.extend([pmui.Select(), pmui.Tabs(pn.widgets.Button())]))
    sent = json.dumps(page[1:])
    assert "Select" in sent and "https://cdn" not in sent and len(sent) < 200_000


def test_a_kind_of_component_that_the_page_has_not_met_is_defined_for_it(mirror, column, settled):
    mirror.connect(page := Page(), 0)

    class Latecomer(JSComponent):
        _esm = "export function render() {}"

    settled(lambda: column.append(Latecomer()))
    assert "Latecomer" in json.dumps(page[-1]["document"]["defs"])
