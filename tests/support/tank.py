"""A test oracle: one gas well draining a closed tank, from textbook physics and not the product.

Field units: psia, ft, in, degR, Mscf and days.
"""

import datetime
import math
from pathlib import Path

import numpy as np
from scipy.optimize import brentq

FIRST_DAY = datetime.date(2020, 1, 1)
WATER_PSI_FT = 0.45
READINGS = (
    "Well,Date,Gas (Mscf/d),Water (bbl/d),Tubing pressure (psia),Casing pressure (psia),Hours on"
)
WELLS = (
    "Well,Tubing ID (in),Tubing OD (in),Tubing depth (ft),Casing ID (in),Gas gravity,"
    "Wellhead temperature (degF),Bottomhole temperature (degF)"
)


class Tank:
    """A well drawn from `seed`, with a noisy history and a known future."""

    def __init__(self, seed: int, loads: bool = True):
        rng = np.random.default_rng([seed, 0])
        draw = rng.uniform
        self.seed, self.depth, self.gravity = seed, round(draw(6e3, 1e4)), round(draw(0.6, 0.7), 3)
        self.tubing_id, self.tubing_od = (2.441, 2.875) if draw() < 0.5 else (1.995, 2.375)
        self.t_top, self.t_bottom = 460 + round(draw(80, 110)), 530 + round(0.015 * self.depth)
        self.line_psia, self.wander, self.bbl_mmscf = draw(100, 400), draw(0.03, 0.05), draw(5, 40)
        self.n, self.turner_factor, self.full_deficit = draw(0.7, 1), draw(0.9, 1.4), draw(0.1, 0.2)
        self.fill_days, self.clear_days, self.buildup_days = draw(5, 20), draw(1.5, 3), draw(1, 3)
        decline = -math.log(1 - draw(0.15, 0.45)) / 365  # nominal, per day
        span = int(rng.integers(60, 301) if loads else rng.integers(400, 701))
        well = (self.line_psia, self.tubing_id)
        critical = self._critical(*well)
        first = critical * draw(1.8, 3.5)
        if not loads:
            first = max(first, 1.8 * critical * math.exp(decline * span))

        # Size the inflow to the first rate, the tank to the decline, the column to the loss.
        pwf = self._bottomhole(first, *well)
        self.pr = max(self.depth * draw(0.2, 0.4), 2 * pwf)
        self.c = first / (self.pr**2 - pwf**2) ** self.n
        last = critical if loads else first * math.exp(-decline * span)
        pr_last, pr_onset = (self._reservoir_for(q, *well) for q in (last, critical))
        self.mscf_per_pz = (first - last) / decline / (self._pz(self.pr) - self._pz(pr_last))
        self.gas_in_place_mscf = self.gas_left_mscf = self.mscf_per_pz * self._pz(self.pr)
        choked = critical * (1 - draw(0.2, 0.5))
        pwf = math.sqrt(pr_onset**2 - (choked / self.c) ** (1 / self.n))
        self.max_column = (pwf - self._bottomhole(choked, *well)) / WATER_PSI_FT

        self.column, self.swing, self.loaded_days, self.history = 0.0, 0.0, 0, []
        for day in self._run(*well, stream=1):
            q, line, self.pr, self.gas_left_mscf, self.column, self.swing, is_open = day
            head = WATER_PSI_FT * self.column
            if is_open:
                pwf, tubing = min(self._bottomhole(q, line, self.tubing_id) + head, self.pr), line
            else:
                pwf += (self.pr - pwf) * (1 - math.exp(-1 / self.buildup_days))
                tubing = self._surface(pwf - head)
            self.history.append((q, tubing, self._surface(pwf), 24 * is_open))
            self.loaded_days = self.loaded_days + 1 if self.column > 0.05 * self.max_column else 0
            done = self.loaded_days >= span if loads else len(self.history) >= span
            if done and is_open and len(self.history) >= 400:
                break
        self.last_day = FIRST_DAY + datetime.timedelta(len(self.history) - 1)

    def _z(self, p, t):
        """Papay's Z, with Sutton's pseudo-critical properties."""
        g = self.gravity
        ppr, tpr = p / (756.8 - 131 * g - 3.6 * g * g), t / (169.2 + 349.5 * g - 74 * g * g)
        return 1 - 3.52 * ppr / 10 ** (0.9813 * tpr) + 0.274 * ppr**2 / 10 ** (0.8157 * tpr)

    def _pz(self, p):
        return p / self._z(p, self.t_bottom)

    def _critical(self, p, tubing_id):
        """Turner's droplet rate for water at the wellhead (no 20% added), times our factor."""
        zt = self._z(p, self.t_top) * self.t_top
        density = 2.7 * self.gravity * p / zt
        speed = 1.593 * (60 * (67 - density)) ** 0.25 / math.sqrt(density)
        return self.turner_factor * 3060 * p * speed * math.pi * (tubing_id / 24) ** 2 / zt

    def _bottomhole(self, q, top, tubing_id):
        """Average temperature and Z, Katz's friction factor, the water carried as a mist."""
        t, p = (self.t_top + self.t_bottom) / 2, top
        wet_gravity = self.gravity + 350 * self.bbl_mmscf / 76340
        friction = 6.67e-4 * 0.0175 / tubing_id**0.224 * q**2 / tubing_id**5
        for _ in range(3):
            zt = self._z((top + p) / 2, t) * t
            lift = math.exp(0.0375 * wet_gravity * self.depth / zt)
            p = math.sqrt(lift * top**2 + friction * zt**2 * (lift - 1))
        return p

    def _surface(self, bottom):
        """The pressure on top of a still column of dry gas."""
        t, p = (self.t_top + self.t_bottom) / 2, bottom
        for _ in range(3):
            zt = self._z((bottom + p) / 2, t) * t
            p = bottom * math.exp(-0.01875 * self.gravity * self.depth / zt)
        return p

    def _reservoir_for(self, q, top, tubing_id):
        """The reservoir pressure at which the clear well makes `q`."""
        return math.sqrt(self._bottomhole(q, top, tubing_id) ** 2 + (q / self.c) ** (1 / self.n))

    def _rate(self, pr, top, tubing_id, column):
        """The rate at which inflow meets outflow; zero if the well cannot flow."""

        def surplus(q):
            pwf = self._bottomhole(q, top, tubing_id) + WATER_PSI_FT * column
            return pr**2 - pwf**2 - (q / self.c) ** (1 / self.n)

        spare = surplus(0)
        return brentq(surplus, 0, 1.01 * self.c * spare**self.n, xtol=1e-6) if spare > 0 else 0.0

    def _run(self, mean_line, tubing_id, stream, is_unloaded=False):
        """Yield day after day from the present state. The dice never depend on the well."""
        rng = np.random.default_rng([self.seed, stream])
        pr, left, column, swing, shut = self.pr, self.gas_left_mscf, self.column, self.swing, 0
        column *= not is_unloaded
        while True:
            swing = 0.95 * swing + self.wander * math.sqrt(1 - 0.95**2) * rng.normal()
            line, q, is_open = mean_line * (1 + swing), 0.0, shut == 0
            if is_open:
                q = self._rate(pr, line, tubing_id, column)
                deficit = max(0, 1 - q / self._critical(line, tubing_id))
                target = self.max_column * min(1, deficit / self.full_deficit)
                lag = self.fill_days if target > column else self.clear_days
                column += (target - column) * (1 - math.exp(-1 / lag))
                left -= q
                for _ in range(4):
                    pr = left / self.mscf_per_pz * self._z(pr, self.t_bottom)
                shut = int(rng.integers(1, 7)) if rng.random() < 4 / 365 else 0
            else:
                shut -= 1
            yield q, line, pr, left, column, swing, is_open

    def future(
        self, days: int, tubing_id_in: float | None = None, wellhead_psia: float | None = None
    ) -> np.ndarray:
        """True daily gas in Mscf from the day after `last_day`; None keeps what the well has.

        A job ends with the well unloaded.
        """
        well = wellhead_psia or self.line_psia, tubing_id_in or self.tubing_id
        run = self._run(*well, stream=2, is_unloaded=bool(tubing_id_in or wellhead_psia))
        return np.array([next(run)[0] for _ in range(days)])

    def write(self, folder: Path, tell_reservoir_pressure: bool = False) -> tuple[Path, Path]:
        """Write readings.csv, with meter and gauge noise, and wells.csv."""
        rng = np.random.default_rng([self.seed, 3])
        lines = [READINGS]
        for i, (q, tubing, casing, hours) in enumerate(self.history):
            true = np.array([q, q * self.bbl_mmscf / 1000, tubing, casing])
            read = ",".join(f"{x:.2f}" for x in true * rng.normal(1, [0.02, 0.02, 0.01, 0.01]))
            lines.append(f"Tank,{FIRST_DAY + datetime.timedelta(i)},{read},{hours}")
        header = WELLS
        row = f"Tank,{self.tubing_id},{self.tubing_od},{self.depth},4.892,{self.gravity}"
        row += f",{self.t_top - 460},{self.t_bottom - 460}"
        if tell_reservoir_pressure:
            header, row = f"{header},Reservoir pressure (psia)", f"{row},{self.pr:.1f}"
        folder.mkdir(parents=True, exist_ok=True)
        readings, wells = folder / "readings.csv", folder / "wells.csv"
        readings.write_text("\n".join(lines) + "\n")
        wells.write_text(f"{header}\n{row}\n")
        return readings, wells
