package cli

import (
	"context"
	"fmt"
	"runtime"
	"runtime/debug"

	"github.com/spf13/cobra"
)

// Version returns the command that prints the build.
func Version() *cobra.Command {
	return &cobra.Command{Use: "version", Short: "Print the version and the build", RunE: Action(printVersion)}
}

func printVersion(_ context.Context, env *Env, _ []string) error {
	_, err := fmt.Fprintln(env.Stdout, env.program, version())
	return err
}

func version() string {
	info, _ := debug.ReadBuildInfo()
	return fmt.Sprintf("%s %s %s/%s", describeBuild(info), runtime.Version(), runtime.GOOS, runtime.GOARCH)
}

// describeBuild returns the module's version. For a build from a clone, the go command makes one
// up from the commit's time and hash, and adds +dirty if files have changed since.
func describeBuild(info *debug.BuildInfo) string {
	if info == nil || info.Main.Version == "" {
		return "(devel)"
	}
	return info.Main.Version
}
