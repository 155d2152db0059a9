"""Writes one table into a folder in each way that astropy can."""
import sys

import astropy.units as u
import numpy as np
from astropy.coordinates import SkyCoord
from astropy.io import fits
from astropy.table import MaskedColumn, Table
from astropy.time import Time

folder = sys.argv[1]
table = Table()
table["id"] = [9007199254740993, -2]
table["title"] = ['M31, "deep"', "M33"]
table["count"] = np.array([65535, 0], "i4")
table["ra"] = np.array([0.18648, 1.5], "f4") * u.rad
table["exposure"] = MaskedColumn([20.5, 30], mask=[False, True], unit="ks")
table.write(f"{folder}/plain-space.ecsv")
table.write(f"{folder}/plain-comma.ecsv", delimiter=",")
table.write(f"{folder}/plain-binary.fits")
for form in "tabledata", "binary", "binary2":
    table.write(f"{folder}/plain-{form}.vot", format="votable", tabledata_format=form)
fits.TableHDU.from_columns([
    fits.Column("id", "I20", array=table["id"]),
    fits.Column("title", "A12", array=table["title"]),
    fits.Column("count", "I6", array=table["count"].astype(int)),
    fits.Column("ra", "E15.7", unit="rad", array=[0.18648, 1.5]),
    fits.Column("exposure", "A6", unit="ks", null="none", array=["20.5", "none"]),
]).writeto(f"{folder}/plain-ascii.fits")
fits.BinTableHDU.from_columns([
    fits.Column("id", "K", array=table["id"]),
    fits.Column("title", "PA()", array=list(table["title"])),
    fits.Column("count", "J", array=table["count"].astype(int)),
    fits.Column("ra", "D", unit="rad", array=[0.18648, 1.5]),
    fits.Column("exposure", "E", unit="ks", array=[20.5, np.nan]),
]).writeto(f"{folder}/plain-heap.fits")

objects = Table()
objects["at"] = Time([55966.25], format="mjd", scale="tt")
objects["target"] = SkyCoord([10], [41], unit="deg", frame="fk4")
objects.write(f"{folder}/objects.ecsv")
objects.write(f"{folder}/objects.fits")
