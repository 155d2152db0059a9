"""Prints the polygons of a fov1 file as astropy puts them on the sky.

With a position and a second path, it first writes a copy that is centred there.
"""
import json
import sys

import numpy
from astropy.io import fits
from astropy.wcs import WCS

with fits.open(sys.argv[1]) as hdus:
    table = hdus["FOV"]
    if len(sys.argv) > 2:
        for name, value in zip("XY", sys.argv[2:4]):
            table.columns[name].coord_ref_value = float(value)
        hdus.writeto(sys.argv[4])
    x, y = table.columns["X"], table.columns["Y"]
    wcs = WCS(naxis=2)
    wcs.wcs.ctype = [x.coord_type, y.coord_type]
    wcs.wcs.crval = [x.coord_ref_value, y.coord_ref_value]
    wcs.wcs.crpix = [x.coord_ref_point, y.coord_ref_point]
    wcs.wcs.cdelt = [x.coord_inc, y.coord_inc]
    polygons = []
    for row in table.data:
        used = ~numpy.isnan(row["X"])
        closed = numpy.transpose(wcs.wcs_pix2world(row["X"][used], row["Y"][used], 1))
        moves = numpy.abs(numpy.diff(closed, axis=0)).max(axis=1) > 1e-9
        polygons.append(closed[:-1][moves].tolist())
json.dump(polygons, sys.stdout)
