"""Writes the SciPy results that the tests compare with. Run it from the root."""

import numpy as np
from scipy.interpolate import RectBivariateSpline, splev, splrep

FOLDER = "tests/testthat/fixtures/"


def save(name, header, rows):
    np.savetxt(FOLDER + name, rows, "%.17g", ",", header=header, comments="")


x, y = np.arange(1, 13) ** 1.5, np.sqrt(np.arange(1, 10))
z = np.sin(x[:, None] / 7) * np.cos(2 * y) + x[:, None] * y / 50
random = np.random.default_rng(1)
rows = []
for kx, ky in [(3, 3), (2, 5), (4, 1)]:
    surface = RectBivariateSpline(x, y, z, kx=kx, ky=ky)
    for dx, dy in [(0, 0), (1, 0), (kx - 1, ky - 1)]:
        for u, v in zip(random.uniform(1, 41, 4), random.uniform(1, 3, 4)):
            rows.append([kx, ky, dx, dy, u, v, float(surface.ev(u, v, dx, dy))])
save("scipy-surface.csv", "kx,ky,dx,dy,x,y,value", rows)

i = np.arange(1, 301)
x, y = i**1.2 / 100, np.sin(i**1.2 / 100) + np.sin(i**2.0) / 3
rows = []
for degree in (1, 2, 3, 5):
    for s in (5, 14, 17, 25, 1000):
        spline = splrep(x, y, k=degree, s=s)
        rss = np.sum((y - splev(x, spline)) ** 2)
        rows.append([degree, s, rss, len(spline[0]), float(splev(4.0, spline))])
save("scipy-smooth.csv", "degree,s,rss,knots,at4", rows)
