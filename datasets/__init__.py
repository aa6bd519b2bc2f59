"""The data that ship with liqload. See DATASHEET.md for their sources and defects."""

from liqload.datasets.literature import LabelledConditions, load_literature

__all__ = ["LabelledConditions", "load_literature"]
