"""Scripts and style sheets, each beside the module that uses it."""

from pathlib import Path


def beside(module_file: str, name: str) -> str:
    return Path(module_file).with_name(name).read_text(encoding="utf-8")
