"""Barnea's criterion one point at a time, straight from its equations, with brentq."""

import math

from scipy.optimize import brentq


def barnea_velocity(diameter, rho_l, rho_g, mu_l, mu_g, angle, vsl, entrained=0.0, fore=False):
    film_rate = vsl * (1 - entrained)
    c, n = (16, 1) if rho_l * film_rate * diameter / mu_l < 2100 else (0.046, 0.2)
    k = c * rho_l * (diameter * rho_l / mu_l) ** -n * film_rate ** (2 - n)
    blockage = (1 - math.sqrt(1 - 0.24)) / 2

    def film(core_density):
        g = 9.80665 * (rho_l - core_density) * diameter * math.sin(math.radians(max(angle, 20)))

        def slope(d):
            s = d - d * d
            return g * ((1 - 2 * d) ** 2 - 2 * s) - k / 16 * (s + (1 - 2 * d) ** 2) / s**3

        d = blockage if slope(blockage) < 0 else brentq(slope, 1e-9, blockage, xtol=1e-14)
        s = d - d * d
        return d, g * s * (1 - 2 * d) + k / 32 * (1 - 2 * d) / s**2

    without_droplets = film(rho_g)

    def surplus(vsg):
        core = (rho_g * vsg + rho_l * vsl * entrained) / (vsg + vsl * entrained)
        d, needed = film(core) if entrained else without_droplets
        reynolds = rho_g * vsg * diameter / mu_g
        friction = 0.046 * reynolds**-0.2 * (1 + 300 * d)
        if fore:
            friction = 0.005 * (1 + 300 * ((1 + 17500 / reynolds) * d - 0.0015))
        return friction * core * vsg**2 / 2 / (1 - 2 * d) ** 4 - needed

    return brentq(surplus, 0.01, 1000, xtol=1e-10)
