// Package mailer tells maintainers and reviewers of the events that concern them.
// It decides who is told, writes the letter, and sends it over SMTP. Package jobs queues and retries the mail.
package mailer

import (
	"context"
	"errors"
	"net/url"
	"strconv"

	"github.com/wneessen/go-mail"
)

// Mailer sends mail through the operator's SMTP server.
type Mailer struct {
	server *url.URL
	from   string
}

// New takes the server as smtp://user:password@host:port, which uses STARTTLS
// (and insists on it if there is a password), or as smtps://.
func New(serverURL, from string) (*Mailer, error) {
	server, err := url.Parse(serverURL)
	if err != nil {
		// The cause is left out, because it would repeat the password.
		return nil, errors.New("smtp_url is not a URL")
	}
	return &Mailer{server: server, from: from}, nil
}

func (m *Mailer) options() []mail.Option {
	options := []mail.Option{mail.WithTLSPolicy(mail.TLSOpportunistic)}
	if password, given := m.server.User.Password(); given {
		options = []mail.Option{
			mail.WithTLSPolicy(mail.TLSMandatory), mail.WithSMTPAuth(mail.SMTPAuthAutoDiscover),
			mail.WithUsername(m.server.User.Username()), mail.WithPassword(password),
		}
	}
	port := mail.DefaultPort
	if m.server.Scheme == "smtps" {
		options = append(options, mail.WithSSL())
		port = mail.DefaultPortSSL
	}
	if given, err := strconv.Atoi(m.server.Port()); err == nil {
		port = given
	}
	return append(options, mail.WithPort(port))
}

// Send delivers a letter to the server.
func (m *Mailer) Send(ctx context.Context, letter Letter) error {
	message := mail.NewMsg()
	message.Subject(letter.Subject)
	message.SetBodyString(mail.TypeTextPlain, letter.Body)
	message.SetGenHeader("Auto-Submitted", "auto-generated")
	if err := message.From(m.from); err != nil {
		return err
	}
	if err := message.To(letter.To...); err != nil {
		return err
	}
	client, err := mail.NewClient(m.server.Hostname(), m.options()...)
	if err != nil {
		return err
	}
	return client.DialAndSendWithContext(ctx, message)
}
