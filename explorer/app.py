"""What `panel serve explorer/app.py [--args FILE…]` runs for each visitor."""

import sys

from explorer.page import TITLE, visit

visit(sys.argv[1:]).servable(title=TITLE)
