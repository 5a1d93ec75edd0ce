"""Option 1: the reconfiguration that the FCC would choose (guide section 3).

`exact.py` finds it, from the integers of `problem.py`, and `ties.py` draws among equals. `mip.py`
holds the guide's programs as printed, as a second opinion.
"""
