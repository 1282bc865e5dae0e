"""`python -m prosetree`."""

import sys

from prosetree.cli import main

if __name__ == "__main__":
    sys.exit(main())
