package e2e

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/api/respond"
	"github.com/datagate/datagate/internal/testing/testenv"
	"github.com/datagate/datagate/verifier"
	"github.com/datagate/datagate/wsdl"
)

// admitSlowCenter returns the URL of a SOAP center that holds everything, and takes 100 ms to say so.
func (g *gateway) admitSlowCenter(number int, facility string, calls *atomic.Int32) string {
	service := testenv.Serve(g.t, func(w http.ResponseWriter, r *http.Request) {
		answerAt := time.Now().Add(100 * time.Millisecond)
		time.Sleep(30 * time.Millisecond) // the centers share a core, and none is to keep the next from starting its clock
		body, _ := io.ReadAll(r.Body)
		request, err := wsdl.DecodeRequest(body, "")
		if calls.Add(1); err != nil {
			http.Error(w, err.Error(), http.StatusBadRequest)
			return
		}
		var items []*wsdl.Item
		for _, id := range request.Identifiers {
			items = append(items, &wsdl.Item{Input: id, Result: wsdl.ResultKnown, Url: targetOf(id)})
		}
		response := request.EncodeResponse(items)
		time.Sleep(time.Until(answerAt))
		respond.Bytes(w, http.StatusOK, wsdl.ContentType, response)
	})
	g.admit(publish(g.t, profile(fmt.Sprint("C", number), service, "", facility)))
	return service
}

// post returns the time until the whole answer is there, in milliseconds, and wants a text in it so many times.
func post(b *testing.B, url, body, want string, count int) float64 {
	answer := bytes.NewBuffer(bytes.Repeat([]byte{0}, 8<<20)[:0])
	took := milliseconds(func() {
		response, err := http.Post(url, "application/json", strings.NewReader(body))
		if err != nil {
			b.Fatal(err)
		}
		defer response.Body.Close()
		answer.ReadFrom(response.Body)
	})()
	if bytes.Count(answer.Bytes(), []byte(want)) != count {
		b.Fatalf("%.500s", answer)
	}
	return took
}

func BenchmarkSpeedOfColdVerification(b *testing.B) {
	g := startPinnedGateway(b, testenv.SQLite(b))
	var services []string
	for number := range 10 {
		services = append(services, g.admitSlowCenter(number, fmt.Sprint("Sa.C", number), new(atomic.Int32)))
	}
	asked := 0
	times := compare(func() float64 {
		var ids []string
		for range 1000 {
			asked++
			ids = append(ids, fmt.Sprintf("ADS/Sa.C%d#obs/%d", asked%10, asked))
		}
		return post(b, g.URL+"/api/v1/verify", encode(api.VerifyRequest{Identifiers: ids}), `"known"`, 1000)
	}, func() float64 {
		call := `<Envelope xmlns="http://schemas.xmlsoap.org/soap/envelope/"><Body><verify>` +
			strings.Repeat("<id>ADS/Sa.C0#obs/1</id>", 100) + "</verify></Body></Envelope>"
		return post(b, services[0], call, "https://archive.example/", 100)
	}, func() float64 {
		out, err := command(
			testenv.Program(b, "perl", "-MSOAP::Lite", "-e1"),
			append([]string{"testdata/loop.pl"}, services...)...).CombinedOutput()
		took, _ := strconv.ParseFloat(string(out), 64)
		if err != nil || took == 0 {
			b.Fatalf("%v: %s", err, out)
		}
		return took
	})
	report(b, "of-one-call", times[0], times[1], "ms")
	report(b, "faster-than-perl", times[2], times[0], "ms")
}

func BenchmarkSpeedOfCachedVerification(b *testing.B) {
	g, request := cachedLinks(b).g, api.VerifyRequest{}
	for number := range verifier.MaxBatch {
		id, _ := observation(number)
		request.Identifiers = append(request.Identifiers, id)
	}
	response, body := api.VerifyResponse{Results: g.verify(request)}, encode(request)
	meanOfTen := func(once func() float64) func() float64 { // so that each has its share of the collector's work
		return func() (mean float64) {
			for range 10 {
				mean += once() / 10
			}
			return mean
		}
	}
	times := compare(
		meanOfTen(func() float64 { return post(b, g.URL+"/api/v1/verify", body, `"known"`, verifier.MaxBatch) }),
		meanOfTen(milliseconds(func() { json.NewEncoder(io.Discard).Encode(response) })),
	)
	report(b, "of-encoding", times[0], times[1], "ms")
}

func BenchmarkSpeedWithACrowd(b *testing.B) {
	g, calls, round := startPinnedGateway(b, testenv.SQLite(b)), new(atomic.Int32), 0
	for number := range 2 {
		g.admitSlowCenter(number, "Sa.CXO", calls)
	}
	perCenter := compare(func() float64 {
		round++
		calls.Store(0)
		var readers sync.WaitGroup
		for range 1000 {
			readers.Go(func() {
				if answer, err := noRedirects.Get(fmt.Sprint(g.URL, obsLink, round)); err != nil || answer.Body.Close() != nil ||
					answer.StatusCode != http.StatusFound {
					b.Error(answer, err)
				}
			})
		}
		readers.Wait()
		return float64(calls.Load()) / 2
	})
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(slices.Max(perCenter[0]), "most-calls-to-a-center")
}
