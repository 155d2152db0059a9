"""Writes one table with astropy, in the serialisation that the argument names."""
import sys

from astropy.io.votable.tree import Field, Resource, Table, VOTableFile

document = VOTableFile(version="1.3")
document.resources.append(Resource())
table = Table(document)
document.resources[0].tables.append(table)
for name, datatype, size in [
    ("flag", "boolean", None), ("bits", "bit", "10"), ("fixed", "char", "8"), ("pairs", "double", "2x*"),
    ("count", "long", None), ("title", "unicodeChar", "*"), ("grid", "short", "2x3"), ("z", "floatComplex", None),
    ("url", "char", "*"),
]:
    table.fields.append(Field(document, name=name, datatype=datatype, arraysize=size))
table.create_arrays(2)
for row, (fixed, title, url) in enumerate([("ab", "Genève 天", "https://a.example/?a&b"), ("12345678", "", "ftp://b.example")]):
    table.array[row] = (True, [True] * 10, fixed, [], 7, title, [[1, 2]] * 3, 1j, url)
table.array.mask["z"][1] = True
document.to_xml(sys.stdout.buffer, tabledata_format=sys.argv[1])
