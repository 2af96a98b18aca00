// Command braid-cli does Braid's jobs with no display.
package main

import (
	"context"
	"os"
	"os/signal"
	"syscall"

	"github.com/braid/braid/app/cli"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second Ctrl+C ends it at once
	os.Exit(cli.Main(ctx, os.Args[1:], os.Stdout, os.Stderr))
}
