"""Time the physics on one core, against other implementations."""

import sys
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import polars as pl

from benchmarks.fleet import write_fleet
from liqload.models import FlowConditions, LoadingModel, barnea
from liqload.service.ingest.catalogue import Catalogue, NamedFile
from liqload.service.language.read_options import ReadOptions
from liqload.service.scoring.scorer import Scorer
from liqload.service.settings import Settings
from tests.support.barnea_reference import barnea_velocity
from tests.support.environment import PROJECT

POINTS, READINGS, SAMPLE, REPEATS = 1_000_000, 100_000, 5000, 3


def fastest(work) -> float:
    """Run a function three times, and return the shortest time in seconds."""
    seconds = []
    for _ in range(REPEATS):
        started = time.perf_counter()
        work()
        seconds.append(time.perf_counter() - started)
    return min(seconds)


def barnea_rows() -> Iterator[list[str]]:
    random = np.random.default_rng(0)
    spans = {
        "diameter_m": (0.025, 0.2),
        "liquid_density_kg_m3": (700, 1100),
        "gas_density_kg_m3": (1, 200),
        "liquid_viscosity_pa_s": (2e-4, 2e-3),
        "gas_viscosity_pa_s": (1e-5, 3e-5),
        "angle_from_horizontal_deg": (20, 90),
        "vsl_m_s": (1e-4, 2),
    }
    columns = {name: np.exp(random.uniform(*np.log(span), POINTS)) for name, span in spans.items()}
    sample = np.column_stack(list(columns.values()))[:SAMPLE].tolist()

    def ours() -> np.ndarray:
        return barnea(FlowConditions(**columns, surface_tension_n_m=0.06, vsg_m_s=5)).velocity_m_s

    def theirs() -> list[float]:
        return [barnea_velocity(*point) for point in sample]

    rate, peer = POINTS / fastest(ours), SAMPLE / fastest(theirs)
    apart = np.abs(ours()[:SAMPLE] / theirs() - 1).max()
    yield [
        "Barnea on 1,000,000 points, over `brentq`",
        f"{rate / peer:.0f} × ({rate:,.0f} against {peer:,.0f} a second), within {apart:.0e}",
    ]


def scoring_rate(paths: dict[str, Path]) -> float:
    """Return the readings scored a second, from memory to every method's results as columns."""
    catalogue = Catalogue(ReadOptions(), Settings())
    catalogue.add_files(NamedFile.at(paths["wells"]), NamedFile.at(paths["surveys"]))
    batches = list(catalogue.open_readings(NamedFile.at(paths["readings"])).batches(catalogue.find))
    scorer = Scorer(Settings(), LoadingModel.shipped())

    def score() -> None:
        for batch in batches:
            assert not scorer.score(*batch).rejections

    return READINGS / fastest(score)


def peer_rate(paths: dict[str, Path]) -> float:
    """Return the pressure traverses a second that pyrestoolbox computes on the same readings."""
    sys.path.append(str(PROJECT / "build" / "peers"))
    from pyrestoolbox import nodal

    wells = {
        name: (nodal.Completion(tid=bore, length=depth, tht=top, bht=bottom), gravity)
        for name, _, bore, depth, _, _, gravity, top, bottom in pl.read_csv(paths["wells"]).rows()
    }
    readings = pl.read_csv(paths["readings"]).sample(SAMPLE, seed=0).rows()

    def traverse() -> None:
        for name, _, gas, water, pressure in readings:
            string, gravity = wells[name]
            nodal.fbhp(pressure, string, "GRAY", qg_mmscfd=gas / 1000, qw_bwpd=water, gsg=gravity)

    return SAMPLE / fastest(traverse)


def assessment_rows(folder: Path) -> Iterator[list[str]]:
    history = write_fleet(folder / "history", 1000, READINGS // 1000)
    rate, peer = scoring_rate(history), peer_rate(history)
    yield [
        "Full assessment of 100,000 readings on 1,000 wells, over pyrestoolbox's traverse",
        f"{rate / peer:.1f} × ({rate:,.0f} against {peer:,.0f} a second)",
    ]
    daily = scoring_rate(write_fleet(folder / "daily", READINGS, 1))
    yield [
        "The same, one each on 100,000 wells",
        f"{rate / daily:.1f} × slower ({daily:,.0f} a second)",
    ]
