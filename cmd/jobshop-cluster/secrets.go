package main

import (
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"os"
	"strings"

	"github.com/jobshop/jobshop/cmd/internal/cli"
)

// Secrets come from the environment or a file. A flag would show them to every user of the machine.
const (
	tokenVariable    = "JOBSHOP_TOKEN"
	userVariable     = "JOBSHOP_USER"
	passwordVariable = "JOBSHOP_PASSWORD"
	credsVariable    = "JOBSHOP_CREDS"
)

// secrets holds the flags that name files of secrets and certificates.
type secrets struct {
	tokenFile     string
	ca, cert, key string
}

const tokenFileHelp = "read the token from `FILE` (default $" + tokenVariable + ", or on loopback the one that serve makes)"

func (s *secrets) token() (string, error) {
	if s.tokenFile == "" {
		return strings.TrimSpace(os.Getenv(tokenVariable)), nil
	}
	data, err := os.ReadFile(s.tokenFile)
	if err != nil {
		return "", fmt.Errorf("--token-file: %w", err)
	}
	token := strings.TrimSpace(string(data))
	if token == "" {
		return "", fmt.Errorf("--token-file: %s is empty", s.tokenFile)
	}
	return token, nil
}

// tls returns nil if no flag asks for TLS. The authority of --tls-ca vouches for the other end.
func (s *secrets) tls(serving bool) (*tls.Config, error) {
	switch {
	case s.ca == "" && s.cert == "" && s.key == "":
		return nil, nil
	case (s.cert == "") != (s.key == ""):
		return nil, cli.Usagef("--tls-cert and --tls-key go together")
	case serving && s.cert == "":
		return nil, cli.Usagef("--tls-ca needs --tls-cert and --tls-key, the server's own certificate")
	}
	config := &tls.Config{MinVersion: tls.VersionTLS12}
	if s.cert != "" {
		certificate, err := tls.LoadX509KeyPair(s.cert, s.key)
		if err != nil {
			return nil, fmt.Errorf("--tls-cert and --tls-key: %w", err)
		}
		config.Certificates = []tls.Certificate{certificate}
	}
	if s.ca == "" {
		return config, nil
	}
	data, err := os.ReadFile(s.ca)
	if err != nil {
		return nil, fmt.Errorf("--tls-ca: %w", err)
	}
	authorities := x509.NewCertPool()
	if !authorities.AppendCertsFromPEM(data) {
		return nil, fmt.Errorf("--tls-ca: %s holds no PEM certificate", s.ca)
	}
	if serving {
		config.ClientCAs, config.ClientAuth = authorities, tls.RequireAndVerifyClientCert
	} else {
		config.RootCAs = authorities
	}
	return config, nil
}
