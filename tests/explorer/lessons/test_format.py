"""Lesson files: what is accepted, what is refused and how, and that text stays text."""

import re
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

from explorer.lessons import LARGEST_FILE, built_in, read
from explorer.lessons.captions import FACTS
from explorer.lessons.judging import MEASURES
from explorer.lessons.staging import proofread, stage
from explorer.lessons.typesetting import outline
from explorer.lessons.values import CHALLENGE_KEYS, KEYS
from solver import InputError, Pairing
from tests.support import ROOT

FORMAT_1 = (Path(__file__).parent / "format-1.toml").read_bytes()
HEAD = 'format = 1\ntitle = "T"\n[[scene]]\ntitle = "One"\ntext = "x^3 - 2"\n'
HEAD_2 = HEAD.replace("format = 1", "format = 2")


def checked(text):
    lesson = read(text.encode() if isinstance(text, str) else text)
    list(proofread(lesson))
    return lesson


def test_format_1_is_read_as_it_always_was():
    first, second, third = checked(FORMAT_1).slides
    staged = list(stage(first, 1))[-1]
    words = "".join(p if isinstance(p, str) else f"<{p.tex}>" for p in staged.caption)
    assert re.fullmatch(
        r"There are 6 points on 1 circle, and <x_j> costs \$0.\n"
        r"It takes 3 iterations, against \d+\. \{Braces} stay\.",
        words,
    )
    assert (staged.first, staged.last, staged.problem.polynomial.degree) == (1, 3, 6)
    assert staged.options == {"structure": None, "update": "jacobi", "polish": False}
    assert staged.pins() == [("plain Newton", {"structure": None, "rule": "newton"}, ())]
    assert staged.view() == {
        "layers": ["approximations", "trails", "unit_circle"],
        "background": "phase",
        "panel": "Polygon",
        "projection": "linear",
        "window": (-2, 2, -1.5, 1.5),
        "show_z": False,
        "selected": 2,
        "speed": 8,
    }
    for key in ("problem", "parameters", "options", "layers", "window", "speed"):
        assert getattr(second, key) == getattr(first, key)
    assert (second.panel, second.compare, second.moves) == (None, {}, ((1, 0, 2 + 1j),))
    assert third.options == {"structure": Pairing(0, 1, 1), "start": [1 + 1j, -3 + 0.5j]}
    assert (third.layers, third.window, third.z_plane) == (None, None, True)


def test_the_manual_names_every_key_and_fact_and_its_example_works():
    manual = (ROOT / "docs" / "teaching.md").read_text(encoding="utf-8")
    assert [key for key in (*KEYS, *CHALLENGE_KEYS, *MEASURES) if f"`{key}`" not in manual] == []
    assert [fact for fact in FACTS if f"`{{{fact}}}`" not in manual] == []
    assert len(checked(re.search(r"```toml\n(.*?)```", manual, re.S)[1]).slides) == 3


@pytest.mark.parametrize(
    ("line", "advice"),
    [
        ('problem = "sprung"', "Did you mean 'spring'"),
        ('problem = "../pyproject.toml"', "no gallery problem"),
        ('text = "pyproject.toml"', ""),
        ('text = "print(1)"', ""),
        ('text = "eye(600) * x"', "500"),
        ("parameters = { size = 3 }", "Only a gallery problem"),
        ('options = { updte = "jacobi" }', "Did you mean update"),
        ("options = { start = [1, 2] }", "3"),
        ('options = { start = ["one"] }', '"2+3i"'),
        ("options = { structure = [1, 2] }", "[a, b, c]"),
        ("options = 3", "a table"),
        ('compare = { other = { rule = "guess" } }', "rule must be"),
        ("moves = [{ point = 1 }]", "Write each move"),
        ("moves = [{ iterate = 0, point = 9, to = 1 }]", "9"),
        ("moves = [{ iterate = 900, point = 0, to = 1 }]", "900"),
        ("iterate = -1", "whole number"),
        ("iterate = true", "whole number"),
        ('iterate = "ned"', "Did you mean 'end'"),
        ("play_to = 0", "after 'iterate'"),
        ("point_by_point = true", "step_to"),
        ("speed = nan", "0.5, 1, 2"),
        ('layers = ["trail"]', "Did you mean 'trails'"),
        ('layers = "trails"', "square brackets"),
        ('panel = "polygon"', "Did you mean 'Polygon'"),
        ("background = 1979-05-27", "no background"),
        ("window = [0, 1, 0]", "left, right"),
        ("window = [1, 0, 0, 1]", "an area"),
        ("window = [0, 1, 0, 1]", "projection"),
        ("selected = 3", "3 points"),
        ('question = "{iteration}"', "{iterations}"),
        ("challenge = { move = 1 }", "Give it a goal"),
        ('challenge = { outcome = "solved" }', "can do nothing"),
        ("challenge = { mvoe = 1 }", "Did you mean 'move'"),
        ('challenge = { outcome = "import os" }', "In 'outcome': There is no outcome"),
        ("challenge = { at_most = { iteration = 4 } }", "Did you mean 'iterations'"),
        ('challenge = { at_least = { digits = "4" } }', "Expected a number"),
        ("challenge = { grid = 0 }", "positive"),
        ('challenge = { choose = { A = { update = "jacobi" } } }', "two or more choices"),
        ('challenge = { move = 1, outcome = "solved" }', "met before the student does anything"),
        ('challenge = { move = 1, outcome = "endless", hint = "$" }', "not closed"),
        (
            'challenge = { outcome = "endless", choose.A = { a = {}, b = { start = [1] } } }',
            "In 'A', choice 'b'",
        ),
        ('caption = "{iteration}"', "{iterations}"),
        ('caption = "{run.__class__}"', "no fact"),
        ('caption = "{other.points}"', "compare"),
        ('caption = "5$ each"', "not closed"),
        (f'caption = "{"a" * 1001}"', "limit is 1,000"),
        (r'formula = "\frac{1}{2}"', "single quotes"),
        (r"formula = '\frac{1}'", "cannot be typeset"),
        (r"formula = '\summ'", r"Unknown symbol: \summ."),
        ("formula = 'x^{^}'", "Check its braces"),
        (r"formula = '\genfrac{(}{)}{99999999}{0}{a}{b}'", "cannot be typeset"),
        (r"formula = '\quad'", "draws nothing"),
        (f"formula = '{'{' * 30}x{'}' * 30}'", "nest"),
        (r"formula = 'x \hspace{99999999} y'", "too large"),
    ],
    ids=lambda value: value[:32],
)
def test_a_fault_is_named_with_its_scene_and_key(line, advice):
    with pytest.raises(InputError) as caught:
        checked(f'{HEAD_2}[[scene]]\ntitle = "Two"\n{line}')
    assert str(caught.value).startswith(f"Scene 2, key {line.split()[0]!r}: ")
    assert advice in str(caught.value)


