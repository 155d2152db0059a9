//go:build !linux

package scan

func newBuffer(size int64) []byte { return make([]byte, size) }
