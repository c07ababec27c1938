import numpy as np

from solver import EhrlichAberth, gallery


def test_a_burst_of_clicks_and_a_new_problem_in_mid_run_end_on_the_right_picture(visit):
    dashboard = visit("problem=random&size=2&degree=60&background=phase")
    for label in ("Step", "Step", "Back", "Step", "Reset", "Step", "Play"):
        dashboard.press(label)
    dashboard.panel("Polygon")
    dashboard.choose(gallery.entry("random").title, gallery.entry("bicycle").title)
    dashboard.wait_for("approximations", "m.data_source.data.x.length === 4")
    for label in ("Step", "Step", "Step", "Back"):
        dashboard.press(label)
    dashboard.settle()
    dashboard.at(2)
    run = EhrlichAberth(gallery.problem("bicycle"), **gallery.entry("bicycle").options)
    run.step()
    np.testing.assert_array_equal(dashboard.points(), run.step().points)
