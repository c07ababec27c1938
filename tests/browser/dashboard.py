"""The dashboard in a Chromium page, as a test drives it."""

import re

import numpy as np
from playwright.sync_api import expect

PATIENCE = 90_000  # milliseconds; the first visit may wait for the kernels to compile

_MODEL = "(name) => Bokeh.documents.flatMap(d => [...d.all_models]).find(m => m.name === name)"


class Dashboard:
    """`page` is Playwright's. Renderers and plots are found by their Bokeh names."""

    def __init__(self, page):
        self.page = page
        self.sentence = page.locator(".sentence")
        self.counter = page.locator(".timeline .count")

    def model(self, name, expression):
        """Evaluate a JavaScript expression in which `m` is the model of this name."""
        return self.page.evaluate(f"(name) => ((m) => {expression})(({_MODEL})(name))", name)

    def wait_for(self, name, condition):
        """A plot's sizes are unset until it is laid out, and reading one then throws."""
        check = f"""(name) => {{
            try {{ return ((m) => m != null && ({condition}))(({_MODEL})(name)) }}
            catch (error) {{ if (!/is unset/.test(error.message)) throw error }}
        }}"""
        self.page.wait_for_function(check, arg=name)

    def column(self, renderer, name):
        return np.array(self.model(renderer, f"Array.from(m.data_source.data['{name}'])"))

    def points(self, renderer="approximations"):
        """The drawn x + iy, once they have stopped gliding."""
        duration = self.model(renderer, "m.data_source.data.glide?.[0] ?? 0")
        self.page.wait_for_timeout(duration + 50)
        self.page.evaluate("() => new Promise(requestAnimationFrame)")
        return self.column(renderer, "x") + 1j * self.column(renderer, "y")

    def window(self, plot="plane"):
        return self.model(plot, "[m.x_range.start, m.x_range.end, m.y_range.start, m.y_range.end]")

    def pixel(self, point, plot="plane"):
        """Where on the page these plot coordinates are."""
        return self.model(
            plot,
            f"""{{
                const view = Bokeh.index.find_one(m)
                const {{left, top}} = view.canvas_view.events_el.getBoundingClientRect()
                const {{x_scale, y_scale}} = view.frame
                return [left + x_scale.compute({point.real}), top + y_scale.compute({point.imag})]
            }}""",
        )

    def press(self, label):
        self.page.get_by_role("button", name=label, exact=True).click()

    def panel(self, title):
        """Show a side panel, by its tab or from the menu of the rest."""
        tab = self.page.get_by_role("tab", name=title, exact=True)
        if tab.count():
            tab.click()
        else:
            self.page.locator(".more-panels button").click()
            self.page.get_by_role("menuitem", name=re.compile(f"^{title}")).click()
            expect(self.page.get_by_role("menu")).to_be_hidden()

    def choose(self, current, option):
        """Pick an option in the menu that now shows `current`."""
        self.page.get_by_role("combobox").filter(has_text=current).click()
        self.page.locator("li").get_by_text(option, exact=True).click()

    def click(self, point, plot="plane"):
        self.page.mouse.click(*self.pixel(point, plot))

    def drag(self, start, end):
        self.page.mouse.move(*self.pixel(start))
        self.page.mouse.down()
        self.page.mouse.move(*self.pixel(end), steps=4)
        self.page.mouse.up()

    def upload(self, *files):
        with self.page.expect_file_chooser() as chooser:
            self.page.get_by_text("Upload files").click()
        chooser.value.set_files(list(files))

    def says(self, text):
        expect(self.sentence).to_contain_text(text)

    def shows(self, text):
        expect(self.page.get_by_text(text).first).to_be_visible()

    def at(self, iteration):
        expect(self.counter).to_have_text(re.compile(rf"^{iteration} of"))

    def settle(self):
        """Wait until the plane shows the window that was last asked of it."""
        self.page.wait_for_timeout(250)
        self.page.evaluate("() => new Promise(requestAnimationFrame)")
