"""Tables of the two-phase friction gradient over that of the whole flow taken as liquid.

The figures are as Al-Samarrae (1977) prints them. Beyond a table, its nearest edge is used; the
registry holds the ranges, so that this is flagged.
"""

from functools import cache
from importlib.resources import files

import numpy as np

from liqload.models.limits import Floats


def chenoweth_martin(liquid_share: Floats, gradient_ratio: Floats) -> Floats:
    """Return Chenoweth and Martin's two-phase friction multiplier.

    It is looked up by the liquid's share of the volume flow, and by the all-gas over the all-liquid
    gradient.
    """
    ratios, rows = _table("chenoweth_martin")
    return _between_curves(gradient_ratio, ratios, rows[:, 1:].T, liquid_share, rows[:, 0])


def baroczy(property_index: Floats, quality: Floats, mass_flux_kg_m2s: Floats) -> Floats:
    """Return Baroczy's two-phase friction multiplier. The property index is (μl/μg)^0.2 ρg/ρl."""
    qualities, rows = _table("baroczy")
    uncorrected = _between_curves(property_index, rows[:, 0], rows[:, 1:], quality, qualities)
    return uncorrected * _mass_flux_correction(mass_flux_kg_m2s, property_index, quality)


def _mass_flux_correction(*point: Floats) -> Floats:
    """Return Baroczy's correction for mass flux, which is 1 at 1,356 kg/m²s, interpolated."""
    from scipy.interpolate import interpn

    qualities, rows = _table("baroczy_mass_flux")
    axes = (np.unique(rows[:, 0]), np.unique(rows[:, 1]), qualities)
    within = [np.clip(at, axis[0], axis[-1]) for at, axis in zip(point, axes, strict=True)]
    return interpn(axes, rows[:, 2:].reshape([len(axis) for axis in axes]), np.stack(within, -1))


def _between_curves(
    label: Floats, labels: Floats, curves: Floats, share: Floats, shares: Floats
) -> Floats:
    """Interpolate in a family of curves, along each curve and then between them.

    Each curve runs over `shares`, from zero. Interpolation is log–log, but linear next to that
    zero.
    """
    on_each = [
        np.where(
            share < shares[1],
            np.interp(share, shares, curve),
            _log_log(share, shares[1:], curve[1:]),
        )
        for curve in curves
    ]
    across = zip(label, np.transpose(on_each), strict=True)
    return np.array([_log_log(at, labels, values) for at, values in across])


def _log_log(at: Floats, axis: Floats, values: Floats) -> Floats:
    return np.exp(np.interp(np.log(at), np.log(axis), np.log(values)))


@cache
def _table(name: str) -> tuple[Floats, Floats]:
    """Return a bundled table's rows, and the number in each heading (0.01 for x_0.01)."""
    header, *rows = (files("liqload.models.flow") / f"{name}.csv").read_text("utf-8").splitlines()
    columns = [each[2:] for each in header.split(",") if each.startswith(("R_", "x_"))]
    return np.array(columns, dtype=float), np.loadtxt(rows, delimiter=",")
