"""Online weighted cardinality joint replenishment with delay, run exactly and checked as it runs.

What `__all__` lists is the public API, with the module `verified_jrp.strategies`. A name is
imported when it is first used, so that the command line starts quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from verified_jrp import sympy_hook as _sympy_hook
from verified_jrp.version import __version__ as __version__

if TYPE_CHECKING:
    from invariants import Order, Service, Verdict
    from verified_jrp.documents.instances import load_instance, save_instance
    from verified_jrp.documents.records import load_record, save_record
    from verified_jrp.explore.sweeping.sweep import Sweep, sweep
    from verified_jrp.model.conversions import bounds, to_float, to_fraction, to_sympy
    from verified_jrp.model.costs import Cost
    from verified_jrp.model.delays import Delay
    from verified_jrp.model.errors import InputError, LimitError
    from verified_jrp.model.instance import Instance, Request
    from verified_jrp.model.limits import Limits
    from verified_jrp.model.numbers import Interval
    from verified_jrp.online.paper.algorithm import Algorithm
    from verified_jrp.online.paper.cohorts import Cohort
    from verified_jrp.online.paper.deadlines import DeadlineAlgorithm
    from verified_jrp.online.paper.unit_copies import unit_copies
    from verified_jrp.online.peers.bucket import Bucket
    from verified_jrp.online.peers.guarded import Guarded
    from verified_jrp.online.peers.subset import Subset
    from verified_jrp.online.policy import Policy
    from verified_jrp.report.frames import to_frame
    from verified_jrp.report.page import write_page
    from verified_jrp.report.plot import write_plot
    from verified_jrp.runs.compare import compare
    from verified_jrp.runs.comparison import Comparison, Outcome
    from verified_jrp.runs.monitor import Monitor, Violation, check_services
    from verified_jrp.runs.optimum import OptimumResult, optimum
    from verified_jrp.runs.result import Result
    from verified_jrp.runs.run import run
    from verified_jrp.tables.logs import Log, read_log

__all__ = [
    "Algorithm",
    "Bucket",
    "Cohort",
    "Comparison",
    "Cost",
    "DeadlineAlgorithm",
    "Delay",
    "Guarded",
    "InputError",
    "Instance",
    "Interval",
    "LimitError",
    "Limits",
    "Log",
    "Monitor",
    "OptimumResult",
    "Order",
    "Outcome",
    "Policy",
    "Request",
    "Result",
    "Service",
    "Subset",
    "Sweep",
    "Verdict",
    "Violation",
    "bounds",
    "check_services",
    "compare",
    "load_instance",
    "load_record",
    "optimum",
    "read_log",
    "run",
    "save_instance",
    "save_record",
    "sweep",
    "to_float",
    "to_fraction",
    "to_frame",
    "to_sympy",
    "unit_copies",
    "write_page",
    "write_plot",
]

_HOMES = {
    "invariants": "Order Service Verdict",
    ".documents.instances": "load_instance save_instance",
    ".tables.logs": "Log read_log",
    ".documents.records": "load_record save_record",
    ".explore.sweeping.sweep": "Sweep sweep",
    ".model.conversions": "bounds to_float to_fraction to_sympy",
    ".model.costs": "Cost",
    ".model.delays": "Delay",
    ".model.errors": "InputError LimitError",
    ".model.instance": "Instance Request",
    ".model.limits": "Limits",
    ".model.numbers": "Interval",
    ".online.paper.algorithm": "Algorithm",
    ".online.paper.cohorts": "Cohort",
    ".online.paper.unit_copies": "unit_copies",
    ".online.paper.deadlines": "DeadlineAlgorithm",
    ".online.peers.bucket": "Bucket",
    ".online.peers.guarded": "Guarded",
    ".online.peers.subset": "Subset",
    ".online.policy": "Policy",
    ".report.frames": "to_frame",
    ".report.page": "write_page",
    ".report.plot": "write_plot",
    ".runs.compare": "compare",
    ".runs.comparison": "Comparison Outcome",
    ".runs.monitor": "Monitor Violation check_services",
    ".runs.optimum": "OptimumResult optimum",
    ".runs.result": "Result",
    ".runs.run": "run",
}

_sympy_hook.install()

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name == "strategies":
            return import_module(".strategies", __name__)
        for home, names in _HOMES.items():
            if name in names.split():
                return getattr(import_module(home, __name__), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return list(__all__)
