//go:build !linux

package overwrite

func hasAttributes(string) bool { return false }
