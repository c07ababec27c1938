import base64
import gzip
import io
import json
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image

from explorer import export
from explorer.base.style import DARK, LIGHT, Look
from explorer.cli import main
from explorer.export import glyphs, web_page
from explorer.inputs.uploads import Upload
from explorer.layers import LAYERS
from explorer.runs.problem import Problem
from explorer.state import downloads
from explorer.state.store import Store
from solver import EhrlichAberth, InputError, gallery
from tests.support import ROOT

MARKUP = "</script><img src=x> --> $\\oops$ ${data} &amp;"
FIXTURE = Path(__file__).parents[1] / "saving" / "version-1.aberth"


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def cubic():
    return EhrlichAberth([-1, 0, 0, 1], start=[2, 2j, -1 - 1j], structure=None)


def marks(image, color):
    """The centres of the marks of one colour, in pixels, from left to right."""
    from scipy import ndimage

    mask = (np.asarray(image.convert("RGB")) == list(bytes.fromhex(color[1:]))).all(axis=2)
    mask[: len(mask) // 8] = False  # the legend
    labels, count = ndimage.label(ndimage.binary_erosion(mask))
    centres = ndimage.center_of_mass(mask, labels, range(1, count + 1))
    return np.sort_complex([complex(x, -y) for y, x in centres])


def page_data(text):
    data = json.loads(re.search(r'id="data">(.*?)</script>', text, re.S)[1])
    return data, [json.loads(gzip.decompress(base64.b64decode(f))) for f in data["frames"]]


@pytest.mark.parametrize("palette", [LIGHT, DARK], ids=["light", "dark"])
def test_a_picture_has_the_points_in_their_places_at_equal_aspect(palette):
    run = cubic()
    export.save(run, "a.png", index=0, layers=["approximations"], dark=palette is DARK)
    image = Image.open("a.png")
    drawn, points = marks(image, palette.looks[Look.MOVING]), np.sort_complex(run.current.points)
    scale = np.diff(drawn) / np.diff(points)
    np.testing.assert_allclose(scale, abs(scale[0]), rtol=0.005)
    assert image.size == (1600, 1200) and len(run.history) == 1
    assert image.convert("RGB").getpixel((0, 0)) == tuple(bytes.fromhex(palette.paper[1:]))


def test_every_kind_of_glyph_can_be_exported():
    kinds = {glyph.kind for layer in LAYERS for glyph in layer.glyphs(LIGHT, 1.0).values()}
    assert kinds <= glyphs.KINDS.keys()


@pytest.mark.parametrize("projection", ["linear", "log-polar"])
@pytest.mark.parametrize("problem", [[1, 0, 0], [0, 0, 1], [1, 1e150, 1], "t_palindromic"], ids=str)
def test_every_layer_draws_on_awkward_problems(problem, projection):
    run = EhrlichAberth(gallery.problem(problem) if isinstance(problem, str) else problem)
    layers = [layer.key for layer in LAYERS if layer.label]
    index = 0 if run.done else 1
    export.save(run, "a.svg", index=index, projection=projection, layers=layers, selected=0)
    assert f"<!-- Iteration {index}" in Path("a.svg").read_text(encoding="utf-8")


def test_threads_draw_the_same_bytes():
    names = [f"{number}.{kind}" for kind in ("png", "pdf") for number in range(3)]
    with ThreadPoolExecutor(6) as pool:
        list(pool.map(lambda name: export.save(cubic(), name, index=1), names))
    assert len({Path(name).read_bytes() for name in names}) == 2
    assert Path("0.pdf").read_bytes().startswith(b"%PDF")


def test_the_points_of_a_gif_glide():
    run = EhrlichAberth([-1, 1], start=[-1.0], polish=False)
    export.save(run, "a.gif", layers=["approximations"], window=(-2, 2, -1, 1))
    gif, places = Image.open("a.gif"), []
    for frame in range(6):
        gif.seek(frame)
        places += [z.real for look in Look for z in marks(gif, LIGHT.looks[look])[:1]]
    assert len(places) == 6 and (np.diff(places) > 5).all()
    assert gif.size == (800, 600) and gif.info["loop"] == 0


def test_a_page_holds_the_exact_iterates():
    run = cubic()
    export.save(run, "a.html")
    data, frames = page_data(Path("a.html").read_text(encoding="utf-8"))
    list(run)
    assert data["indices"] == list(range(len(run.history)))
    for frame, iterate in zip(frames[1:], run.history[1:], strict=True):
        columns = frame["columns"]["approximations"]
        np.testing.assert_array_equal(columns["x"] + 1j * np.array(columns["y"]), iterate.points)


def test_a_long_run_is_thinned_to_fit_its_page(monkeypatch):
    monkeypatch.setattr(web_page, "PAGE_BYTES", 1_900_000)
    roots_of_unity = [-1, *[0] * 199, 1]
    run = EhrlichAberth(roots_of_unity, start="circle", radius=30, structure=None)
    export.save(run, "a.html", projection="log-polar")
    data, frames = page_data(Path("a.html").read_text(encoding="utf-8"))
    assert data["indices"][:3] == [0, 1, 2] and data["indices"][-1] > 200 > len(frames)
    assert "Finished" in frames[-1]["caption"]
    assert 1_700_000 < Path("a.html").stat().st_size < 1_910_000


def test_markup_stays_text_in_every_download():
    store = Store()
    store.open(Problem.from_uploads([(MARKUP, b"=SUM(A1) <b>\n6,-5,1")]))
    store.pin()
    store.pins = (type(store.pins[0])(MARKUP, store.track),)
    store.step()
    made = {}
    for kind in set(downloads.KINDS) - {"gif"}:
        *_, made[kind] = downloads.download(store, kind)
        assert re.fullmatch(rf"[\w-]+\.{kind}", downloads.file_name(store, kind))
    assert b"<img src=x" not in made["html"] + made["svg"]
    assert b"&lt;/script&gt;&lt;img src=x&gt; --&gt; $\\oops$ ${data} &amp;amp;" in made["html"]
    tags = {
        element.tag.rpartition("}")[2] for element in ElementTree.fromstring(made["svg"]).iter()
    }
    assert not re.search(rb'<script[^>]* src=|<link[^>]* href="(?!data:)', made["html"])
    assert not tags & {"script", "img"}
    assert not re.search(rb"[<=]", made["csv"])
    values = np.load(io.BytesIO(made["npz"]))["eigenvalues"]
    np.testing.assert_array_equal(np.sort_complex(values), [2, 3])


def test_a_saved_run_reopens_in_python():
    run = cubic().branch(0, {1: 0.1 + 3j})
    export.save(run, "a.aberth", index=2)
    again = export.reopen("a.aberth")
    assert again.edits == run.edits and again.current.index == 2
    np.testing.assert_array_equal(again.solution().eigenvalues, run.solution().eigenvalues)


@pytest.mark.parametrize(
    ("name", "arguments", "message"),
    [
        ("a.jpg", {}, "End it with"),
        ("a.png", {"index": 99}, "no iterate 99"),
        ("a.png", {"index": 1.5}, "whole number"),
        ("a.png", {"layers": ["disk"]}, "no layer 'disk'"),
        ("a.png", {"projection": "polar"}, "one of linear, stretched, log-polar"),
        ("a.png", {"window": (1, 0, 0, 1)}, "left, right"),
        ("a.png", {"size": (10**6, 10**6)}, "400 to 4000"),
        ("a.gif", {"speed": 0}, "speed"),
    ],
)
def test_bad_arguments_are_named_and_the_old_file_stays(name, arguments, message):
    Path(name).write_text("old")
    with pytest.raises(InputError, match=message):
        export.save(cubic(), name, **arguments)
    assert Path(name).read_text() == "old"


def test_the_command_exports_without_panel_or_pyplot():
    words = ["export", "--problem", "spring", "--set", "size=3", "--iteration", "2"]
    words += ["--size", "640x400", "--update", "jacobi", "--out", "a.png", "--out", "a.aberth"]
    code = (
        f"import sys; sys.path.insert(0, {str(ROOT)!r}); from explorer.cli import main; "
        f"assert main({words}) == 0; assert not {{'panel', 'matplotlib.pyplot'}} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], check=True, timeout=120)
    assert Image.open("a.png").size == (1280, 800)
    run = export.reopen("a.aberth")
    assert (run.polynomial.size, run.options.update, run.current.index) == (3, "jacobi", 2)


def test_the_command_draws_a_saved_exploration_and_refuses_bad_input(capsys):
    assert main(["export", str(FIXTURE), "--out", "a.svg"]) == 0
    text = Path("a.svg").read_text(encoding="utf-8")
    assert all(f"<!-- {words}" in text for words in ("Größe λ", "Iteration 4", "arg x", "Möbius"))
    assert main(["export", "--out", "a.svg"]) == 2
    assert main(["export", "--text", "x-1", "--out", "missing/a.svg"]) == 2
    assert main(["solve", str(FIXTURE)]) == 2
    assert "saved exploration" in capsys.readouterr().err


def test_the_server_keeps_the_cap_on_uploads():
    with pytest.raises(InputError, match="limit is 50 MB"):
        Upload(["a", "b"], [30_000_000, 20_000_001])
    upload = Upload(["a", "b"], [1, 2])
    upload.add(b"12")
    with pytest.raises(InputError, match="longer"):
        upload.add(b"34")
    upload.add(b"3")
    assert upload.complete and upload.files() == [("a", b"1"), ("b", b"23")]
