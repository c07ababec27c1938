"""Settling what has several readings: by the user's answer, by evidence, or with a question."""

from dataclasses import replace

from solver.formats.errors import AmbiguousReadingError, in_file, quoted
from solver.formats.layouts.assembly import assembled
from solver.formats.layouts.columns import possible_list
from solver.formats.layouts.triplets import ENTRIES, name_evidence
from solver.formats.naming import names_coefficient, stem
from solver.formats.variables import Contents, Doubt, EntryList, Found
from solver.support.errors import InputError
from solver.support.limits import Limits


def settled(found: Found, read_as: str | None, limits: Limits) -> Found:
    """The files with nothing pending. AmbiguousReadingError if the user has to decide."""
    found = [(file, _with_possible_lists(file, contents)) for file, contents in found]
    # An answer is first tried on the questions alone: it overrules evidence only if none needs it.
    answers = _Answers(read_as, overrules=False)
    try:
        outcome = _answered(found, answers, limits)
        if not answers.idle:
            return outcome
    except InputError:
        if not answers.idle:
            raise
    answers = _Answers(read_as, overrules=True)
    outcome = _answered(found, answers, limits)
    answers.check_all_used()
    return outcome


def _with_possible_lists(file: str, contents: Contents) -> Contents:
    """In any format, a tall array that is meant as a coefficient may be a list of entries."""
    kept, doubts = [], []
    for variable in contents.variables:
        is_meant = len(contents.variables) == 1 or names_coefficient(variable.name)
        with in_file(file):
            doubt = possible_list(variable) if is_meant else None
        doubts += [doubt] if doubt else []
        kept += [] if doubt else [variable]
    return replace(contents, variables=tuple(kept), pending=(*contents.pending, *doubts))


def _answered(found: Found, answers: "_Answers", limits: Limits) -> Found:
    found = answers.resolved(found)
    lists = [(f, e) for f, each in found for e in each.pending if isinstance(e, EntryList)]
    if lists:
        others = [
            v for f, each in found for v in each.variables if names_coefficient(v.name or stem(f))
        ]
        matrices = iter(assembled(lists, others, limits))
        found = [
            (file, replace(each, pending=tuple(next(matrices) for _ in each.pending)))
            for file, each in found
        ]
        found = answers.resolved(found)
    return found


class _Answers:
    def __init__(self, read_as: str | None, overrules: bool) -> None:
        if read_as is not None and not isinstance(read_as, str):
            raise InputError('read_as must be the name of a reading, such as "blocks".')
        self.given = [] if read_as is None else [name.strip() for name in read_as.split(",")]
        self.overrules = overrules
        self.used: set[str] = set()
        self.offered: dict[str, None] = {}

    def resolved(self, found: Found) -> Found:
        """Decide every doubt, and then those that the chosen readings bring up."""
        while doubts := [(f, d) for f, each in found for d in each.pending if isinstance(d, Doubt)]:
            testimony = {doubt.testifies for _, doubt in doubts}
            if any(_by_facts(name_evidence(file), doubt) - {None} for file, doubt in doubts):
                testimony.add(ENTRIES)  # which is all that a name can prove
            verdicts = [_verdict(file, doubt, testimony) for file, doubt in doubts]
            # An answer to one file's question must not overrule what another file proves.
            asked = {
                self._answer(doubt)
                for (_, doubt), verdict in zip(doubts, verdicts, strict=True)
                if verdict is None
            }
            outcomes = []
            for (file, doubt), verdict in zip(doubts, verdicts, strict=True):
                self.offered.update(dict.fromkeys(doubt.options))
                answer = self._answer(doubt)
                if answer and (verdict is None or (self.overrules and answer not in asked)):
                    self.used.add(answer)
                    verdict = answer
                with in_file(file):
                    if verdict is None:
                        raise self._question(doubt)
                    outcomes.append(doubt.options[verdict].read())
            remaining = iter(outcomes)
            found = [
                (file, each.joined([next(remaining) for d in each.pending if isinstance(d, Doubt)]))
                for file, each in found
            ]
        return found

    @property
    def idle(self) -> list[str]:
        return [name for name in self.given if name not in self.used]

    def check_all_used(self) -> None:
        if idle := self.idle:
            offered = ", ".join(self.offered) if len(self.offered) > 1 else ""
            advice = f"Its readings are {offered}." if offered else "It has only one reading."
            raise InputError(f"The input cannot be read as {quoted(idle[0])}. {advice}")

    def _answer(self, doubt: Doubt) -> str | None:
        return next((name for name in self.given if name in doubt.options), None)

    def _question(self, doubt: Doubt) -> AmbiguousReadingError:
        earlier = "".join(f"{name}," for name in self.given if name in self.used)
        readings = {earlier + name: option.sentence for name, option in doubt.options.items()}
        return AmbiguousReadingError(doubt.reason, readings)


def _by_facts(facts: set[str], doubt: Doubt) -> set[str | None]:
    return {doubt.follows[fact] for fact in facts & doubt.follows.keys()}


def _verdict(file: str, doubt: Doubt, testimony: set[str]) -> str | None:
    """What the evidence says: the file's name first, then the other files, then its content."""
    for evidence in (name_evidence(file), testimony):
        if verdicts := _by_facts(evidence, doubt):
            return verdicts.pop() if len(verdicts) == 1 else None
    return doubt.evident
