"""Between determinations: annual reports, corrections and what they hand on to the next period."""

import sys

from cycles import moved

sys.meta_path.append(moved.Finder())
