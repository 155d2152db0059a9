// Package style holds the one stylesheet of the gateway's pages and of the
// reports that travel without it.
package style

import _ "embed"

// Sheet is the stylesheet.
//
//go:embed style.css
var Sheet string
