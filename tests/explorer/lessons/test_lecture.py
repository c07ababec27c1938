"""Following a lesson, leaving it and coming back, without a browser."""

import asyncio
from pathlib import Path

from explorer.lessons import built_in
from explorer.lessons.lecture import Lecture
from explorer.state.store import Store
from explorer.views.teaching.keys import BINDINGS

FORMAT_1 = (Path(__file__).parent / "format-1.toml").read_bytes()


def uploaded():
    lecture = Lecture(Store())
    lecture.upload(FORMAT_1)
    assert lecture.store.message == ""
    return lecture, lecture.store


def test_forward_plays_a_scene_to_its_end_and_then_turns():
    lecture, store = uploaded()
    assert (store.cursor, lecture.cue()[0], lecture.side) == (1, "Play scene", True)
    lecture.forward()
    assert (store.cursor, store.activity, lecture.cue()[0]) == (3, "idle", "Next")
    lecture.forward()
    assert (lecture.index, store.cursor, lecture.side) == (1, 2, False)
    assert store.scene.iterate.points[0] == 2 + 1j
    assert (store.pins, store.background) == ((), "none")
    for _ in range(6):
        assert lecture.cue()[0] == "Next point"
        lecture.forward()
    assert (store.cursor, store.turn, lecture.cue()[0]) == (3, 0, "Next")


def test_backward_undoes_forward():
    lecture, store = uploaded()
    places = []
    while lecture.cue()[1]:
        places.append((lecture.index, store.cursor, store.turn))
        lecture.forward()
    assert lecture.cue()[0] == "The end" and store.scene.final
    for place in reversed(places):
        lecture.backward()
        assert (lecture.index, store.cursor, store.turn) == place


def test_the_clicker_comes_back_from_an_experiment():
    lecture, store = uploaded()
    store.layers = ["approximations"]
    assert lecture.strayed and lecture.on_script
    store.configure(rule="newton")
    lecture.forward()
    assert (store.run.options.rule, store.scene.over) == ("newton", True)
    assert lecture.cue()[0] == "Resume"
    lecture.forward()
    assert not lecture.strayed
    assert (lecture.index, store.run.options.rule, store.cursor) == (0, "aberth", 1)
    assert "unit_circle" in store.layers


def test_a_bad_upload_changes_nothing_and_a_revision_keeps_the_place():
    lecture, store = uploaded()
    lecture.turn(2)
    track = store.track
    lecture.upload(FORMAT_1.replace(b"z = x", rb"\zed = x"))
    assert store.message.startswith("Scene 3, key 'formula'") and not store.waiting
    assert store.track is track and lecture.on_script
    lecture.upload(FORMAT_1.replace(b'"Typed"', b'"Revised"'))
    assert (lecture.staged.slide.title, store.message) == ("Revised", "")


def test_the_speed_keys_stay_within_the_menu():
    lecture, store = uploaded()
    speeds = []
    for key in "++--":
        next(binding for binding in BINDINGS if key in binding.keys).action(lecture)
        speeds.append(store.speed)
    assert speeds == [30, 30, 8, 4]


def test_the_lessons_follow_each_other():
    lecture = Lecture(Store())
    lecture.open("matrices")
    lecture.backward()
    assert (lecture.lesson.name, lecture.index) == ("newton", len(built_in("newton").slides) - 1)
    lecture.forward()  # a challenge holds nobody up
    assert (lecture.lesson.name, lecture.index) == ("matrices", 0)


def test_quick_turns_add_up_and_caption_and_picture_change_together():
    async def hurry():
        lecture = Lecture(Store())
        agree = []
        lecture.param.watch(
            lambda e: agree.append(e.new.problem is lecture.store.problem), "staged"
        )
        lecture.open("starts")
        for _ in range(3):
            lecture.turn(1)
            await asyncio.sleep(0.002)
        await lecture.store.tasks.idle()
        assert (lecture.index, lecture.on_script) == (3, True)
        assert agree and all(agree)

    asyncio.run(hurry())
