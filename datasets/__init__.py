"""The data that ship with liqload. See DATASHEET.md for their sources and defects."""

from pathlib import Path

from liqload.datasets.literature import LabelledConditions, load_literature

__all__ = ["LabelledConditions", "load_literature"]

SAMPLES = Path(__file__).with_name("samples")
