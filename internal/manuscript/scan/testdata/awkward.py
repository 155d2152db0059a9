"""Writes a FITS file with random groups, a heap, a long string and several identifiers."""
import sys

import numpy as np
from astropy.io import fits

groups = fits.GroupsHDU(fits.GroupData(np.ones((7, 1, 300), "f4"), parnames=["u"], pardata=[np.ones(7)]))
groups.header["DS_IDENT"] = "Merged"
table = fits.BinTableHDU.from_columns([fits.Column("v", "PJ()", array=[np.arange(2000), np.arange(3)])])
table.header["DS_ID001"] = ("ADS/Sa.CXO#obs/00001", "a comment / with ' marks")
table.header["DS_ID002"] = "ivo://archive.example/it's?" + "long/" * 40 + "end"
image = fits.ImageHDU(np.ones((3, 5), "i2"))
image.header["DS_IDENT"] = "10.25574/00002"
fits.HDUList([groups, table, image]).writeto(sys.argv[1])
