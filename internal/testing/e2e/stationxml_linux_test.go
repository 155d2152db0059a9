package e2e

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// BenchmarkAnnotate reports the built program's peak memory for an inventory of 500 MB.
func BenchmarkAnnotate(b *testing.B) {
	folder := b.TempDir()
	file, _ := os.Create(filepath.Join(folder, "inventory.xml"))
	defer file.Close()
	out := bufio.NewWriter(file)
	channels := strings.Repeat(
		`<Channel code="BHZ" locationCode=""><Latitude>1.5</Latitude><StorageFormat>Steim2</StorageFormat><Response>`+
			`<Stage number="1"/></Response></Channel>`+"\n",
		1000,
	)
	fmt.Fprint(out, `<FDSNStationXML schemaVersion="1.0">`)
	for size := 0; size < 500e6; size += len(channels) {
		fmt.Fprintf(out, `<Network code="GE"><Station code="A">%s</Station></Network>`, channels)
	}
	fmt.Fprint(out, `</FDSNStationXML>`)
	out.Flush()
	os.WriteFile(filepath.Join(folder, "mapping"), []byte(someNetworks), 0o600)
	for b.Loop() {
		cmd := command(binary, "stationxml", "annotate", "--mapping", filepath.Join(folder, "mapping"), file.Name())
		output, _ := cmd.StdoutPipe()
		cmd.Start()
		peak := 0.0
		for err := error(nil); err == nil; peak = max(peak, peakMB(cmd.Process.Pid)) {
			_, err = io.CopyN(io.Discard, output, 1<<20)
		}
		if err := cmd.Wait(); err != nil || peak > 50 {
			b.Fatalf("%.0f MB, %v", peak, err)
		}
		b.ReportMetric(peak, "peak-MB")
	}
}
