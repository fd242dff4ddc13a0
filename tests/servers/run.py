#!/usr/bin/env python3
"""Runs the test_*.py files of a folder inside a network namespace that has only loopback."""

import argparse
import os
import signal
import sys
import unittest
from pathlib import Path

sys.dont_write_bytecode = True
from harness import network  # noqa: E402

SKIPPED = 77


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help="run only the tests with this in their name")
    parser.add_argument("--folder", type=Path, default=Path(__file__).parent, help="default: that of the real servers")
    parser.add_argument("--uscan", type=Path, help="default: $USCAN, or the release build")
    arguments = parser.parse_args()
    if arguments.uscan:
        os.environ["USCAN"] = str(arguments.uscan.resolve())
    try:
        network.enter()
    except OSError as error:
        print(f"cannot make a network namespace, and network code runs in no other: {error}", file=sys.stderr)
        return SKIPPED
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # So that the servers are stopped.
    loader = unittest.TestLoader()
    loader.testNamePatterns = [f"*{name}*" for name in arguments.names] or None
    result = unittest.TextTestRunner(verbosity=2).run(loader.discover(str(arguments.folder)))
    return 0 if result.wasSuccessful() and result.testsRun > 0 else 1


if __name__ == "__main__":
    sys.exit(main())
