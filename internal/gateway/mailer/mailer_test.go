package mailer

import (
	"slices"
	"strings"
	"testing"

	"github.com/wneessen/go-mail"

	"github.com/datagate/datagate/internal/testing/testenv"
)

const sender = "gateway@gateway.example"

func newMailer(t *testing.T, serverURL, from string) *Mailer {
	t.Helper()
	m, err := New(serverURL, from)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func TestNewKeepsThePasswordOutOfItsError(t *testing.T) {
	_, err := New("smtp://user:secret@127.0.0.1:port", sender)
	if err == nil || err.Error() != "smtp_url is not a URL" {
		t.Errorf("got %v", err)
	}
}

// The client is only configured here, and never connects.
func TestTheURLChoosesPortAndEncryption(t *testing.T) {
	for _, c := range []struct {
		url, address string
		policy       mail.TLSPolicy
	}{
		{"smtp://mail.example", "mail.example:25", mail.TLSOpportunistic},
		{"smtp://user@mail.example:587", "mail.example:587", mail.TLSOpportunistic},
		{"smtp://user:secret@mail.example:587", "mail.example:587", mail.TLSMandatory},
		{"smtps://user:secret@mail.example", "mail.example:465", mail.TLSMandatory},
		{"smtps://user:secret@mail.example:2465", "mail.example:2465", mail.TLSMandatory},
	} {
		t.Run(c.url, func(t *testing.T) {
			m := newMailer(t, c.url, sender)
			client, err := mail.NewClient(m.server.Hostname(), m.options()...)
			if err != nil {
				t.Fatal(err)
			}
			if client.ServerAddr() != c.address || client.TLSPolicy() != c.policy.String() {
				t.Errorf("got %s with %s, want %s with %s", client.ServerAddr(), client.TLSPolicy(), c.address, c.policy)
			}
		})
	}
}

func TestSendDeliversTheLetter(t *testing.T) {
	server := testenv.StartMailServer(t)
	letter := Letter{
		To:      []string{"one@archive.example", "two@archive.example"},
		Subject: "[datagate] CDA is down",
		Body:    "Zürich is down.\n.\n" + strings.Repeat("long ", 40) + "line\n",
	}
	if err := newMailer(t, "smtp://"+server.Address, sender).Send(t.Context(), letter); err != nil {
		t.Fatal(err)
	}
	received := server.Received()
	if len(received) != 1 {
		t.Fatalf("received %d mails, want 1", len(received))
	}
	got := received[0]
	if got.From != sender || !slices.Equal(got.To, letter.To) || got.Body != letter.Body {
		t.Errorf("received %+v", got)
	}
	for name, want := range map[string]string{"Subject": letter.Subject, "Auto-Submitted": "auto-generated"} {
		if value := got.Header.Get(name); value != want {
			t.Errorf("%s is %q, want %q", name, value, want)
		}
	}
}

func TestSendFails(t *testing.T) {
	const ops = "ops@archive.example"
	for _, c := range []struct{ name, urlStart, from, to, want string }{
		{"a bad sender", "smtp://", "nobody", ops, `"nobody"`},
		{"a bad recipient", "smtp://", sender, "no one", `"no one"`},
		{"a refused recipient", "smtp://", sender, "ops@refused.example", "no such mailbox"},
		{"a password without STARTTLS", "smtp://user:secret@", sender, ops, "does not support STARTTLS"},
		{"smtps without TLS", "smtps://", sender, ops, "TLS handshake"},
	} {
		t.Run(c.name, func(t *testing.T) {
			server := testenv.StartMailServer(t)
			err := newMailer(t, c.urlStart+server.Address, c.from).Send(t.Context(), Letter{To: []string{c.to}})
			if err == nil || !strings.Contains(err.Error(), c.want) {
				t.Errorf("got %v, want an error with %q", err, c.want)
			}
			if received := server.Received(); len(received) != 0 {
				t.Errorf("received %+v", received)
			}
		})
	}
}
