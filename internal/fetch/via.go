package fetch

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"net/http"
	"strings"
)

// ViaHeader lists the gateways that a request has passed through, so that one
// which finds itself there can end the loop.
const ViaHeader = "Datagate-Via"

type viaKey struct{}

// WithVia returns a context whose calls to data centers name these gateways.
func WithVia(ctx context.Context, gateways []string) context.Context {
	return context.WithValue(ctx, viaKey{}, strings.Join(gateways, ", "))
}

// SetVia copies what [WithVia] recorded into an outbound header.
func SetVia(ctx context.Context, header http.Header) {
	if via, ok := ctx.Value(viaKey{}).(string); ok {
		header.Set(ViaHeader, via)
	}
}

// GatewayName returns the name in [ViaHeader] of the gateway at a base URL,
// which its replicas share.
func GatewayName(baseURL string) string {
	sum := sha256.Sum256([]byte(baseURL))
	return hex.EncodeToString(sum[:8])
}
