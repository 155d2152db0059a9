package textio_test

import (
	"bytes"
	"errors"
	"io"
	"strings"
	"testing"

	"github.com/datagate/datagate/internal/format/textio"
)

func TestASourceIsWrittenBackByteForByte(t *testing.T) {
	for _, c := range []struct {
		name, data, content string
		wide                bool
	}{
		{"UTF-8 with a mark and CRLF", "\xef\xbb\xbfé\r\n", "é\r\n", false},
		{"UTF-8 with a pasted legacy byte", "éé\xe9", "éé\xe9", false},
		{"Windows-1252", "\x93a\x94", "“a”", false},
		{"a byte that Windows-1252 lacks", "\xe9\x81", "é\u0081", false},
		{"a declared charset", "<meta charset=koi8-r>\xc1", "<meta charset=koi8-r>а", false},
		{"UTF-16", "\xff\xfea\x00\xe9\x00", "aé", true},
		{"one stray control character", "a\x01b", "a\x01b", false},
	} {
		t.Run(c.name, func(t *testing.T) {
			source, err := textio.OpenSource([]byte(c.data))
			if err != nil || source.Content != c.content || source.IsWide() != c.wide {
				t.Fatalf("got %q, wide %v, %v", source.Content, source.IsWide(), err)
			}
			if data, err := source.Encode(source.Content); err != nil || string(data) != c.data {
				t.Errorf("written back as %q, %v", data, err)
			}
		})
	}
	if _, err := textio.OpenSource([]byte("PK\x03\x04\x00\x00")); !errors.Is(err, textio.ErrBinary) {
		t.Errorf("a zip file: %v", err)
	}
}

func TestWidenUndoesNarrow(t *testing.T) {
	for data, want := range map[string]string{"\xfe\xff\x00a\x00\xe9": "\ufeffaé", "caf\xe9": "caf\xe9"} {
		narrow, widen := textio.Narrow(strings.NewReader(data))
		text, err := io.ReadAll(narrow)
		var back bytes.Buffer
		w := widen(&back)
		w.Write(text)
		w.Close()
		if err != nil || string(text) != want || back.String() != data {
			t.Errorf("%q becomes %q and then %q: %v", data, text, back.String(), err)
		}
	}
}

func TestRewindable(t *testing.T) {
	started := strings.NewReader("-rest")
	started.ReadByte()
	for name, r := range map[string]io.Reader{
		"a file": strings.NewReader("rest"), "a pipe": bytes.NewBufferString("rest"), "a file partly read": started,
	} {
		t.Run(name, func(t *testing.T) {
			seeker, release, err := textio.Rewindable(r)
			if err != nil {
				t.Fatal(err)
			}
			defer release()
			for range 2 {
				if got, err := io.ReadAll(seeker); err != nil || string(got) != "rest" {
					t.Errorf("got %q, %v", got, err)
				}
				seeker.Seek(0, io.SeekStart)
			}
		})
	}
}
