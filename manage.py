#!/usr/bin/env python
"""Django's command line, the same as `groupage manage`."""

import sys

from config.cli.manage import manage

if __name__ == "__main__":
    manage(sys.argv[1:])
