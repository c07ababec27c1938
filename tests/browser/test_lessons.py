"""Lessons and presenter mode, driven as a lecturer drives them."""

import re

from playwright.sync_api import expect

from explorer.lessons import built_in, titles

TURNING = re.compile("^(Next|Next lesson|The end)$")
HOSTILE = r"""
format = 1
title = "<img src=x onerror=alert(1)>"
[[scene]]
title = "<i>Mine</i>"
caption = '<img src="/nothing"> **bold** [link](/nothing) $x^2$'
formula = '<b>x</b>'
text = "x^3 - 2"
compare = { "<u>other</u>" = { update = "jacobi" } }
panel = "Compare"
"""


def on_scene(page, name, number):
    count = len(built_in(name).slides)
    expect(page.locator(".course-title")).to_have_text(f"{titles()[name]} · {number}/{count}")


def test_a_clicker_alone_gives_every_lesson(visit, page):
    dashboard = visit("lesson=newton&present=1")
    forward = page.locator(".forward button")
    for name in titles():
        for number, slide in enumerate(built_in(name).slides, 1):
            on_scene(page, name, number)
            if slide.question:
                expect(forward).to_have_text("Show the answer")
                page.keyboard.press("PageDown")
                if slide.play_to:
                    page.keyboard.press("End")
                    expect(forward).to_have_text(TURNING)
            expect(page.locator(".words h2")).to_have_text(slide.title)
            assert page.locator(".words .formula path").count() == len(slide.formula)
            fits = "e => e.scrollHeight <= e.clientHeight + 1 && parseFloat(e.style.fontSize) > 0.9"
            assert page.locator(".words").evaluate(fits), slide.title
            assert len(dashboard.column("approximations", "x"))
            expect(page.locator(".text.error")).to_be_hidden()
            planes = "[...Bokeh.index.all_views()].filter(v => /^(z_)?plane$/.test(v.model.name))"
            shown = f"{planes}.filter(v => v.el.offsetWidth).length"
            page.wait_for_function(f"{shown} === {1 + slide.z_plane}")
            while not TURNING.match(cue := forward.inner_text()):
                before = dashboard.counter.inner_text()
                page.keyboard.press("PageDown")
                if cue == "Play scene":
                    expect(forward).not_to_have_text(cue)
                    # Not a second press, which would turn the page if the scene had just ended.
                    page.keyboard.press("End")
                    expect(forward).to_have_text(TURNING)
                elif cue == "Next step":
                    expect(dashboard.counter).not_to_have_text(before)
                else:
                    for _ in dashboard.column("approximations", "x")[1:]:
                        page.keyboard.press("PageDown")
                    expect(dashboard.counter).not_to_have_text(before)
            page.keyboard.press("PageDown")
    expect(forward).to_have_text("The end")
    expect(page).to_have_url(re.compile("lesson=precision&scene=6"))


def test_a_question_and_a_challenge_outlast_a_reload(visit, page):
    dashboard = visit("lesson=debugging&scene=1&present=1")
    expect(dashboard.counter).to_have_text("0 of 0+")
    assert not dashboard.model("targets", "m?.data_source.data.x.length")
    page.keyboard.press("PageDown")
    dashboard.wait_for("targets", "m.data_source.data.x.length === 4")
    expect(page).to_have_url(re.compile("answer=1"))
    page.keyboard.press("PageUp")
    expect(page.locator(".words h2")).to_have_text("What do you expect?")

    page.get_by_role("button", name="Go to page 6").click()
    verdict = page.locator(".verdict")
    expect(verdict).to_contain_text("Not yet. The run ends after")
    for point, dropped in ((1, 0.3 + 0.05j), (2, 1.8 - 0.05j)):
        dashboard.settle()
        dashboard.drag(dashboard.points()[point], dropped)
        dashboard.wait_for("approximations", f"m.data_source.data.y[{point}] === 0")
    expect(verdict).to_contain_text("Done")
    expect(page).to_have_url(re.compile("1.75.*experiment=1"))
    page.reload()
    expect(verdict).to_contain_text("Done")
    dashboard.press("Start over")
    expect(verdict).to_contain_text("Not yet")


