// Package api has the wire types of datagate's HTTP interfaces, which the
// gateway, the data-center toolkit and the command line share.
//
// What only a server needs is in the sub-packages: receive reads requests,
// respond writes responses, and soapserver does both for SOAP.
package api
