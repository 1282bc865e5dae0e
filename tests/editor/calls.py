"""Measuring work by counting calls, which no busy machine disturbs."""

import sys


def calls_made(run):
    made = 0

    def count(_frame, _event, _argument):
        nonlocal made
        made += 1

    sys.setprofile(count)
    try:
        run()
    finally:
        sys.setprofile(None)
    return made
