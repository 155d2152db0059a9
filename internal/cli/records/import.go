package records

import (
	"context"
	"errors"
	"fmt"

	"golang.org/x/sync/errgroup"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/catalog/intake"
	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/cli/importlog"
	"github.com/datagate/datagate/internal/cli/remote"
	"github.com/datagate/datagate/internal/cli/terminal"
)

// ImportOptions are the flags of an import.
type ImportOptions struct {
	// Repository may be empty, if the token reaches only one.
	Repository      string
	Reading         intake.Options
	Publish, DryRun bool
	// Insist takes a row even if its id or its URL is that of something else.
	Insist bool
}

// Import sends the records in files and folders to the gateway, and reports what
// became of them. The error carries the exit code.
func Import(ctx context.Context, c *remote.Client, out terminal.Output, paths []string, options ImportOptions) error {
	files, size, err := listFiles(paths)
	if err != nil {
		return err
	}
	if options.Reading.Identifier != "" && len(files) > 1 {
		return errors.New("--identifier is for a single file")
	}
	repository, err := ChooseRepository(ctx, c, options.Repository)
	if err != nil {
		return err
	}
	route := fmt.Sprintf("%s/imports?publish=%t&dry_run=%t", repositoryRoute(repository), options.Publish, options.DryRun)
	if options.Insist {
		route += "&insist=true"
	}
	send := func(submissions []record.Submission) ([]catalog.Outcome, error) {
		answer, err := remote.Post[api.ImportReport](ctx, c, route, api.Batch{Submissions: submissions})
		return answer.Results, err
	}
	progress := terminal.ByteProgress(size, "importing")
	log := importlog.New(out, options.DryRun, out.JSON, progress.Clear)

	// The next batch is read while the gateway stores the last.
	batches := make(chan batch)
	group, running := errgroup.WithContext(ctx)
	group.Go(func() error {
		defer close(batches)
		reader := fileReader{options: options.Reading, log: log}
		return reader.sendBatches(running, files, batches)
	})
	group.Go(func() error {
		for b := range batches {
			outcomes, err := intake.Submit(b.submissions, send)
			if err != nil {
				return err
			}
			for i, outcome := range outcomes {
				log.Outcome(b.origins[i].Reword(outcome))
			}
			progress.Set(b.bytesRead)
		}
		return nil
	})
	return log.Finish(group.Wait())
}
