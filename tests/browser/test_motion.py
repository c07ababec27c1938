"""A mode moves in the browser alone, and only while it is wanted."""

from playwright.sync_api import expect

COUNT_FRAMES = """canvas => {
    const context = canvas.getContext("2d"), clear = context.clearRect.bind(context)
    window.drawn = 0
    context.clearRect = (...box) => { window.drawn++; clear(...box) }
}"""


def test_a_mode_moves_only_while_it_is_shown_and_not_frozen(visit, page):
    def is_still():
        page.wait_for_timeout(200)
        page.evaluate("drawn = 0")
        page.wait_for_timeout(200)
        return page.evaluate("drawn") == 0

    page.emulate_media(reduced_motion="reduce")
    dashboard = visit("problem=spring&damping=0&iteration=999&selected=0&panel=Vector")
    canvas = page.get_by_role("img", name="It swings with period")
    expect(canvas).to_be_visible(timeout=30_000)
    canvas.evaluate(COUNT_FRAMES)
    assert is_still()
    page.evaluate("c => { window.picture = () => c.toDataURL() }", canvas.element_handle())
    page.evaluate("window.first = picture()")
    dashboard.press("Move")
    page.wait_for_function("drawn > 3 && picture() !== first")
    dashboard.panel("Polygon")
    expect(canvas).to_be_hidden()
    assert is_still()
    dashboard.panel("Vector")
    page.wait_for_function("drawn > 3")
    dashboard.press("Freeze")
    assert is_still()
