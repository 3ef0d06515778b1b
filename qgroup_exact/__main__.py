"""`python -m qgroup_exact`."""

import sys

from qgroup_exact.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
