"""In a crowd, the plane comes first."""

import asyncio

import panel_material_ui as pmui

from explorer.runs.problem import Problem
from explorer.serving import crowd
from explorer.state.store import Store
from explorer.views.dashboard import Dashboard


def test_the_controls_follow_once_the_crowd_is_through(monkeypatch):
    monkeypatch.setattr(crowd, "LULL", 0.2)

    async def main():
        store = Store()
        store.crowded = True
        dashboard = Dashboard(store)
        store.open(Problem.from_gallery("bicycle"))
        await store.tasks.idle()
        assert len(dashboard.centre._planes[0].canvas.source("approximations").data["x"]) == 4
        assert not dashboard.layout.sidebar[0].select(pmui.Accordion)
        crowd.make_way(store, crowd.note_arrival())
        await store.tasks.idle()
        await asyncio.sleep(0.2)
        assert dashboard.layout.sidebar[0].select(pmui.Accordion)

    asyncio.run(main())
