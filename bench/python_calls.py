"""Prints the cost that a spec gives, and the processor time of one call from a dict to a frame.

Usage: python_calls.py SPEC_TEXT CALLS
"""

import importlib
import sys
import time

import relaylab
import tomllib

spec, calls = tomllib.loads(sys.argv[1]), int(sys.argv[2])
# A notebook pays for this once, and not with each call.
importlib.import_module("polars")
start = time.process_time()
for _ in range(calls):
    frame = relaylab.run(spec, threads=1, progress=False).frame
print(frame["cost"][0], (time.process_time() - start) / calls)
