"""The saved file, the link and the script: each gives back the run, and none can do harm."""

import base64
import json
import random
import tracemalloc
import zlib
from dataclasses import replace
from pathlib import Path
from urllib.parse import parse_qsl

import numpy as np
import pytest

from explorer.lessons.lecture import Lecture
from explorer.runs.problem import Problem
from explorer.saving import file, link, replay, sources
from explorer.saving.exploration import Exploration
from explorer.saving.script import script
from explorer.serving.arrival import Arrival
from explorer.state.restoring import load, snapshot
from explorer.state.store import Store
from explorer.views.controls.options import ADVANCED, METHOD, OptionControls
from explorer.views.controls.starts import ADJUSTMENTS, START
from explorer.views.dashboard import Dashboard
from solver import InputError, MatrixPolynomial, Pairing, gallery
from solver.planning.options import CHOICES, Options

FIXTURE = Path(__file__).parent / "version-1.aberth"
MARKUP = "\"'</script><img src=x onerror=alert(1)>\nraise SystemExit # $name \\"


def opened(read):
    store = Store()
    load(store, read)
    return store


def default():
    return Exploration(Problem.from_gallery(gallery.DEFAULT))


def visited(query):
    pairs = dict(parse_qsl(query, keep_blank_values=True))
    return opened(lambda: replay.runnable(link.read(pairs, default)))


def address_of(store):
    bar = Arrival(Lecture(store)).address.layout
    return bar.query + f"&iteration={bar.iteration}" * bool(bar.iteration)


def edited(change):
    document = json.loads(FIXTURE.read_bytes())
    change(document)
    return json.dumps(document).encode()


def random_problem(size, degree, title="Your problem"):
    rng = np.random.default_rng(size)
    stack = rng.normal(size=(degree + 1, size, size, 2)) @ [1, 1j]
    return Problem(MatrixPolynomial(stack * 10.0 ** rng.integers(-9, 3, stack.shape)), title)


EXPLORED = {
    "gallery": lambda: (Problem.from_gallery("spring", {"size": 3}), {"update": "jacobi"}),
    "typed": lambda: (
        Problem.from_text("A=[1 2;3 4]; B=eye(2)", "A,-B"),
        {"mobius": (1, 0, 1j, 1)},
    ),
    "paired": lambda: (Problem.from_text("x^4 + 3x^2 - 1"), {"structure": Pairing(1, 0, 0)}),
    "uploaded": lambda: (random_problem(2, 2, MARKUP), {"start": [1, -0.3j, 2 + 1e-20j, -1]}),
    "scalar": lambda: (random_problem(1, 5), {"structure": None, "jitter": 0.1, "seed": 3}),
    "large": lambda: (random_problem(24, 2), {"polish": False}),
}


def explored(name):
    store = Store()
    store.open(*EXPLORED[name]())
    store.drag(0, 0.3 + 0.1j)
    store.seek(1)
    store.drag(1, -0.7 - 1j / 3)
    store.step()
    store.param.update(layers=["approximations", "rings"], panel="Table", dark=True)
    assert store.message == "" and len(store.run.edits) == 2
    return store


def assert_same_run(one, other):
    assert one.polynomial == other.polynomial and one.edits == other.edits
    for run in (one, other):
        list(run)
    np.testing.assert_array_equal(*([it.points for it in run.history] for run in (one, other)))


def assert_same_exploration(again, store):
    assert again.message == ""
    assert (again.cursor, again.view()) == (store.cursor, store.view())
    assert [pin.name for pin in again.pins] == [pin.name for pin in store.pins] != []
    assert_same_run(again.run, store.run)
    assert_same_run(again.pins[0].track.run, store.pins[0].track.run)


def test_the_file_of_version_1_opens_whole():
    store = opened(lambda: sources.from_paths([FIXTURE]))
    stack = [[[0.1, 2], [-1 / 3, 1j]], [[1, 0], [5e-324, -1]], [[2, 0.5], [0, 1 + 1e-15j]]]
    assert store.problem.polynomial.coefficients.tolist() == stack
    assert (store.problem.title, store.message) == ("Größe λ", "")
    assert store.problem.polynomial.notices == ("One entry was rounded.",)
    options = dict(store.options)
    assert options.pop("start").tolist() == [1, 1j, -1 - 0.1j, -2j]
    assert options == {"update": "jacobi", "structure": None, "tolerance": 1e-13, "polish": False}
    assert store.run.edits == ((0, 0, 0.5 + 0.25j), (2, 1, -0.1 + 2j))
    assert [(pin.name, pin.options, pin.edits) for pin in store.pins] == [
        ("circle", {"start": "circle", "radius": 3.0}, ((1, 2, 1 + 1j),)),
        ("Möbius", {"mobius": (1, 0, 1, 1)}, ()),
    ]
    view = json.loads(FIXTURE.read_bytes())["view"]
    assert store.cursor == 4 and view["turn"] == 1
    assert view.items() <= json.loads(json.dumps(store.view())).items()


