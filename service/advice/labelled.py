"""Assess readings whose true state was observed, for training, calibration and evaluation."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from liqload.datasets import load_literature
from liqload.models.conditions import POSSIBLE, FlowConditions
from liqload.models.criteria.registry import CRITERIA
from liqload.models.learning.labels import Labels
from liqload.models.limits import Floats
from liqload.service.ingest.reading.readings_table import Batch
from liqload.service.language.errors import InputError
from liqload.service.language.vocabulary import observed_named
from liqload.service.scoring.scorer import Scorer


@dataclass(frozen=True)
class Labelled:
    """Flow conditions, each labelled with whether the well was seen to be loaded.

    ratios: each criterion's critical velocity over the actual velocity.
    left_out: the reason for each row that could not be used.
    """

    conditions: FlowConditions
    ratios: dict[str, Floats]
    labels: Labels
    wells: NDArray[Any]
    left_out: list[str]

    @classmethod
    def of(cls, batches: Iterable[Batch], scorer: Scorer) -> Self:
        """Assess the labelled rows, or raise `InputError` if none can be used."""
        points, ratios, left_out = [], [], []
        rows: list[_Label] = []
        for batch in batches:
            labels, unused = _labels(batch), set(range(len(batch.readings)))
            with np.errstate(all="ignore"):
                findings, _, blocks = scorer.assess(*batch)
                for block in blocks:
                    ratio = np.array([each.ratio for each in block.criteria.values()])
                    kept = np.isfinite(ratio).all(axis=0) & [bool(labels[i]) for i in block.rows]
                    points.append(block.point[kept])
                    ratios.append(ratio[:, kept])
                    rows += filter(None, (labels[i] for i in block.rows[kept]))
                    unused -= set(block.rows[kept].tolist())
            for index in sorted(unused):
                why = "no gas flow" if labels[index] else "no label"
                if rejection := findings.rejections.get(index):
                    why = rejection.reason
                left_out.append(f"row {batch.readings.row[index]}: {why}")
        if not rows:
            raise InputError("; ".join(["no labelled row can be used", *left_out[:3]]), "observed")
        *by_row, wells = map(np.array, zip(*rows, strict=True))
        columns = {name: np.hstack([getattr(each, name) for each in points]) for name in POSSIBLE}
        by_method = dict(zip(CRITERIA, np.hstack(ratios), strict=True))
        return cls(FlowConditions._trusted(columns), by_method, Labels(*by_row), wells, left_out)


class _Label(NamedTuple):
    loaded: bool
    onset: bool
    suspect: bool
    source: str
    well: str


def _labels(batch: Batch) -> list[_Label | None]:
    """Return each reading's label, if any. With no source, its field or flow path is used."""
    readings, wells = batch
    columns = map(readings.words, ("observed", "kind", "source", "field", "flow_path"))
    labels: list[_Label | None] = []
    for row, well, text, kind, source, field, path in zip(
        readings.row, readings.well, *columns, strict=True
    ):
        source = source or field or (wells[well].field if well and well in wells else None)
        kind = (kind or _published_kinds().get(source, "status")).lower()
        try:
            observed = observed_named(text)
            if kind not in ("onset", "status", "suspect"):
                raise ValueError("kind must be onset, status or suspect")
        except ValueError as error:
            raise InputError(f"row {row}: {error}", "observed") from None
        loaded, suspect = observed != "unloaded", kind == "suspect"
        onset = loaded and not suspect and "onset" in (observed, kind)
        label = _Label(loaded, onset, suspect, source or path or "all", well or f"row {row}")
        labels.append(label if observed else None)
    return labels


@cache
def _published_kinds() -> dict[str | None, str]:
    """Return each published source's one kind of label, since the printed table has no Kind."""
    labels = load_literature().labels
    kinds = np.select([labels.onset, labels.suspect], ["onset", "suspect"], "status")
    return dict(zip(labels.source.tolist(), kinds.tolist(), strict=True))
