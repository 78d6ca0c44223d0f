package main

import (
	"crypto/ed25519"
	"crypto/rand"
	"crypto/x509"
	"encoding/pem"
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/jobshop/jobshop/cluster"
)

// The refusal to listen beyond loopback is tested in package cluster, where no port is at stake.

func writeFile(t *testing.T, content []byte) string {
	path := filepath.Join(t.TempDir(), "file")
	must(0, os.WriteFile(path, content, 0o600))
	return path
}

// certificate returns the files of one for 127.0.0.1, which is its own authority.
func certificate(t *testing.T) (cert, key string) {
	public, private, err := ed25519.GenerateKey(nil)
	must(0, err)
	template := &x509.Certificate{
		NotAfter: time.Now().Add(time.Hour), IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)}, IsCA: true, BasicConstraintsValid: true,
	}
	cert = writeFile(t, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: must(x509.CreateCertificate(rand.Reader, template, template, public, private))}))
	return cert, writeFile(t, pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: must(x509.MarshalPKCS8PrivateKey(private))}))
}

func serveWith(t *testing.T, flags ...string) (url string) {
	return strings.Fields(start(t, append([]string{"serve", "--listen", "127.0.0.1:0", "--store", t.TempDir()}, flags...)...).ready())[1]
}

func TestOtherUsersAreKeptOutByDefault(t *testing.T) {
	t.Parallel()
	url, home := serveWith(t), t.TempDir()
	stranger := []string{"HOME=" + home, "XDG_CONFIG_HOME=" + home, "AppData=" + home, "clear", "--server", url}
	start(t, stranger...).want(1, "Authorization", "--token-file")
	start(t, append(stranger, "--token-file", must(cluster.TokenFile()))...).want(0)
	start(t, "clear", "--server", url).want(0)
}

func TestTokenOverTLS(t *testing.T) {
	t.Parallel()
	cert, key := certificate(t)
	stranger, _ := certificate(t)
	token := writeFile(t, []byte("hunter2\n"))
	url := serveWith(t, "--token-file", token, "--tls-cert", cert, "--tls-key", key)

	start(t, "clear", "--server", url, "--tls-ca", cert).want(1, "Authorization", tokenVariable)
	start(t, tokenVariable+"=wrong", "clear", "--server", url, "--tls-ca", cert).want(1, "Authorization")
	start(t, "worker", "--server", url, "--tls-ca", cert, "--wait", "1h").want(1, "Authorization")
	start(t, "worker", "--server", url, "--token-file", token, "--tls-ca", stranger, "--wait", "1h").want(1, "certificate")
	start(t, "clear", "--server", url, "--token-file", token, "--tls-ca", stranger).want(1, "certificate")
	inURL := start(t, "clear", "--server", strings.Replace(url, "://", "://hunter2@", 1))
	if inURL.want(2, "may not hold a secret"); strings.Contains(inURL.stderr.String(), "hunter2") {
		t.Error("the secret is in the message")
	}

	start(t, "worker", "--server", url, "--token-file", token, "--tls-ca", cert).ready()
	solve := start(t, tokenVariable+"=hunter2", "solve", "ta01", "--server", url, "--tls-ca", cert, "--iterations", "1", "--json")
	schedule(t, "ta01", solve.want(0))
}

func TestClientCertificates(t *testing.T) {
	t.Parallel()
	serverCert, serverKey := certificate(t)
	cert, key := certificate(t)
	url := serveWith(t, "--tls-cert", serverCert, "--tls-key", serverKey, "--tls-ca", cert)
	start(t, "clear", "--server", url, "--tls-ca", serverCert).want(1, "connecting to")
	start(t, "clear", "--server", url, "--tls-ca", serverCert, "--tls-cert", serverCert, "--tls-key", serverKey).want(1, "connecting to")
	start(t, "clear", "--server", url, "--tls-ca", serverCert, "--tls-cert", cert, "--tls-key", key).want(0)
}

func TestTLSIsNotDroppedForAPlainServer(t *testing.T) {
	t.Parallel()
	cert, _ := certificate(t)
	start(t, "clear", "--server", serveWith(t), "--tls-ca", cert).want(1, "secure connection")
}
