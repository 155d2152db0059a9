"""Usage: python3 client.py SERVICE_URL ID..."""
import sys

import zeep

client = zeep.Client(sys.argv[1] + "?WSDL")
for item in client.service.verify(identifier=sys.argv[2:]):
    print(item.input, item.result, item.url or "", sep="|")
