"""The FCC's Reconfiguration Technical Guide, as pure functions over frozen values.

Read in this order, beside the guide:

    section 2   licenses.py, cells.py   what a license and a grid cell are; core/grid makes cells
                holdings.py             from licenses to MHz-pops; statement.py itemizes them
                model.py                blocks, the 0.99 rule, S, M and T; what a result is
    section 3   preference.py           the 90% rule and the FCC's order of preference
                option1/, solvers.py    the reconfiguration that comes first in that order
                option2.py              the constraints, as a check on a proposal
    section 4   footprint.py            the boundary of a partial block

◆ marks our own reading, where the guide is silent or has a slip. docs/method.md lists them all.
"""
