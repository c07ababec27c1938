"""What `panel serve explorer/app.py [--args FILE… [OPTIONS]]` runs for each visitor."""

import argparse
import sys
from functools import partial

from explorer.commands.arguments import add_order, add_read_as
from explorer.saving import sources
from explorer.serving.page import visit
from explorer.views.dashboard import TITLE

parser = argparse.ArgumentParser()
parser.add_argument("files", nargs="*")
add_order(parser)
add_read_as(parser)
arguments, _ = parser.parse_known_intermixed_args(sys.argv[1:])

source = partial(sources.from_paths, arguments.files, arguments.order, arguments.read_as)
visit(source if arguments.files else None).servable(title=TITLE)
