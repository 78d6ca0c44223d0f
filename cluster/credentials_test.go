package cluster

import (
	"crypto/tls"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"testing"

	"github.com/nats-io/nats.go"

	"github.com/jobshop/jobshop/internal/testing/testkit"
)

func TestMain(m *testing.M) { os.Exit(testkit.RunInOwnHome(m)) }

func TestDefaultServerLetsInOnlyItsUser(t *testing.T) {
	store := t.TempDir()
	check(t, os.Chmod(store, 0o755))
	r := newRig(t, ServerConfig{Store: store})
	_, err := nats.Connect(r.url)
	wantError(t, err, nats.ErrAuthorization, "")
	_, err = Connect(t.Context(), Config{Server: r.url, Token: "guess"})
	wantError(t, err, nats.ErrAuthorization, "")

	token := ownToken()
	check(t, os.Chmod(must(TokenFile()), 0o644))
	newRig(t, ServerConfig{})
	if len(token) < 26 || ownToken() != token {
		t.Errorf("the token %q became %q with a second server", token, ownToken())
	}
	for path, want := range map[string]fs.FileMode{must(TokenFile()): 0o600, filepath.Join(store, "jetstream"): 0o700} {
		if mode := must(os.Stat(path)).Mode().Perm(); mode != want && runtime.GOOS != "windows" {
			t.Errorf("%s has the mode %o", path, mode)
		}
	}
}

// This reads the options alone, and connects to nothing.
func TestSecretsStayOffTheNetwork(t *testing.T) {
	type guard struct{ ownToken, demandsTLS, onlyGivenNodes bool }
	const here, away = "nats://127.0.0.1:4222", "planning.example:4222"
	for _, c := range []struct {
		config Config
		want   guard
	}{
		{Config{Server: here}, guard{ownToken: true, onlyGivenNodes: true}},
		{Config{Server: "localhost,[::1]:1"}, guard{ownToken: true, onlyGivenNodes: true}},
		{Config{Server: here, Token: "t"}, guard{onlyGivenNodes: true}},
		{Config{Server: here, CredentialsFile: "credentials_test.go"}, guard{}},
		{Config{Server: away}, guard{}},
		{Config{Server: here + "," + away}, guard{}},
		{Config{Server: away, TLS: &tls.Config{}}, guard{demandsTLS: true}},
		{Config{Server: away, Token: "t"}, guard{demandsTLS: true}},
		{Config{Server: here + "," + away, User: "u", Password: "p"}, guard{demandsTLS: true}},
		{Config{Server: away, Token: "t", AllowPlaintext: true}, guard{}},
	} {
		var o nats.Options
		for _, option := range c.config.credentials() {
			check(t, option(&o))
		}
		if got := (guard{o.TokenHandler != nil, o.Secure, o.IgnoreDiscoveredServers}); got != c.want {
			t.Errorf("%+v gives %+v, want %+v", c.config, got, c.want)
		}
	}
}
