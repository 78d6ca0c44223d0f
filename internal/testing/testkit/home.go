package testkit

import (
	"log"
	"os"
	"testing"
)

// RunInOwnHome runs a package's tests with an empty folder in place of the user's own, and returns
// their exit status.
func RunInOwnHome(m *testing.M) int {
	home, err := os.MkdirTemp("", "home-")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(home)
	for _, name := range []string{"HOME", "XDG_CONFIG_HOME", "AppData"} {
		if err := os.Setenv(name, home); err != nil {
			log.Fatal(err)
		}
	}
	return m.Run()
}
