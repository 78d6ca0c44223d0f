package cli

import (
	"context"
	"fmt"
	"runtime"
	"runtime/debug"

	"github.com/spf13/pflag"
)

// Version returns the command that prints the build.
func Version() Command {
	return Command{Name: "version", Summary: "print the version and the build", Setup: func(*pflag.FlagSet) Action {
		return func(_ context.Context, env *Env, args []string) error {
			if err := wantArgs(args); err != nil {
				return err
			}
			info, _ := debug.ReadBuildInfo()
			_, err := fmt.Fprintf(env.Stdout, "%s %s %s %s/%s\n", env.program, describeBuild(info), runtime.Version(), runtime.GOOS, runtime.GOARCH)
			return err
		}
	}}
}

// describeBuild returns the module's version. For a build from a clone, the go command makes one
// up from the commit's time and hash, and adds +dirty if files have changed since.
func describeBuild(info *debug.BuildInfo) string {
	if info == nil || info.Main.Version == "" {
		return "(devel)"
	}
	return info.Main.Version
}
