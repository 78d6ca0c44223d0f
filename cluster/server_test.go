package cluster

import (
	"cmp"
	"crypto/tls"
	"crypto/x509"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/jwt/v2"
	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"github.com/nats-io/nkeys"

	"github.com/jobshop/jobshop"
)

// This asks the check alone, so that not even a broken one could open a port to the world.
func TestOnlyLoopbackIsOpenWithoutCredentials(t *testing.T) {
	verifying := &tls.Config{ClientAuth: tls.RequireAndVerifyClientCert, ClientCAs: x509.NewCertPool()}
	for _, listen := range []string{":4222", "0.0.0.0:4222", "[::]:4222", "192.0.2.1:4222", "host.example:4222", "127.0.0.1.example:4222"} {
		for _, weak := range []*tls.Config{nil, {}, {ClientAuth: tls.RequireAnyClientCert}, {ClientAuth: tls.RequireAndVerifyClientCert}} {
			_, err := ServerConfig{Listen: listen, TLS: weak}.options()
			wantError(t, err, jobshop.ErrInvalid, "without credentials")
		}
		_, err := ServerConfig{Listen: listen, Token: "secret"}.options()
		wantError(t, err, jobshop.ErrInvalid, "without TLS")
		for _, config := range []ServerConfig{{TLS: &tls.Config{}}, {AllowPlaintext: true}} {
			config.Listen, config.Token = listen, "secret"
			if must(config.options()).Authorization != "secret" {
				t.Errorf("%s: the server does not ask for the token", listen)
			}
		}
		if o := must(ServerConfig{Listen: listen, TLS: verifying}.options()); !o.TLSVerify {
			t.Errorf("%s: the server does not verify clients", listen)
		}
	}
	for listen, host := range map[string]string{"": "127.0.0.1", "localhost:1": "127.0.0.1", "127.0.0.2:1": "127.0.0.2", "[::1]:1": "::1"} {
		if o := must(ServerConfig{Listen: listen}.options()); o.Host != host || !o.NoSigs || o.JetStreamMaxStore <= 0 {
			t.Errorf("%q gives the host %q, NoSigs %v and a cap of %d", listen, o.Host, o.NoSigs, o.JetStreamMaxStore)
		}
	}
}

func TestBadServerConfigs(t *testing.T) {
	for _, c := range []struct {
		config ServerConfig
		want   string
	}{
		{ServerConfig{Listen: "4222"}, "HOST:PORT"},
		{ServerConfig{Listen: "127.0.0.1:70000"}, "HOST:PORT"},
		{ServerConfig{MaxBytes: 1}, "MaxBytes"},
		{ServerConfig{Lease: time.Millisecond}, "Lease"},
	} {
		_, err := c.config.options()
		wantError(t, err, jobshop.ErrInvalid, c.want)
	}
}

func TestPortAndStoreAreNotShared(t *testing.T) {
	store := t.TempDir()
	r := newRig(t, ServerConfig{Store: store, Lease: 7 * time.Second})
	_, err := StartServer(ServerConfig{Listen: "127.0.0.1:0", Store: store})
	wantError(t, err, nil, "in use by another server")
	_, err = StartServer(ServerConfig{Listen: strings.TrimPrefix(r.server.URL(), "nats://")})
	wantError(t, err, nil, "listening")

	check(t, r.server.Close())
	if lease := newRig(t, ServerConfig{Store: store, Lease: 9 * time.Second}).client.lease(); r.client.lease() != 7*time.Second || lease != 9*time.Second {
		t.Errorf("the lease was %v, and is %v after the restart", r.client.lease(), lease)
	}
}

func TestEmbeddedServerOpensNoPortAndLeavesNoFile(t *testing.T) {
	client := must(Connect(t.Context(), Config{Workers: 1}))
	store := client.server.temporary
	must(os.Stat(store))
	if address := client.server.nats.Addr(); address != nil {
		t.Errorf("it listens on %v", address)
	}
	check(t, client.Close())
	if _, err := os.Stat(store); err == nil {
		t.Errorf("%s is still there", store)
	}
	wantError(t, Worker{Client: client}.Run(t.Context()), nats.ErrConnectionClosed, "")
}

