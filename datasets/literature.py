"""The table of 246 published laboratory and field observations of liquid loading."""

import csv
from pathlib import Path
from typing import NamedTuple

import numpy as np

from liqload.models.conditions import REQUIRED_FIELDS, FlowConditions
from liqload.models.learning.labels import Labels

LITERATURE_PATH = Path(__file__).with_name("liquid_loading_246.tsv")


class LabelledConditions(NamedTuple):
    conditions: FlowConditions
    labels: Labels


def load_literature() -> LabelledConditions:
    """Load the 246 observations in SI. `labels` has `loaded`, `onset`, `suspect` and `source`."""
    with LITERATURE_PATH.open(encoding="utf-8", newline="") as file:
        _, *rows = csv.reader(file, delimiter="\t")
    *numbers, status, source, kind = np.array(rows).T
    columns = dict(zip(REQUIRED_FIELDS, np.array(numbers, dtype=float), strict=True))
    labels = Labels(status == "Loaded", kind == "onset", kind == "suspect", source)
    return LabelledConditions(FlowConditions(**columns), labels)