@pytest.mark.parametrize(
    ("file", "message"),
    [
        ("", "format = 2"),
        ("format = 3", "Upgrade"),
        ("format = 1", "needs a title"),
        ('format = 1\ntitle = "T"', "[[scene]]"),
        ('format = 1\ntitle = "T"\nscene = [1]', "Scene 1: Expected a table"),
        ('format = 1\ntitle = "T"\n[[scenes]]', "Did you mean 'scene'"),
        ('format = 1\ntitle = "T"\n[[scene]]\ntitle = "One"', "Scene 1: Give 'problem'"),
        (HEAD + 'question = "Why?"', "'question' needs format = 2"),
        (HEAD_2 + "play_to = 3\n[scene.challenge]", "'challenge' or 'play_to', not both"),
        (HEAD + "[[scene]]", "Scene 2: The key 'title' is missing"),
        (HEAD + 'path = "model.mat"', "Scene 1: There is no key 'path'"),
        (HEAD + 'problem = "spring"', "not both"),
        (HEAD + r'formula = "\sum"', "single quotes"),
        (HEAD + "caption = ", "not valid TOML"),
        (HEAD + '[[scene]]\ntitle = "More"\n' * 50, "1 to 50 scenes"),
        ("a = " + "[" * 5000, "TOML|nest"),
        ("#" * (LARGEST_FILE + 1), "100 kB"),
        (b"\xff\xfe\x00", "UTF-8"),
    ],
    ids=lambda value: repr(value[-20:]),
)
def test_a_file_that_is_no_lesson_is_refused(file, message):
    with pytest.raises(InputError, match=message.replace("[", r"\[")):
        checked(file)


@pytest.mark.parametrize("command", ["href", "require", "style", "class", "input", "def", "url"])
def test_tex_that_links_loads_or_styles_is_refused(command):
    with pytest.raises(InputError, match="cannot be typeset"):
        outline(f"\\{command}{{a}}{{b}}")


def test_a_prime_is_raised_once_and_an_apostrophe_is_left_alone():
    assert outline("p'").path == outline(r"p^\prime").path
    assert outline("p'").box[1] > -80 and outline(r"\text{it's}").box[2] < 200


def test_a_formula_is_only_numbers():
    drawn = outline(r"<b>x</b> \sum_j \dfrac{1}{j}")
    assert re.fullmatch(r"[MLQCZ0-9. -]+", drawn.path)
    assert drawn.box[3] > 2 * outline("x").box[3]


@pytest.mark.parametrize(("radius", "written"), [(0.1201, "0.13"), (0.1, "0.1"), (np.inf, "∞")])
def test_a_bound_is_rounded_up(radius, written):
    assert FACTS["radius"](None, SimpleNamespace(radii=np.array([0, radius]))) == written


def test_a_name_is_never_a_path():
    with pytest.raises(InputError, match="There is no lesson"):
        built_in("../course/1-newton.toml")
