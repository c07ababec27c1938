"""Formats that are not read, but recognised, so that none passes for a table."""

import re

from solver.support.errors import InputError

OP4 = (
    "This is a NASTRAN OP4 file, which is not read. Convert it with pyYeti or pyNastran: for "
    "example, scipy.io.savemat('model.mat', pyyeti.nastran.op4.read('model.op4'))."
)
DMIG = (
    "These are NASTRAN DMIG cards, which are not read. Convert them with pyYeti "
    "(pyyeti.nastran.bulk.rddmig) or pyNastran, and save the matrices with numpy.savez."
)
SUBSTRUCTURE = (
    "This is an Abaqus substructure or user element, which is not read. Export the matrices in a "
    "*MATRIX GENERATE step, with *MATRIX OUTPUT, STIFFNESS, MASS, FORMAT=COORDINATE."
)
# A record of four integers and a name, between its lengths: in each byte order and word size.
BINARY_OP4 = (
    rb"(?s:\x18\0\0\0.{12}[\x01-\x04]\0\0\0[ -~]{8}\x18\0\0\0"
    rb"|\0\0\0\x18.{12}\0\0\0[\x01-\x04][ -~]{8}\0\0\0\x18"
    rb"|\x30\0\0\0.{24}[\x01-\x04]\0{7}[ -~]{16}\x30\0\0\0"
    rb"|\0\0\0\x30.{24}\0{7}[\x01-\x04][ -~]{16}\0\0\0\x30)"
)
MARKS = {
    # Columns, rows, form and type run into the matrix's name. A column's three integers follow.
    r" *+\d++ ++-?\d++ ++\d++ ++[1-4](?![ijIJ]\s|[eEdD][-+]?\d+\s)[A-Za-z]\w{0,7}"
    r"(?: *+\(?(?:1P,?)?\d[ED]\d++\.\d++.*+| *+)\n++ *+\d++ ++\d++ ++\d++ *+$": OP4,
    r" *+\d++ ++-?\d++ ++\d++ ++[1-4].{0,9}1P,?\d[ED]\d": OP4,
    r"(?i:DMIG)(?:\*? *+,|\*? ++[A-Za-z]\w{0,7} ++\d)": DMIG,
    r"(?i:\*USER ELEMENT\b|\*SUBSTRUCTURE\b|\*MATRIX *+, *+TYPE *+=)": SUBSTRUCTURE,
}
SEARCHED_LENGTH = 10**6  # characters: a deck may start with many comments or other cards


def check(text: str) -> None:
    for mark, reason in MARKS.items():
        if re.compile(f"^(?:{mark})", re.MULTILINE).search(text, 0, SEARCHED_LENGTH):
            raise InputError(reason)
