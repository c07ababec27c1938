"""The lines of a text table as rows of numbers and lines of words, whatever the dialect."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice, zip_longest

import numpy as np

from solver.formats.arrays.dense import Number, as_array
from solver.formats.errors import ParseError, quoted
from solver.formats.numerals import Numerals, parse_number, plain_floats
from solver.formats.variables import Budget
from solver.support.limits import LimitError

LINE = re.compile(r'^[ \t,;|"]*+[^\n].*', re.MULTILINE)  # a line with more than separators
COMMENT = re.compile(r'[ \t"]*+(?:%|//|!|#(?!N/A|[A-Z/0]+[!?]|#{3}))')
MISSING = re.compile(r"(?i:n/?a|null|none|true|false)|#.*|[-?.]+")
DECIMAL_COMMA = re.compile(r"\d,\d")
MAYBE_THOUSANDS = re.compile(r"[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}")
THOUSANDS = re.compile(r"[-+]?\d{1,3}([., ']\d{3})+([.,]\d+)?")
WORDY = re.compile(r"[^\W\d_]{3}|[=:]$")  # One or two letters may be a slip in a number.
NAME = re.compile(r"[^\W\d]\D*+")
WORDS = re.compile(r"[^\W\d][^,;|\t]*+")
# The dialect is judged from a sample, so that judging a huge table costs no more than a small one.
SAMPLE_LINES, SAMPLE_CELLS, SAMPLE_LINE_LENGTH = 200, 99, 20_000
SEARCHED_LINES = 10 * SAMPLE_LINES  # Most may be comments.
COMMENT_LENGTH = 999  # A comment matters only as a header or a label.
CELL_GAP = 200  # searched past a cell for the next one's place; a quoted cell may never be found
MAX_LENGTH = 1_000_000  # rows, or cells in a row
WORDS_PER_CELL = 3  # as in 1 + 2i
SHOWN_SKIPS = 3  # enough to recognise a title and a header
SPACE = " "


@dataclass(frozen=True)
class Row:
    """A line. `values` is None for words: a title, header, label or comment."""

    start: int
    cells: list[str]
    values: np.ndarray | None = None
    is_comment: bool = False
    label: str = ""  # the row's cell in the first column of text


def sample(text: str) -> list[str]:
    lines = (line[0][:SAMPLE_LINE_LENGTH] for line in islice(LINE.finditer(text), SEARCHED_LINES))
    return list(islice((line for line in lines if not COMMENT.match(line)), SAMPLE_LINES))


def looks_numeric(line: str) -> bool:
    """Whether a line is made of numbers and separators, in any dialect."""
    return bool(re.search(r"\d", line)) and not re.search(r"[^-+\d\s.,;|()\"'eEdDijIJm*/]", line)


def split(line: str, delimiter: str) -> list[str]:
    if delimiter == SPACE:
        if "i" in line:  # MATLAB displays 1.0 + 2.0i
            line = re.sub(r"(?<=\d) ([-+]) ++(?=[\d.][-+\d.eE]{0,40}i)", r"\1", line)
        cells = re.findall(r"\([^()]*+\)|\S+", line.rstrip("; \t")) if "(" in line else None
        return [cell.strip('"') for cell in cells or line.rstrip("; \t").split()]
    if '"' in line:
        try:
            cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
        except csv.Error:
            cells = line.split(delimiter)
    elif "(" in line and delimiter == ",":
        cells = re.split(r",(?![^(),]*+\))", line)
    else:
        cells = line.split(delimiter)
    return [cell.strip() for cell in cells]


class TableRows:
    """Splits and converts the lines of one table."""

    def __init__(
        self, text: str, budget: Budget, delimiter: str = "", keeps_decimals: bool = False
    ) -> None:
        self.text, self.budget = text, budget
        self.numerals = Numerals(text, keeps_decimals)
        self.notices: list[str] = []
        self.possible_decimal = ""  # a line such as 1,5, if all might be one number each
        lines = sample(text)
        numeric = [line for line in lines if looks_numeric(line)]
        self.delimiter = delimiter or self._delimiter(
            numeric or [WORDS.sub("0", x) for x in lines[-2:]]
        )
        self.text_columns = self._text_columns([split(line, self.delimiter) for line in lines])
        cells = [self._without_text(split(line, self.delimiter)) for line in numeric or lines]
        widths = Counter(len(list(filter(None, row))) for row in cells)
        self.width = max(widths, key=lambda width: (widths[width], width), default=0)
        self.spelled_as_entries = all(_is_entry(list(filter(None, row))) for row in cells)
        self._marks: dict[str, tuple[str, int]] = {}  # a number with each decimal mark, and where
        self._marks_are_decimal = False  # whether some mark cannot be a thousands separator

    def _delimiter(self, lines: list[str]) -> str:
        if declared := re.match(r'"?sep=(.)"?[ \t]*\n', self.text):
            return declared[1] if declared[1] in ",;|\t" else SPACE
        bare = [re.sub(r'"[^"]*+"|\([^()]*+\)', "0", line).strip() for line in lines]
        for delimiter in ";|":
            if any(delimiter in line.rstrip(";") for line in bare):
                return delimiter
        if any(re.search(r"[^,\s] *+\t\s*+[^,\s]", line) for line in bare):
            mixed = any(re.search(r"[\d.] ++[-+]?[\d.]", line) for line in bare)
            return SPACE if mixed else "\t"
        if any(re.search(r"[^-+,\s] ++[-+]?[\d.]", line) for line in bare):
            return SPACE if not any(re.search(r",\s|,[-+]", line) for line in bare) else ","
        if not any("," in line for line in bare):
            return "\t" if any(re.search(r"\d [-+] [\d.]", line) for line in bare) else SPACE
        return "\t" if self._is_one_column(bare) else ","

    def _text_columns(self, rows: list[list[str]]) -> list[int]:
        """Columns of labels or remarks: they hold words, and no number in any row."""
        rows = [row for row in rows if any(map(_is_number, row[:SAMPLE_CELLS]))]
        if self.delimiter == SPACE or len(rows) < 2:
            return []
        columns = []
        for index, column in enumerate(zip_longest(*rows, fillvalue="")):
            cells = set(column) - {""}
            if cells and all(
                WORDS.match(c) and not _is_number(c) and not MISSING.fullmatch(c) for c in cells
            ):
                columns.append(index)
        if columns:
            self.notices.append(f"Column {columns[0] + 1} holds text, and gives no coefficients.")
        return columns

    def _without_text(self, cells: list[str]) -> list[str]:
        if not self.text_columns:
            return cells
        dropped = set(self.text_columns)
        return [c for index, c in enumerate(cells) if index not in dropped or _is_number(c)]

    def _is_one_column(self, lines: list[str]) -> bool:
        """Whether lines such as 1,5 are decimals rather than pairs of integers."""
        if len(lines) < 2 or not all(
            re.fullmatch(r"[-+]?\d+(,\d+)?([eE][-+]?\d+)?", x) for x in lines
        ):
            return False
        if any("," not in line or re.search(r",0\d|^-0,", line) for line in lines):
            return True
        self.possible_decimal = lines[0]
        return False

    def __iter__(self) -> Iterator[Row]:
        limits = self.budget.limits
        most = MAX_LENGTH
        if limits.eigenvalues is not None:  # A row may come with a label and a blank one.
            most = min(most, 3 * limits.eigenvalues + SAMPLE_LINES)
        # A list of entries has a row for each place in the matrix.
        most_rows = min(MAX_LENGTH, most + (limits.size or 0) ** 2 * (self.width in (3, 4, 5)))
        for count, match in enumerate(LINE.finditer(self.text), 1):
            line, start = match[0], match.start()
            if count > most_rows:
                raise LimitError(f"The table is over the limit of {most_rows:,} rows.")
            if len(line) > most and _is_wider(line, self.delimiter, most):
                raise LimitError(f"The table is over the limit of {most:,} columns.")
            if comment := COMMENT.match(line):
                yield Row(
                    start, split(line[comment.end() :][:COMMENT_LENGTH], self.delimiter), None, True
                )
            elif any(cells := split(line, self.delimiter)) and not re.match(
                r'"?sep=|[-=_ +|:]{3,}$', line
            ):
                yield self._row(cells, start, match.end())
        self._check_marks()

    def _row(self, cells: list[str], start: int, end: int) -> Row:
        label = "".join(cells[self.text_columns[0] :][:1]) if self.text_columns else ""
        cells = self._without_text(cells)
        filled = [cell for cell in cells if cell]
        if not filled:
            return Row(start, [label])
        self.budget.spend(8 * len(filled))
        values = None if self.numerals.typed else plain_floats(filled)
        settled = self._marks_are_decimal and "." in self._marks
        if values is None or (not settled and "." in "".join(filled)):
            if values is None and self._is_words(filled):
                return Row(start, cells)
            numbers, at = [], start
            for cell in filled:
                at = max(self.text.find(cell, at, min(end, at + len(cell) + CELL_GAP)), at)
                numbers.append(self._number(cell, at, convert=values is None))
                at += len(cell)
            values = as_array(numbers) if values is None else values
        # Only the places of empty cells matter from here on.
        places = ["0" if cell else "" for cell in cells] if "" in cells else []
        return Row(start, places, values, label=label)

    def _is_words(self, cells: list[str]) -> bool:
        """A row of data with a typing mistake must not pass for a title."""
        numbers = sum(map(_is_number, cells[:SAMPLE_CELLS]))
        if self.width == 1 and re.fullmatch(r"\S+ [-+]?\d*[.,]\d+", " ".join(cells)):
            return False
        if any(MISSING.fullmatch(cell) for cell in cells) and len(cells) == self.width:
            return False
        if numbers < len(cells[:SAMPLE_CELLS]) and all(map(NAME.fullmatch, cells)):
            return True  # In a header such as i, j, value, the letters are no imaginary units.
        if (
            not numbers
            and not looks_numeric(cells[0])
            and not re.match(r"[-+'=$€£]*[.\d]", cells[0])
        ):
            return True
        has_word = any(WORDY.search(c) and parse_number(c) is None for c in cells[:SAMPLE_CELLS])
        if self.delimiter == SPACE:
            return has_word and (len(cells) != self.width or 2 * numbers < len(cells))
        return has_word and (len(cells) != self.width or not numbers)

    def _number(self, cell: str, at: int, convert: bool) -> Number:
        is_pair = cell[0] == "(" and not re.search("[ijIJ]", cell)
        for mark in ".,":
            if mark in cell and not (is_pair and mark == ","):
                self._marks.setdefault(mark, (cell, at))
                self._marks_are_decimal |= not MAYBE_THOUSANDS.fullmatch(cell)
        if not convert:
            return 0
        pointed = cell if is_pair or "." in cell else cell.replace(",", ".")
        if pointed is not cell and parse_number(pointed) is not None:
            cell = pointed
        elif THOUSANDS.fullmatch(cell) and parse_number(cell) is None:
            reason = f"{quoted(cell)} has thousands separators. Write numbers without them."
            raise ParseError.at(self.text, at, reason)
        return self.numerals.read_one(cell, at)

    def _check_marks(self) -> None:
        if len(self._marks) == 2:
            (first, _), (second, at) = self._marks.values()
            reason = f"{quoted(second)} and {quoted(first)} have different decimal marks. Use one."
            raise ParseError.at(self.text, at, reason)
        for mark, (cell, at) in self._marks.items():
            # Semicolons go with decimal commas, and everything else with decimal points.
            if not self._marks_are_decimal and (mark == ",") != (self.delimiter == ";"):
                reason = (
                    f"In {quoted(cell)} the mark may separate decimals or thousands. Write numbers "
                    "without thousands separators, and one of them with a fourth decimal."
                )
                raise ParseError.at(self.text, at, reason)


def _is_number(cell: str) -> bool:
    return parse_number(DECIMAL_COMMA.sub("0.0", cell)) is not None


def _is_entry(cells: list[str]) -> bool:
    """Whether a row is written as programs write an entry: whole indices, then decimals."""
    count = 4 if len(cells) == 5 else 2
    return (
        len(cells) in (3, 4, 5)
        and all(cell.lstrip("-").isdigit() for cell in cells[:count])
        and all(re.search("[.,eEdD]", cell) for cell in cells[count:])
    )


def _is_wider(line: str, delimiter: str, most: int) -> bool:
    """Whether there are more cells. Far more are found without splitting them all off."""
    words = re.finditer(r"[^\s,;|]+|[,;|\t](?=[,;|\t])", line)
    if next(islice(words, WORDS_PER_CELL * most, None), None):
        return True
    return len(split(line.rstrip(delimiter), delimiter)) > most


def skipped_notice(lines: Iterable[str]) -> list[str]:
    skipped = list(dict.fromkeys(filter(None, lines)))
    more = " and more" if len(skipped) > SHOWN_SKIPS else ""
    shown = ", ".join(map(quoted, skipped[:SHOWN_SKIPS]))
    return [f"Skipped as text: {shown}{more}."] if skipped else []
