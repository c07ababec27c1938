"""Icons as drawings. The icon font of the widgets does not load in a notebook without a network."""


def _icon(path: str) -> str:
    head = '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 16 16">'
    return f'{head}<path d="{path}"/></svg>'


RESET = _icon("M1 3h2v10H1zM9 3v10L3 8zM15 3v10L9 8z")
BACK = _icon("M3 3h2v10H3zM13 3v10L5 8z")
PLAY = _icon("M3 2v12l11-6z")
PAUSE = _icon("M3 2h4v12H3zM9 2h4v12H9z")
STEP = _icon("M11 3h2v10h-2zM3 3v10l8-5z")
RUN = _icon("M13 3h2v10h-2zM7 3v10l6-5zM1 3v10l6-5z")
STOP = _icon("M3 3h10v10H3z")
