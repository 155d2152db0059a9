"""Prints the identifiers of each FITS file as astropy reads them, one file a line."""
import sys

from astropy.io import fits

for name in sys.argv[1:]:
    with fits.open(name) as hdus:
        cards = [(key, str(value).strip()) for hdu in hdus for key, value in hdu.header.items()]
    found = {value for key, value in cards if key.startswith("DS_ID")} - {"ADS/Sa.CXO#obs/00000", "Merged", "Unknown"}
    if not found and ("TELESCOP", "CHANDRA") in cards:
        found = {f"ADS/Sa.CXO#obs/{int(value):05d}" for key, value in cards if key == "OBS_ID" and value.isdigit() and int(value)}
    print(*sorted(found))
