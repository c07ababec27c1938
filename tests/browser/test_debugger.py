import re

from playwright.sync_api import expect


def test_a_stuck_run_is_diagnosed_cured_and_compared(visit, page):
    dashboard = visit("problem=bicycle")
    sign = page.locator(".sign button")
    expect(sign).to_be_hidden()

    # Real starts for a real problem can never reach its complex pair.
    dashboard.press("Adjust or paste…")
    page.get_by_label("Paste 4 points").fill("-9, -2, 1, 3")
    dashboard.press("Start from these points")
    expect(sign).to_have_text("Trapped by symmetry")
    sign.click()
    dashboard.shows("4 points can only move along the real axis")
    dashboard.wait_for("marked", "m.data_source.data.x.length === 4")

    dashboard.press("Try the remedy")
    rows = page.locator("tr:has(td.keyed)")
    expect(rows).to_have_count(2)
    expect(sign).to_be_hidden()
    cured, stuck = (rows.nth(row).locator("td").nth(1) for row in (0, 1))
    expect(stuck).to_have_text(re.compile(r"^\d+$"))
    assert 5 * int(cured.inner_text()) < int(stuck.inner_text())
    for name in ("compared_corrections_solid", "compared_corrections_dashed"):
        dashboard.wait_for(name, "m.data_source.data.xs.length === 1")

    dashboard.press("Step")
    dashboard.at(1)
    assert not dashboard.points("pinned").imag.any() and dashboard.points().imag.all()

    dashboard.panel("Sweep")
    dashboard.shows("Stable from 4.29 to 6.02")


def test_the_hover_and_the_card_show_the_same_certain_digits(visit, page):
    def hover(query):
        dashboard = visit(f"{query}&selected=0")
        dashboard.settle()
        page.mouse.move(*dashboard.pixel(dashboard.points()[0]), steps=3)
        card = page.locator(".facts tr").filter(has_text="Eigenvalue").locator("td").last
        return page.locator(".bk-tooltip-content b").first, card

    tip, card = hover("problem=wilkinson")
    expect(tip).to_have_text("Eigenvalue: no digit is certain")
    expect(card).to_have_text("no digit is certain")
    for text, digits in [
        ("3x-2", "0.6666667"),
        ("3x-2i", "0.6666667i"),
        ("3e9x%2B30-2i", "−1.000000×10⁻⁸ + 6.6667×10⁻¹⁰i"),
    ]:
        tip, card = hover(f"text={text}&iteration=999")
        expect(card).to_have_text(digits)
        expect(tip).to_have_text(f"Eigenvalue {digits}")