@pytest.mark.parametrize("name", EXPLORED)
def test_a_saved_file_and_a_script_give_the_same_bits(name):
    store = explored(name)
    data = file.dumps(snapshot(store))
    again = opened(lambda: replay.runnable(sources.from_uploads([("any name.txt", data)])))
    assert_same_exploration(again, store)
    assert again.problem.gallery_name == store.problem.gallery_name
    names = {}
    exec(script(snapshot(store)), names)
    assert_same_run(names["run"], store.run)
    assert names["iterate"].index == store.cursor
    assert names.get("title", store.problem.title) == store.problem.title


@pytest.mark.parametrize("name", [name for name in EXPLORED if name != "large"])
def test_a_link_gives_the_same_bits(name):
    store = explored(name)
    store.window = type(store.window)(-2.0, 2.5, -1.0, 1.0)
    again = visited(address_of(store))
    again.z_window = store.z_window  # it is in the link only while the z plane shows
    assert_same_exploration(again, store)


def test_a_link_says_no_more_than_it_must():
    for query in ("problem=unbalanced", "problem=spring&size=4&update=jacobi&iteration=2"):
        assert address_of(visited(query)) == query
    assert link.write(Exploration(random_problem(24, 2))) is None


def test_a_link_does_not_repeat_the_file_of_the_server():
    served = file.read(FIXTURE)
    address = Arrival(Lecture(store := opened(lambda: served))).address
    address.served = served
    store.panel = "Table"
    assert (address.layout.query, address.layout.iteration) == ("panel=Table", None)


def test_a_parameter_and_an_option_may_share_a_name():
    entries = map(gallery.entry, gallery.names())
    name = next(e.name for e in entries if "seed" in [p.name for p in e.parameters])
    store = visited(query := f"problem={name}&seed=2&solver.seed=5")
    assert (store.problem.parameters, store.options["seed"]) == ({"seed": 2}, 5)
    assert address_of(store) == query


@pytest.mark.parametrize(
    "bad",
    [
        *("stop=<b>x</b>", "tolerance=nan", "polish=2", "max_iterations=99999999999", "seed=-1"),
        *("start=1,2", "structure=1,2,3", "mobius=0,0,0,0", "rule=", "updaet=jacobi"),
        *("window=0,0,0,0", "window=-1e308,1e307,0,1", "projection=x", "selected=1.5", "turn=-1"),
        *("drags=99999999:0:1", "drags=1:999:1", "drags=1:1:inf", "drags=1", "text=x^999999999"),
        *("pins=[[[[", 'pins=[{"name":"a","options":{"cls":1}}]', "text=open('/etc/hostname')"),
    ],
)
def test_one_bad_value_in_a_link_drops_no_other(bad):
    store = visited(f"{bad}&problem=spring&size=3&update=jacobi&iteration=2&panel=Table")
    assert "ignored" in store.message or "left out" in store.message
    assert (store.problem.polynomial.size, store.cursor, store.panel) == (3, 2, "Table")
    assert store.options == {"update": "jacobi"}


@pytest.mark.parametrize("bad", ["size=0", "size=<i>", "size=19000", "size=1e999"])
def test_a_bad_parameter_keeps_the_problem(bad):
    store = visited(f"problem=spring&{bad}&iteration=1")
    assert "“size” in the address was ignored" in store.message
    assert (store.problem.polynomial, store.cursor) == (gallery.problem("spring"), 1)


def test_odd_but_harmless_values_leave_a_working_page():
    big = 10**9
    store = visited(f"iteration={big}&turn={big}&selected={big}&finding={big}&panel=<b>&swept=<b>")
    Dashboard(store)
    for panel in ("Sweep", "Diagnosis"):
        store.panel = panel
    assert store.message == "" and store.scene.final and store.selected is None


LINKED_OPTIONS = {
    **CHOICES,
    **dict.fromkeys(("polish", "deflate"), ("true", "false")),
    **dict.fromkeys(("tolerance", "correction_tolerance"), ("none", "0", "1e-8", "1")),
    "start": (*CHOICES["start"], "1+1j,-2j,3,0.5j"),
    "radius": ("none", "1e-305", "2", "1e305"),
    "rotation": ("-1e6", "0.5", "1000000"),
    "jitter": ("0", "1e-9", "10"),
    "seed": ("0", "9" * 30),
    "structure": ("auto", "none", "0,1,1"),
    "mobius": ("true", "false", "none", "1,2j,1,3"),
    "max_iterations": ("none", "0", "100000"),
}


@pytest.mark.parametrize("option", vars(Options()))
def test_every_option_value_that_a_link_accepts_can_be_shown(option):
    store = visited("text=x^2-2")
    for controls in (ADVANCED, ADJUSTMENTS, START, METHOD):
        OptionControls(store, controls)
    dashboard = Dashboard(store)
    for value in LINKED_OPTIONS[option]:
        query = {"text": "x^4 + 3x^3 + 9x^2 + 3x + 1", option: value}
        load(store, lambda query=query: replay.runnable(link.read(query, default)))
        assert store.message == "" and store.problem.polynomial.degree == 4, value
        assert dashboard.centre.sentence.text


