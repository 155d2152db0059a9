package api

import (
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/datagate/datagate/verifier"
)

// fill reaches every field, so that a new one is noticed.
func fill(v reflect.Value, random *rand.Rand) {
	texts := []string{"a", `"\\<&>`, "é\u2028\x00\n\b\x7f", "\xff", strings.Repeat("long", 50)}
	switch kind := v.Kind(); {
	case random.IntN(4) == 0:
	case v.Type() == reflect.TypeFor[time.Time]():
		v.Set(reflect.ValueOf(time.Unix(random.Int64N(2e9), random.Int64N(2)).UTC()))
	case kind == reflect.Struct:
		for i := range v.NumField() {
			fill(v.Field(i), random)
		}
	case kind == reflect.Pointer:
		v.Set(reflect.New(v.Type().Elem()))
		fill(v.Elem(), random)
	case kind == reflect.Slice:
		v.Set(reflect.MakeSlice(v.Type(), random.IntN(3), 3))
		for i := range v.Len() {
			fill(v.Index(i), random)
		}
	case kind == reflect.Bool:
		v.SetBool(true)
	case kind == reflect.Int:
		v.SetInt(2026)
	default:
		v.SetString(texts[random.IntN(len(texts))])
	}
}

func TestResultsInAnyOrderMakeTheStandardEncodersResponse(t *testing.T) {
	random := rand.New(rand.NewPCG(9, 27))
	for _, count := range []int{0, 1, 2000} {
		results := make([]verifier.Result, count)
		for i := range results {
			fill(reflect.ValueOf(&results[i]).Elem(), random)
		}
		got, want := httptest.NewRecorder(), httptest.NewRecorder()
		writer := NewResultWriter(got)
		for _, i := range random.Perm(count) {
			writer.Add(i, results[i])
		}
		writer.Close()
		WriteJSON(want, http.StatusOK, VerifyResponse{Results: results})
		if diff := cmp.Diff(strings.Split(want.Body.String(), ","), strings.Split(got.Body.String(), ",")); diff != "" {
			t.Errorf("%.1000s", diff)
		}
	}
}
