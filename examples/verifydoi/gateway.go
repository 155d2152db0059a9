package main

import (
	"context"

	"github.com/datagate/datagate/client"
	"github.com/datagate/datagate/verifier"
)

// verifyThrough asks a gateway, which knows all its data centers and remembers their answers.
func verifyThrough(ctx context.Context, gatewayURL string, inputs ...string) ([]verifier.Result, error) {
	c, err := client.New(gatewayURL, client.Options{})
	if err != nil {
		return nil, err
	}
	defer c.Close()
	return c.Verify(ctx, client.Request{Inputs: inputs})
}
