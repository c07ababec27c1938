"""What `panel serve explorer/app.py [--args FILE… [--order NAMES]]` runs for each visitor."""

import argparse
import sys

from explorer.commands.arguments import add_order
from explorer.serving.page import visit
from explorer.views.dashboard import TITLE

parser = argparse.ArgumentParser()
parser.add_argument("files", nargs="*")
add_order(parser)
arguments, _ = parser.parse_known_intermixed_args(sys.argv[1:])

visit(arguments.files, arguments.order).servable(title=TITLE)