def test_the_controls_show_the_map_that_the_solver_chose():
    store = visited("problem=spring&mobius=true")
    field = OptionControls(store, ADVANCED).layout[-1]
    z = store.scene.iterate.z
    field.value += " "
    assert len(store.run.options.mobius) == 4
    np.testing.assert_array_equal(store.scene.iterate.z, z)


def test_a_saved_file_keeps_typed_text_that_gives_its_coefficients():
    data = file.dumps(Exploration(Problem.from_text("[1, 2, 3]", "descending")))
    problem = file.loads(data).problem
    assert (problem.text, problem.order) == ("[1, 2, 3]", "descending")
    altered = file.loads(data.replace(b"[1, 2, 3]", b"[1, 2, 4]")).problem
    assert altered.text is None and altered.polynomial == problem.polynomial


def test_a_link_cannot_name_a_path():
    for key in ("problem", "text", "file", "files"):
        assert visited(f"{key}={FIXTURE}").problem.gallery_name == gallery.DEFAULT


def test_endless_replays_are_given_up(monkeypatch):
    monkeypatch.setattr(replay, "PATIENCE", 0.2)
    never = {"rule": "newton", "start": [1.0, 2.0], "structure": None, "max_iterations": 100_000}
    asked = Exploration(Problem.from_text("x^2 + 1"), never, ((99_999, 0, 1j),))
    result = replay.runnable(asked)
    assert result.edits == () and result.options == never
    assert "takes too long" in result.complaints[0]
    dense = replace(asked, problem=Problem.from_text("x^2500 - 1"), edits=())
    assert replay.runnable(replace(dense, options={"start": "qz"})).options == {}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda d: d.update(version=4, problem=None), "version 4.*Upgrade"),
        (lambda d: d.update(version="1"), "damaged.*version"),
        (lambda d: d.pop("edits"), "damaged.*edits"),
        (lambda d: d.update(cursor=-1), "damaged.*cursor"),
        (lambda d: d["options"].update(max_iterations=10**12), "at most 100,000"),
        (lambda d: d["view"].update(window=[0, 10**400, 0, 1]), "too large"),
        (lambda d: d.update(edits=[[0, 0, "1"]] * 1001), "limit is 1,000"),
        (lambda d: d["problem"].update(size=10**6), "limit here is 500"),
        (lambda d: d["problem"].update(degree=3), "not those of size 2 and degree 3"),
        (lambda d: d["problem"].update(coefficients="AAAA"), "checksum"),
        (lambda d: d["problem"].update(type="object"), "type"),
    ],
)
def test_a_damaged_or_newer_file_is_named(change, message):
    with pytest.raises(InputError, match=f"^saved.aberth: .*{message}"):
        sources.from_uploads([("saved.aberth", edited(change))])


def test_a_cut_or_mutated_file_only_ever_raises_input_errors():
    data, rng = FIXTURE.read_bytes(), random.Random(0)
    with pytest.raises(InputError, match=r"cut short \(line"):
        sources.from_uploads([("a", data[:-40])])
    with pytest.raises(InputError, match=r"damaged.*line 1, column 1"):
        sources.from_uploads([("a", b"// a note\n" + data)])
    oddities = [None, True, -1, 1e308, 10**30, "", "\ud800", [], [[]], {}, {"a": 1}, float("nan")]

    def mutate(node):
        key = rng.choice(list(node) if isinstance(node, dict) else range(len(node)))
        if isinstance(node[key], dict | list) and node[key] and rng.random() < 0.8:
            return mutate(node[key])
        node[key] = rng.choice(oddities)

    refused = 0
    for _ in range(1500):
        try:
            file.dumps(file.loads(edited(mutate)))
        except InputError:
            refused += 1
    assert 1000 < refused < 1500


def test_sizes_are_checked_before_memory_is_taken():
    zeros = base64.b64encode(zlib.compress(bytes(30_000_000))).decode()
    packed = edited(lambda document: document["problem"].update(coefficients=zeros))
    crowded = b'{"format": "aberth-exploration", "pins": [' + b"[]," * 1_000_000 + b"[]]}"
    tracemalloc.start()
    for data in (packed, crowded):
        with pytest.raises(InputError):
            file.loads(data)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 2_000_000


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
def test_a_file_survives_a_text_editor(encoding):
    data = FIXTURE.read_text().replace("\n", "\r\n").replace(": 2,", ": 2.0,").encode(encoding)
    assert sources.from_uploads([("a", data)]).edits == file.read(FIXTURE).edits


def test_the_saved_coefficients_rule_over_the_gallery():
    data = edited(lambda document: document["problem"].update(gallery="spring"))
    problem = file.loads(data).problem
    assert problem.gallery_name is None and problem.polynomial.size == 2
