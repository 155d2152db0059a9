package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"github.com/datagate/datagate/config"
	"github.com/datagate/datagate/internal/cli/terminal"
	"github.com/datagate/datagate/internal/format/textio"
	"github.com/datagate/datagate/internal/store"
	"github.com/datagate/datagate/internal/store/backup"
)

func backupCommand() *cobra.Command {
	const short = "Write a consistent copy of the database, also while gateways serve"
	command := &cobra.Command{
		Use: "backup [FILE]", Short: short, Args: cobra.MaximumNArgs(1),
		Long:    short + ".\n\nWithout a FILE it goes to standard output. A FILE is replaced only by a whole backup.",
		Example: "  datagate backup --database datagate.db monday.backup",
	}
	return withSettings(command, func(ctx context.Context, arguments []string, settings config.Settings) error {
		db, err := store.OpenAsItIs(ctx, settings.Database)
		if err != nil {
			return err
		}
		defer db.Close()
		var rows int64
		copyTo := func(out io.Writer) (err error) {
			rows, err = db.Backup(ctx, out)
			return err
		}
		switch {
		case len(arguments) == 1 && arguments[0] != "-":
			err = backup.WriteFile(arguments[0], copyTo)
		case terminal.Is(os.Stdout):
			err = errors.New("name a file for the backup")
		default:
			err = copyTo(os.Stdout)
		}
		if err != nil {
			return err
		}
		command.PrintErrf("Backed up %d rows of %s.\n", rows, store.Describe(settings.Database))
		return nil
	}, "database")
}

func restoreCommand() *cobra.Command {
	const short = "Load a backup into an empty SQLite or PostgreSQL database"
	command := &cobra.Command{
		Use: "restore FILE", Short: short, Args: cobra.ExactArgs(1),
		Long:    short + ".\n\nA backup that is truncated or altered is refused whole. FILE may be - for standard input.",
		Example: "  datagate restore --database postgres://datagate@db.example/datagate monday.backup",
	}
	dryRun := command.Flags().Bool("dry-run", false,
		"only check that the backup is whole, and that this release can restore it")
	return withSettings(command, func(ctx context.Context, arguments []string, settings config.Settings) error {
		name := arguments[0]
		input, closeInput, err := terminal.Open(name)
		if err != nil {
			return err
		}
		defer closeInput()
		file, release, err := textio.Rewindable(input)
		if err != nil {
			return err
		}
		defer release()
		if *dryRun {
			header, rows, err := store.Examine(file)
			if err != nil {
				return fmt.Errorf("%s: %w", name, err)
			}
			created := header.CreatedAt.Format("2006-01-02 15:04 UTC")
			command.Printf("The backup is whole: %d rows in format %d, from %s.\n", rows, header.Format, created)
			return nil
		}
		rows, err := store.Restore(ctx, settings.Database, file)
		if err != nil {
			return fmt.Errorf("restoring %s: %w", name, err)
		}
		command.Printf("Restored %d rows.\n", rows)
		return nil
	}, "database")
}
