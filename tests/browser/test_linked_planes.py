import numpy as np
from playwright.sync_api import expect


def test_one_point_in_z_moves_with_its_two_preimages_in_x(visit):
    dashboard = visit("problem=wiresaw1")
    dashboard.press("z plane")
    dashboard.wait_for("z_approximations", "m.data_source.data.x.length === 10")
    dashboard.settle()
    start = dashboard.points("z_approximations")
    dashboard.press("Step")
    dashboard.at(1)
    x, z = dashboard.points(), dashboard.points("z_approximations")
    assert len(x) == 20 and len(dashboard.column("pairs", "x0")) == 10
    assert (z != start).all()
    np.testing.assert_allclose(np.sort_complex(x**2), np.sort_complex(np.repeat(z, 2)), rtol=1e-13)

    dashboard.press("Fit")
    dashboard.settle()
    chosen = z[np.argmax(np.sort(abs(z[:, None] - z), axis=1)[:, 1])]
    dashboard.click(chosen, "z_plane")
    dashboard.wait_for("selection", "m.data_source.data.x.length === 2")
    assert dashboard.points("z_selection") == chosen
    one, other = dashboard.points("selection")
    assert one == -other
    np.testing.assert_allclose(one**2, chosen, rtol=1e-13)

    dashboard.panel("Pairs")
    dashboard.shows("Click a row")
    rows = dashboard.page.locator("tr[tabindex]")
    work = [int(text.split()[-1].replace(",", "")) for text in rows.all_inner_texts()]
    assert work[2] < work[0]
    rows.first.click()
    dashboard.wait_for("pairs", "m.data_source.data.x0.length === 0")
    expect(dashboard.page.get_by_role("button", name="z plane")).to_be_hidden()
