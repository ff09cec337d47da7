"""The user's own files, as a package: ./problems/mine.py is kerntest.study.own.problems.mine."""

import sys
from pathlib import Path

FOLDER = Path.cwd()
__path__ = [str(FOLDER)]
# They may import the modules beside them. Last, so that a random.py there hides nothing.
sys.path.append(str(FOLDER))
