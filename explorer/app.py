"""What `panel serve explorer/app.py [--args FILE…]` runs for each visitor."""

import sys

from explorer.page import visit
from explorer.views.dashboard import TITLE

visit(sys.argv[1:]).servable(title=TITLE)
