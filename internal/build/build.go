// Package build tells which datagate this is.
package build

import "runtime/debug"

// Version returns the module's version, or "devel" for a build without one.
func Version() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" && info.Main.Version != "(devel)" {
		return info.Main.Version
	}
	return "devel"
}
