// Package fdsn provides FDSN's services for seismic networks: the mapping from
// network codes to DOIs, citations, lists of stations, and the records of the
// DOIs that are minted here.
//
// The [Registry] stores an [Entry] for each network. The entry holds the
// [Network] that is in force, a [Submission] that waits for review, or both. A
// reviewer sees it as a [Case]. The networks in force make up the [Mapping].
//
// Networks are reviewed by the same people as data centers, and share their
// states, their audit trail and their mail. The steps are separate from those in
// package profiles because the rules differ: a network has at most one waiting
// submission and cannot be suspended, and its approval must commit in one of the
// catalog's transactions, together with the record of its DOI.
package fdsn
