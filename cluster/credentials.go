package cluster

import (
	"crypto/rand"
	"crypto/tls"
	"io"
	"net/netip"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/nats-io/nats.go"
	"github.com/rogpeppe/go-internal/lockedfile"
)

// TokenFile returns where this user's own token is kept: jobshop/token in [os.UserConfigDir].
// [StartServer] makes it, for the user alone to read, and [Connect] gives it to servers on loopback.
func TokenFile() (string, error) {
	folder, err := os.UserConfigDir()
	if err != nil {
		return "", err
	}
	return filepath.Join(folder, "jobshop", "token"), nil
}

// makeToken returns the user's token. It outlasts the server, so that workers can reconnect.
func makeToken() (string, error) {
	path, err := TokenFile()
	if err != nil {
		return "", err
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return "", err
	}
	file, err := lockedfile.OpenFile(path, os.O_RDWR|os.O_CREATE, 0o600)
	if err != nil {
		return "", err
	}
	defer file.Close()
	if err := file.Chmod(0o600); err != nil {
		return "", err
	}
	data, err := io.ReadAll(file)
	token := strings.TrimSpace(string(data))
	if err == nil && token == "" {
		token = rand.Text()
		_, err = file.WriteString(token + "\n")
	}
	return token, err
}

// ownToken returns the user's token, or "" if there is none.
func ownToken() string {
	path, err := TokenFile()
	if err != nil {
		return ""
	}
	data, _ := lockedfile.Read(path)
	return strings.TrimSpace(string(data))
}

func isLoopback(host string) bool {
	ip, _ := netip.ParseAddr(host)
	return host == "localhost" || ip.IsLoopback()
}

// credentials returns the options that log in, and that keep a secret off the network.
func (c Config) credentials() []nats.Option {
	addresses := c.addresses()
	remote := slices.ContainsFunc(addresses, func(u *url.URL) bool { return !isLoopback(u.Hostname()) })
	plain := c.TLS == nil && slices.ContainsFunc(addresses, func(u *url.URL) bool { return u.Scheme != "tls" && u.Scheme != "wss" })

	options := []nats.Option{nats.UserInfo(c.User, c.Password)}
	if c.CredentialsFile != "" {
		options = append(options, nats.UserCredentials(c.CredentialsFile))
	}
	if c.TLS != nil {
		options = append(options, nats.Secure(c.TLS.Clone()))
	}
	if !remote && c.Token == "" && c.User == "" && c.CredentialsFile == "" {
		// The nodes that the server tells of may be on other machines.
		return append(options, nats.TokenHandler(ownToken), nats.IgnoreDiscoveredServers())
	}
	options = append(options, nats.Token(c.Token))
	switch {
	case !plain || c.AllowPlaintext || c.Token == "" && c.Password == "":
	case remote:
		options = append(options, nats.Secure(&tls.Config{MinVersion: tls.VersionTLS12}))
	default:
		options = append(options, nats.IgnoreDiscoveredServers())
	}
	return options
}
