"""Prints positions all over the sky in FK4 and in galactic coordinates, each with what astropy makes of it in ICRS."""
import json

import numpy as np
from astropy.coordinates import SkyCoord

random = np.random.default_rng(927)
longitudes = np.append(random.uniform(0, 360, 200), [0, 0, 0, 359.9999])
latitudes = np.append(np.degrees(np.arcsin(random.uniform(-1, 1, 200))), [0, 90, -90, 0])
cases = []
for ours, theirs in ("FK4", "fk4"), ("galactic", "galactic"):
    icrs = SkyCoord(longitudes, latitudes, unit="deg", frame=theirs).icrs
    for lon, lat, ra, dec in zip(longitudes, latitudes, icrs.ra.deg, icrs.dec.deg):
        cases.append({"frame": ours, "given": [lon, lat], "icrs": [ra, dec]})
print(json.dumps(cases))
