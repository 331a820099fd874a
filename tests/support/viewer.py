"""The viewer's page as a user meets it: its picture, its text and its controls."""

import json

import numpy as np

from lightkiln.formats.architecture import Architecture, FrequencyEncoding
from lightkiln.formats.weights import Weights

# The page picks its shader by the renderer's name; this makes it pick a graphics card's.
AS_GRAPHICS_CARD = """{
const prototype = WebGL2RenderingContext.prototype, real = prototype.getParameter;
prototype.getParameter = function (name) {
  const value = real.call(this, name);
  return typeof value === "string" ? value.replace("SwiftShader", "Card") : value;
};
}"""


def leaning_light(box, level=1.0):
    """A network whose irradiance is `level` × exp(u + normal / 2), with u the place in `box`."""
    architecture = Architecture("surface", FrequencyEncoding(0, True), 4, 1)
    first = np.vstack([np.hstack([np.eye(3), np.eye(3) / 2]), np.zeros(6)]), np.ones(4)
    last = np.eye(3, 4), np.full(3, np.log(level) - 1)
    return Weights(architecture, box, np.zeros(0), (first, last), volume=True)


class Viewer:
    def __init__(self, tab, page, width, height, first="", density=1):
        self.tab = tab
        tab.open(page, width, height, first, density)
        tab.wait_for('document.body.dataset.state !== "loading"')
        assert tab.evaluate("document.body.dataset.state") == "ready", self.text("message")

    def settle(self):
        self.tab.evaluate("new Promise((done) => requestAnimationFrame(() => setTimeout(done)))")
        self.tab.wait_for('document.body.dataset.drawing === "no"')

    def picture(self):
        """What is on the screen once it is still, with the controls hidden."""
        self.tab.press("h")
        self.settle()
        picture = self.tab.screenshot()
        self.tab.press("h")
        return picture

    def ask(self, name, expression):
        return self.tab.evaluate(f"document.getElementById('{name}').{expression}")

    def text(self, name):
        return self.ask(name, "textContent")

    def numbers(self, name):
        return np.array(self.text(name).split(","), float)

    def differs(self, name):
        """A condition that comes true when this element's text is no longer what it is now."""
        return f"document.getElementById('{name}').textContent !== {json.dumps(self.text(name))}"

    def middle_of(self, name):
        box = self.ask(name, "getBoundingClientRect().toJSON()")
        return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    def click(self, name):
        self.tab.drag(self.middle_of(name))

    def choose(self, name, index):
        """The list that a browser drops down is not part of the page, so this takes no click."""
        self.ask(name, f"selectedIndex = {index}")
        self.ask(name, "dispatchEvent(new Event('change'))")

    def read_at(self, point, finger=False):
        """The rows of the readout after a click."""
        self.ask("readings", "replaceChildren()")
        self.tab.touch([point]) if finger else self.tab.drag(point)
        self.tab.wait_for("document.querySelector('#readings dd')", 60)
        cells = self.tab.evaluate("[...readings.children].map((cell) => cell.textContent)")
        self.ask("close-readout", "click()")
        return dict(zip(cells[::2], cells[1::2], strict=True))

    def irradiance(self, positions, normals, network=0):
        arguments = json.dumps([positions.tolist(), normals.tolist(), network])
        return np.array(self.tab.evaluate(f"lightkiln.irradiance(...{arguments})"))
