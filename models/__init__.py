"""Physics and learning: arrays in, arrays out, SI only.

The names exported here, and `estimator.LoadingClassifier`, are public. The rest is private.
"""

from liqload.models.classifier import LoadingModel
from liqload.models.conditions import FlowConditions
from liqload.models.criteria.droplet import belfroid, coleman, li, turner
from liqload.models.criteria.film import barnea, barnea_fore, wallis
from liqload.models.criteria.result import Critical
from liqload.models.limits import ImpossibleInputError

__all__ = [
    "Critical",
    "FlowConditions",
    "ImpossibleInputError",
    "LoadingModel",
    "barnea",
    "barnea_fore",
    "belfroid",
    "coleman",
    "li",
    "turner",
    "wallis",
]
