// Package e2e has no code of its own. Its tests run the built program as users
// do, on loopback, against real databases, SOAP stacks and a browser.
package e2e
