"""Compare the flow models with two published sets of air–water measurements."""

import csv
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np

from benchmarks.report import print_table
from liqload.models import FlowConditions
from liqload.models.flow.horizontal import horizontal_line
from liqload.models.flow.vertical import vertical_tube
from tests.support.environment import CHECK_DATA

GRADIENTS = ("homogeneous", "lockhart_martinelli", "chisholm", "baroczy_chisholm", "dukler")
GRADIENTS += ("chenoweth_martin", "baroczy")
VERTICAL = {"bubble": "bubble", "slug": "slug_or_churn", "slug-churn": "slug_or_churn"}
VERTICAL |= {"annular": "annular", "mist": "annular"}
HORIZONTAL = {
    "slug": "intermittent",
    "plug": "intermittent",
    "bubble": "bubbly",
    "annular": "annular",
}
HORIZONTAL |= dict.fromkeys(("stratified", "wavy", "unsettled-wavy"), "stratified")


def load(name: str, angle: float) -> tuple[list[dict[str, str]], FlowConditions]:
    """Read a file of measurements, and return its rows and their flow conditions."""
    with (CHECK_DATA / "literature" / name).open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    names = {
        "liquid_density_kg_m3": "rho_l_kg_m3",
        "gas_density_kg_m3": "rho_g_kg_m3",
        "liquid_viscosity_pa_s": "mu_l_pa_s",
        "gas_viscosity_pa_s": "mu_g_pa_s",
        "surface_tension_n_m": "sigma_n_m",
    } | {name: name for name in ("diameter_m", "vsl_m_s", "vsg_m_s")}
    columns = {ours: [float(row[theirs]) for row in rows] for ours, theirs in names.items()}
    return rows, FlowConditions(**columns, angle_from_horizontal_deg=angle)


def error(predicted: Any, measured: Any) -> str:
    """Format the median absolute relative error, with the median signed error in brackets."""
    relative = predicted / measured - 1
    return f"{np.median(np.abs(relative)):.0%} ({np.median(relative):+.0%})"


def groups(keys: list[Any]) -> list[tuple[Any, list[int]]]:
    """Return each different key with the indices at which it occurs, sorted by key."""
    found = defaultdict(list)
    for index, key in enumerate(keys):
        found[key].append(index)
    return sorted(found.items())


def vertical() -> Iterator[list[object]]:
    """Yield the vertical model's accuracy for each liquid and observed regime."""
    rows, flow = load("vertical_19mm.csv", 90)
    values = vertical_tube(flow).values
    measured = np.array([float(r["dpdz_min_pa_m"]) + float(r["dpdz_max_pa_m"]) for r in rows]) / 2
    for (liquid, seen), at in groups([(row["liquid"], row["regime"]) for row in rows]):
        agreed = f"{np.mean(values['regime'][at] == VERTICAL[seen]):.0%}" if seen else "–"
        yield [
            liquid,
            seen or "not given",
            len(at),
            agreed,
            error(values["gradient_pa_m"][at], measured[at]),
        ]


def horizontal() -> Iterator[list[object]]:
    """Yield the horizontal model's accuracy for each observed regime."""
    rows, flow = load("horizontal_127_216mm.csv", 0)
    values = horizontal_line(flow).values
    gradient, void = (
        np.array([float(row[k]) for row in rows]) for k in ("dpdz_pa_m", "void_fraction")
    )
    kinds = [{HORIZONTAL[part] for part in row["pattern"].split("/")} for row in rows]
    agrees = np.array(
        [found.split()[0] in kind for found, kind in zip(values["regime"], kinds, strict=True)]
    )
    for seen, at in groups([min(kind) if len(kind) == 1 else "transitional" for kind in kinds]):
        holdup = error(values["stratified_holdup"][at], 1 - void[at])
        errors = (error(values[f"{name}_gradient_pa_m"][at], gradient[at]) for name in GRADIENTS)
        yield [seen, len(at), f"{agrees[at].mean():.0%}", holdup, *errors]


def main() -> None:
    print_table(
        "Vertical", ["Liquid", "Observed", "Points", "Regime right", "Gradient"], vertical()
    )
    print_table(
        "Horizontal", ["Observed", "Runs", "Regime right", "Holdup", *GRADIENTS], horizontal()
    )


if __name__ == "__main__":
    main()
