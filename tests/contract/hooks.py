"""Steers schemathesis toward things that exist, since a random id seldom gets past a 404."""

import zlib

import schemathesis

from tour import KNOWN


@schemathesis.hook
def before_call(context, case, kwargs):
    # By a checksum and not by chance, so that a seed repeats its run.
    if zlib.crc32(ascii((case.path_parameters, case.query)).encode()) % 4:
        for name in KNOWN.keys() & (case.path_parameters or {}).keys():
            case.path_parameters[name] = KNOWN[name]
