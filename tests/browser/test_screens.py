"""At the sizes of a phone, a tablet and two projectors, all text is whole and the plane is large."""

import numpy as np
import pytest
from playwright.sync_api import expect

# The window, and the least width and height of the plane's frame on the first screen.
SCREENS = {
    (390, 844): (300, 380),
    (820, 1180): (720, 720),
    (1024, 768): (340, 400),
    (1920, 1080): (1000, 780),
}
# Each line of text that shows, as far as no scrolling hides it; then what is cut or overprinted.
FAULTS = """() => {
    const lines = [], faults = []
    const outer = (node) => node.assignedSlot ?? node.parentElement ?? node.getRootNode().host
    const measure = (text) => {
        const range = document.createRange(), words = text.data.trim().slice(0, 40)
        range.selectNodeContents(text)
        if (!words || !outer(text).checkVisibility({visibilityProperty: true, opacityProperty: true})) return
        for (const {left, right, top, bottom, height} of range.getClientRects()) {
            const line = {words, text, left, right, top: top + height / 5, bottom: bottom - height / 5}
            let [shown, fixed, cut] = [right - left > 1, false, false]
            for (let node = outer(text); node && shown && !fixed; node = outer(node)) {
                const style = getComputedStyle(node), box = node.getBoundingClientRect()
                if (node.matches("legend *")) shown = false
                fixed = style.position === "fixed"
                if (style.display === "contents" || (style.overflow === "visible" && !style.contain.includes("strict"))) continue
                const outside = line.top < box.top - 1 || line.bottom > box.bottom + 1
                if (outside && /auto|scroll/.test(style.overflowY)) shown = false
                else cut ||= outside || line.left < box.left - 1 || line.right > box.right + 1
            }
            if (!shown || right < 0) continue
            if (cut || right > innerWidth + 1 || line.bottom > innerHeight + 1) faults.push(`cut: ${words}`)
            lines.push(line)
        }
    }
    const walk = (node) => {
        if (node.nodeType === Node.TEXT_NODE) measure(node)
        else if (!["STYLE", "SCRIPT"].includes(node.tagName)) {
            for (const child of [...node.childNodes, ...(node.shadowRoot?.childNodes ?? [])]) walk(child)
        }
    }
    walk(document.body)
    lines.forEach((a, i) => lines.slice(0, i).forEach((b) => {
        const across = Math.min(a.right, b.right) - Math.max(a.left, b.left)
        const down = Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top)
        if (across > 1 && down > 1 && a.text !== b.text) faults.push(`overprinted: ${a.words} / ${b.words}`)
    }))
    return lines.length > 5 ? faults : ["no text"]
}"""


def check(dashboard, least):
    """Once the layout has come to rest."""
    wide, high = least
    dashboard.wait_for("plane", f"m.inner_width >= {wide} && m.inner_height >= {high}")
    for _ in range(10):
        dashboard.settle()
        if not (faults := dashboard.page.evaluate(FAULTS)):
            break
    assert not faults


def resize(dashboard, screen):
    dashboard.page.set_viewport_size({"width": screen[0], "height": screen[1]})


def test_a_long_run_at_each_size(visit):
    dashboard = visit("problem=wilkinson&degree=12&start=circle&radius=1e9&iteration=100")
    dashboard.at(100)
    for screen, least in SCREENS.items():
        resize(dashboard, screen)
        check(dashboard, least)


def test_a_lesson_at_each_size(visit):
    dashboard = visit("lesson=starts&scene=1")
    dashboard.shows("1/")
    for screen, (wide, high) in SCREENS.items():
        resize(dashboard, screen)
        check(dashboard, (wide, 0.6 * high))


@pytest.mark.parametrize("scene", ["debugging&scene=5", "structure&scene=4"])
def test_the_presenter_s_legend_is_whole(visit, page, scene):
    page.set_viewport_size({"width": 1920, "height": 1080})
    check(visit(f"lesson={scene}&present=1"), (350, 450))


def test_a_phone_taps_drags_pinches_and_has_the_rest_in_sheets(visit, page):
    page.set_viewport_size({"width": 390, "height": 844})
    device = page.context.new_cdp_session(page)
    device.send("Emulation.setTouchEmulationEnabled", {"enabled": True, "maxTouchPoints": 2})
    dashboard = visit("text=x^3-8")
    check(dashboard, SCREENS[390, 844])

    def touch(*fingers):
        """Each finger from one pixel to another."""
        for step, kind in enumerate(["touchStart", *["touchMove"] * 6]):
            places = [np.add(a, np.subtract(b, a) * step / 6) for a, b in fingers]
            points = [{"x": x, "y": y, "id": i} for i, (x, y) in enumerate(places)]
            device.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
        device.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})

    first = dashboard.points()[0]
    touch([dashboard.pixel(first)] * 2)
    dashboard.wait_for("selection", "m.data_source.data.x.length === 1")
    touch([dashboard.pixel(first), dashboard.pixel(0.5 + 0.5j)])
    dashboard.says("moved by hand")
    assert abs(dashboard.points()[0] - (0.5 + 0.5j)) < 0.05
    left, right = dashboard.window()[:2]
    x, y = dashboard.pixel(-0.5 - 0.5j)
    touch([(x - 15, y), (x - 70, y)], [(x + 15, y), (x + 70, y)])
    dashboard.wait_for("plane", f"m.x_range.end - m.x_range.start < {0.9 * (right - left)}")

    dashboard.panel("Table")
    expect(page.get_by_role("columnheader", name="Radius")).to_be_visible()
    dashboard.press("Hide")
    expect(page.get_by_role("columnheader", name="Radius")).to_be_hidden()
    dashboard.press("Open drawer")
    expect(page.get_by_role("button", name="Type or paste")).to_be_visible()
