"""Proved optima and equilibria of spectrum-sharing games.

Functions are named for the commands of `qosgame`, keywords for their flags, and attributes for their JSON fields.
"""

from . import _native
from ._call import Common, Interrupted
from ._charts import Figure
from ._conversion import export, generate, plot, schema
from ._extremal import Extreme, extremal
from ._game import Game, InputWarning, read
from ._importing import ImportedGame, import_
from ._instances import Instance, Reduction
from ._matching import (
    Campaign,
    Counterexample,
    Decision,
    Findings,
    MatchedProfile,
    Matching,
    ReducedGame,
    SizeRow,
    reduce,
    stress,
)
from ._progress import Progress
from ._record import Record
from ._replanning import Plan, replan
from ._results import (
    Allocation,
    Answer,
    Census,
    Certificate,
    Effort,
    Equilibrium,
    Gap,
    Generation,
    Info,
    Interval,
    Losses,
    Map,
    Sampled,
    Tally,
    Verdict,
    Written,
)
from ._simulation import Run, Simulation, Step, Summary, UserClass, simulate
from ._solving import check, enumerate, gap, info, solve
from ._studies import Claim, MeanLoss, MeanMeasure, Reproduction, Sweep, merge, reproduce, sweep

__version__ = _native.VERSION

__all__ = [
    "Allocation",
    "Answer",
    "Campaign",
    "Census",
    "Certificate",
    "Claim",
    "Common",
    "Counterexample",
    "Decision",
    "Equilibrium",
    "Extreme",
    "Figure",
    "Findings",
    "Effort",
    "Game",
    "Gap",
    "Generation",
    "ImportedGame",
    "Info",
    "InputWarning",
    "Instance",
    "Interrupted",
    "Interval",
    "Losses",
    "Map",
    "MatchedProfile",
    "Matching",
    "MeanLoss",
    "MeanMeasure",
    "Plan",
    "Progress",
    "Record",
    "ReducedGame",
    "Reduction",
    "Reproduction",
    "Run",
    "Sampled",
    "Simulation",
    "SizeRow",
    "Step",
    "Summary",
    "Sweep",
    "Tally",
    "UserClass",
    "Verdict",
    "Written",
    "check",
    "enumerate",
    "export",
    "extremal",
    "gap",
    "generate",
    "import_",
    "info",
    "merge",
    "plot",
    "read",
    "reduce",
    "replan",
    "reproduce",
    "schema",
    "simulate",
    "solve",
    "stress",
    "sweep",
]
