"""Readings with what was observed, assessed by the same path as any others."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from liqload.datasets import load_literature
from liqload.models.conditions import POSSIBLE, FlowConditions
from liqload.models.criteria import CRITERIA
from liqload.models.labelled import Labels
from liqload.models.limits import Floats
from liqload.service.errors import InputError
from liqload.service.ingest.readings_file import Batch
from liqload.service.scoring.scorer import Scorer
from liqload.service.vocabulary import observed_named


@dataclass(frozen=True)
class Labelled:
    """`ratios` are each criterion's critical over actual velocity; `left_out` gives reasons."""

    conditions: FlowConditions
    ratios: dict[str, Floats]
    labels: Labels
    wells: NDArray[Any]
    left_out: list[str]

    @classmethod
    def of(cls, batches: Iterable[Batch], scorer: Scorer) -> Self:
        """Rows come from a source if they name one, else from their field, else their flow path."""
        points, ratios, rows, left_out = [], [], [], []
        published = _published_kinds()
        for readings, wells in batches:
            said = [
                _label(text, row)
                for text, row in zip(readings.words("observed"), readings.row, strict=True)
            ]
            sources, fields, paths = map(readings.words, ("source", "field", "flow_path"))
            kinds, unused = readings.words("kind"), set(range(len(readings)))
            with np.errstate(all="ignore"):
                findings, _, blocks = scorer.assess(readings, wells)
                assessed = [(b, np.array([c.ratio for c in b.criteria.values()])) for b in blocks]
            for block, ratio in assessed:
                kept = np.isfinite(ratio).all(axis=0) & [said[i] is not None for i in block.rows]
                points.append(block.point[kept])
                ratios.append(ratio[:, kept])
                for i in block.rows[kept].tolist():
                    unused.remove(i)
                    name = readings.well[i]
                    field = fields[i] or (wells[name].field if name in wells else None)
                    source = sources[i] or field or paths[i] or "all"
                    kind = (kinds[i] or published.get(source, "status")).lower()
                    if kind not in ("onset", "status", "suspect"):
                        raise InputError(
                            f"row {readings.row[i]}: kind must be onset, status or suspect"
                        )
                    is_onset = said[i] == "onset" or (kind == "onset" and said[i] == "loaded")
                    label = said[i] != "unloaded", is_onset and kind != "suspect", kind == "suspect"
                    rows.append((*label, source, name or f"row {readings.row[i]}"))
            for i in sorted(unused):
                rejection = findings.rejections.get(i)
                why = rejection.reason if rejection else "no gas flow" if said[i] else "no label"
                left_out.append(f"row {readings.row[i]}: {why}")
        if not rows:
            raise InputError("; ".join(["no labelled row can be used", *left_out[:3]]), "observed")
        *labels, well_names = map(np.array, zip(*rows, strict=True))
        columns = {name: np.hstack([getattr(each, name) for each in points]) for name in POSSIBLE}
        by_method = dict(zip(CRITERIA, np.hstack(ratios), strict=True))
        return cls(
            FlowConditions._trusted(columns), by_method, Labels(*labels), well_names, left_out
        )


def _label(text: str | None, row: int) -> str | None:
    try:
        return observed_named(text)
    except ValueError as error:
        raise InputError(f"row {row}: {error}", "observed") from None


def _published_kinds() -> dict[str, str]:
    """As printed, the literature table has no Kind column; each of its sources is of one kind."""
    labels = load_literature().labels
    kinds = np.select([labels.onset, labels.suspect], ["onset", "suspect"], "status")
    return dict(zip(labels.source.tolist(), kinds.tolist(), strict=True))