def test_keys_of_the_presenter(visit, page):
    dashboard = visit()
    width = dashboard.model("plane", "m.inner_width")
    dashboard.press("Present")
    expect(page.get_by_role("button", name="Present", exact=True)).to_be_hidden()
    dashboard.wait_for("plane", f"m.inner_width > {1.7 * width}")
    for key, iteration in [("ArrowRight", 1), ("PageDown", 2), ("ArrowLeft", 1), ("PageUp", 0)]:
        page.keyboard.press(key)
        dashboard.at(iteration)

    page.keyboard.press("?")
    expect(page.get_by_text("Play or pause")).to_be_visible()
    page.keyboard.press("Escape")
    expect(page.get_by_text("Play or pause")).to_be_hidden()
    page.keyboard.press("b")
    expect(page.locator(".blank")).to_be_visible()
    page.keyboard.press("PageDown")  # only brings the picture back
    expect(page.locator(".blank")).to_be_hidden()

    page.keyboard.press("c")
    page.get_by_text("Advanced", exact=True).click()
    field = page.get_by_label("Pairing a, b, c")
    for key in ("ArrowRight", "PageDown", " ", "?"):
        field.press(key)
    expect(field).to_have_value(" ?")
    field.fill("")
    expect(page.get_by_text("Play or pause")).to_be_hidden()
    dashboard.at(0)

    page.get_by_role("button", name="Reset", exact=True).focus()
    page.evaluate("addEventListener('click', () => (window.clicked = true), true)")
    page.keyboard.press(" ")
    expect(dashboard.sentence).to_contain_text("Finished")
    assert not page.evaluate("window.clicked")
    page.keyboard.press("Escape")
    expect(page.get_by_role("button", name="Present", exact=True)).to_be_visible()
    dashboard.wait_for("plane", f"m.inner_width === {width}")


def test_leaving_the_script_and_loading_a_lesson(visit, page):
    dashboard = visit("lesson=starts&scene=2")
    on_scene(page, "starts", 2)
    start = dashboard.points()
    dashboard.press("Open drawer")
    dashboard.choose("Newton polygon", "One circle")
    expect(page.locator(".forward button")).to_have_text("Play on")
    expect(page).to_have_url(re.compile("start=circle.*lesson=starts&scene=2&experiment=1"))
    experiment = dashboard.points()
    page.reload()
    expect(page.locator(".forward button")).to_have_text("Play on")
    assert (dashboard.points() == experiment).all()
    dashboard.press("Return to the script")
    expect(page.locator(".forward button")).to_have_text("Play scene")
    assert (dashboard.points() == start).all()

    def load(text):
        dashboard.press("Lessons")
        with page.expect_file_chooser() as chooser:
            page.get_by_role("menuitem", name="Load your own").click()
        chooser.value.set_files({"name": "a.toml", "mimeType": "", "buffer": text.encode()})

    load(HOSTILE.replace("<b>x</b>", r"\href{/nothing}{x}"))
    dashboard.shows("Scene 1, key 'formula'")
    load("#" * 3_000_000)
    dashboard.shows("at most 100 kB")
    on_scene(page, "starts", 2)
    load(HOSTILE)
    for text in ("<i>Mine</i>", '<img src="/nothing"> **bold** [link]', "<u>other</u>"):
        dashboard.shows(text)
    assert page.locator("img[src=x], img[src*=nothing], a[href*=nothing], u, h2 i").count() == 0
    expect(page).to_have_url(re.compile("kept_lesson="))
    page.reload()
    dashboard.shows("<i>Mine</i>")
    dashboard.press("Close")
    expect(page.locator(".words")).to_be_hidden()
