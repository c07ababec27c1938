"""Everything by keyboard, and nothing serious for axe-core."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

FOCUSED = """() => {
    let node = document.activeElement
    while (node.shadowRoot?.activeElement) node = node.shadowRoot.activeElement
    return node === document.body ? null : node.ariaLabel || node.innerText.trim() || node.role
}"""


def tab_to(page, name):
    for _ in range(60):
        page.keyboard.press("Tab")
        if (page.evaluate(FOCUSED) or "").startswith(name):
            return
    pytest.fail(f"Tab never reaches {name}")


def test_tab_goes_round_and_a_point_is_selected_and_moved(visit, page):
    dashboard, names = visit("text=x^3-8"), []
    dashboard.wait_for("correction_plot", "m.inner_width > 0")
    for _ in range(45):
        page.keyboard.press("Tab")
        names.append(page.evaluate(FOCUSED))
    wanted = {"Lessons", "Export", "Upload files", "Method", "Fit", "Play", "Iteration", "More"}
    assert wanted <= set(names) and names.count("Lessons") > 1
    expect(dashboard.sentence).to_have_attribute("role", "status")

    tab_to(page, "The complex plane")
    for _ in range(2):
        page.keyboard.press("ArrowRight")
    dashboard.shows("Point 1")
    dashboard.wait_for("selection", "m.data_source.data.key[0] === 1")
    before = dashboard.points()[1]
    for key in ("Enter", "ArrowUp", "ArrowUp", "Enter"):
        page.keyboard.press(key)
    dashboard.says("moved by hand")
    after = dashboard.points()[1]
    assert after.real == pytest.approx(before.real) and after.imag > before.imag + 0.1

    tab_to(page, "Convergence")
    page.keyboard.press("ArrowLeft")
    page.keyboard.press("Enter")
    expect(page.get_by_role("columnheader", name="Radius")).to_be_visible()
    tab_to(page, "1\t")
    for key in ("ArrowDown", "Enter"):
        page.keyboard.press(key)
    dashboard.shows("Point 2")
    dashboard.settle()
    expect(page.locator("tr[aria-selected=true]")).to_be_focused()
    tab_to(page, "More")
    page.keyboard.press("Enter")
    expect(page.get_by_role("menuitem").first).to_be_focused()
    page.keyboard.press("Enter")
    dashboard.shows("Nothing is wrong")


@pytest.mark.parametrize("theme", ["default", "dark"])
def test_axe_finds_nothing_serious(visit, page, theme):
    def serious():
        page.wait_for_timeout(600)  # for what fades in
        found = Axe().run(page).response["violations"]
        return [
            (fault["id"], node["target"], node["html"][:120])
            for fault in found
            for node in fault["nodes"]
            if fault["impact"] in ("serious", "critical")
        ]

    dashboard = visit(f"theme={theme}&panel=Table&selected=2&iteration=2")
    for section in ("Method", "Layers", "Advanced"):
        page.get_by_role("button", name=section, exact=True).click()
    dashboard.shows("Stopping test")
    assert serious() == []
    dashboard.press("Type or paste")
    dashboard.press("masses and springs")
    dashboard.shows("3×3, degree 2")
    assert serious() == []
    dashboard = visit(f"theme={theme}&lesson=newton")
    dashboard.shows("1/")
    assert serious() == []