func TestBadConfigs(t *testing.T) {
	for _, c := range []struct {
		config Config
		want   string
	}{
		{Config{Server: "nats://hunter2@127.0.0.1:1"}, "secret"},
		{Config{Server: "nats://127.0.0.1:port"}, "URL"},
		{Config{Server: "127.0.0.1:1,"}, "URL"},
		{Config{Server: "127.0.0.1:1", Workers: 2}, "embedded"},
		{Config{Wait: -1}, "Wait"},
		{Config{Replicas: 6}, "Replicas"},
	} {
		err := c.config.check()
		if wantError(t, err, jobshop.ErrInvalid, c.want); err != nil && strings.Contains(err.Error(), "hunter2") {
			t.Errorf("the error shows the secret: %v", err)
		}
	}
	_, err := Connect(t.Context(), Config{Workers: -1})
	wantError(t, err, jobshop.ErrInvalid, "Workers")
	wantError(t, Worker{}.Run(t.Context()), jobshop.ErrInvalid, "Connect")
}

func TestWorkerEndsWithItsClient(t *testing.T) {
	r := newRig(t, ServerConfig{})
	wait := must(Worker{Client: r.client, Workers: 2}.start(testContext(t)))
	check(t, r.client.Close())
	wantError(t, wait(), nats.ErrConnectionClosed, "fetching a task")
}

// deployment starts a NATS server on loopback that knows nothing of this package.
func deployment(t *testing.T, options *server.Options) string { return node(t, options).ClientURL() }

func node(t *testing.T, options *server.Options) *server.Server {
	options.Host, options.Port, options.NoSigs = "127.0.0.1", cmp.Or(options.Port, server.RANDOM_PORT), true
	if options.AuthTimeout = patience.Seconds(); options.StoreDir == "" {
		options.StoreDir = t.TempDir()
	}
	s := must(server.NewServer(options))
	s.Start()
	t.Cleanup(func() { s.Shutdown(); s.WaitForShutdown() })
	if !s.ReadyForConnections(patience) {
		t.Fatal("the server did not start")
	}
	return s
}

// rigAt is a rig for a server that runs already.
func rigAt(t *testing.T, config Config) *rig {
	r := &rig{t: t, url: config.Server}
	r.client = r.connect(config)
	return r
}

func wantWorking(t *testing.T, config Config) {
	t.Helper()
	r := rigAt(t, config)
	r.start(Worker{Client: r.client, Workers: 1, Optimizers: map[string]jobshop.Optimizer{"own": jobshop.OptimizerFunc(quick)}})
	check(t, r.runAll(r.batch(1))[0].err)
	must(r.solve(Islands{Algorithm: own}))
	r.wantClean()
}

func TestDeploymentWithoutJetStream(t *testing.T) {
	_, err := Connect(t.Context(), Config{Server: deployment(t, &server.Options{})})
	wantError(t, err, jetstream.ErrJetStreamNotEnabled, "")
	wantError(t, err, ErrUnavailable, "") // a server that is starting says the same
}

func TestDeploymentWithPasswords(t *testing.T) {
	address := deployment(t, &server.Options{JetStream: true, Username: "planner", Password: "secret"})
	_, err := Connect(t.Context(), Config{Server: address})
	wantError(t, err, nats.ErrAuthorization, "")
	wantWorking(t, Config{Server: address, User: "planner", Password: "secret"})
}

// The account also demands a size for each stream, as hosted deployments do.
func TestDeploymentWithCredentialFiles(t *testing.T) {
	operator, resolver := must(nkeys.CreateOperator()), &server.MemAccResolver{}
	newAccount := func(limits jwt.JetStreamLimits) nkeys.KeyPair {
		key := must(nkeys.CreateAccount())
		claims := jwt.NewAccountClaims(must(key.PublicKey()))
		claims.Limits.JetStreamLimits = limits
		check(t, resolver.Store(claims.Subject, must(claims.Encode(operator))))
		return key
	}
	system := newAccount(jwt.JetStreamLimits{})
	account := newAccount(jwt.JetStreamLimits{DiskStorage: -1, Streams: -1, Consumer: -1, MaxAckPending: 1000, MaxBytesRequired: true})
	address := deployment(t, &server.Options{
		JetStream: true, JetStreamMaxStore: 4 << 30, AccountResolver: resolver, SystemAccount: must(system.PublicKey()),
		TrustedOperators: []*jwt.OperatorClaims{jwt.NewOperatorClaims(must(operator.PublicKey()))},
	})
	user, file := must(nkeys.CreateUser()), filepath.Join(t.TempDir(), "user.creds")
	token := must(jwt.NewUserClaims(must(user.PublicKey())).Encode(account))
	check(t, os.WriteFile(file, must(jwt.FormatUserConfig(token, must(user.Seed()))), 0o600))

	_, err := Connect(t.Context(), Config{Server: address})
	wantError(t, err, nats.ErrAuthorization, "")
	wantWorking(t, Config{Server: address, CredentialsFile: file})
}
