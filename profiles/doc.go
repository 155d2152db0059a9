// Package profiles reads the XML profile in which a data center describes
// itself, and keeps a gateway's register of such centers.
//
// Other programs need [Parse], which returns a [Profile] or says what is wrong
// with it. [State], [Hold], [Facility], [Version] and [Event] have the JSON form
// in which a gateway's API reports on centers.
//
// The register ([Registry] and the types around it) registers, reviews and
// harvests centers. It cannot fetch a profile without a type that is internal to
// this module, so it is marked as deprecated for other programs. It keeps working.
package profiles
