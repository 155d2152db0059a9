package testenv

import (
	"bytes"
	"context"
	"io"
	"mime/quotedprintable"
	"net"
	"net/mail"
	"net/textproto"
	"slices"
	"strings"
	"sync"
	"testing"
)

// Mail is a message as a [MailServer] received it. From and To are those of the envelope.
type Mail struct {
	From   string
	To     []string
	Header mail.Header
	Body   string
}

// MailServer is an SMTP server on loopback that keeps what it is sent. It offers
// neither TLS nor authentication, and refuses recipients at refused.example.
type MailServer struct {
	// Address is its host and port.
	Address string

	mu       sync.Mutex
	received []Mail
}

// StartMailServer starts a mail server that ends with the test.
func StartMailServer(t testing.TB) *MailServer {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	s := &MailServer{Address: listener.Addr().String()}
	var running sync.WaitGroup
	running.Go(func() {
		for {
			conn, err := listener.Accept()
			if err != nil {
				return
			}
			context.AfterFunc(t.Context(), func() { conn.Close() })
			running.Go(func() { s.serve(textproto.NewConn(conn)) })
		}
	})
	t.Cleanup(func() {
		listener.Close()
		running.Wait()
	})
	return s
}

// Received returns the messages so far, oldest first.
func (s *MailServer) Received() []Mail {
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.Clone(s.received)
}

func (s *MailServer) serve(conn *textproto.Conn) {
	defer conn.Close()
	conn.PrintfLine("220 ready")
	var message Mail
	for {
		line, err := conn.ReadLine()
		if err != nil {
			return
		}
		verb, _, _ := strings.Cut(line, " ")
		_, address, _ := strings.Cut(line, "<")
		address, _, _ = strings.Cut(address, ">")
		reply := "250 ok"
		switch verb {
		case "EHLO", "HELO", "NOOP", "RSET":
		case "MAIL":
			message = Mail{From: address}
		case "RCPT":
			if strings.HasSuffix(address, "@refused.example") {
				reply = "550 no such mailbox"
			} else {
				message.To = append(message.To, address)
			}
		case "DATA":
			conn.PrintfLine("354 go on")
			if err := s.receive(conn, message); err != nil {
				reply = "554 " + err.Error()
			}
		case "QUIT":
			conn.PrintfLine("221 bye")
			return
		default:
			reply = "502 not implemented"
		}
		conn.PrintfLine("%s", reply)
	}
}

// receive reads the content that belongs to an envelope, and keeps the whole message.
func (s *MailServer) receive(conn *textproto.Conn, message Mail) error {
	data, err := conn.ReadDotBytes()
	if err != nil {
		return err
	}
	parsed, err := mail.ReadMessage(bytes.NewReader(data))
	if err != nil {
		return err
	}
	content := parsed.Body
	if parsed.Header.Get("Content-Transfer-Encoding") == "quoted-printable" {
		content = quotedprintable.NewReader(content)
	}
	body, err := io.ReadAll(content)
	if err != nil {
		return err
	}
	message.Header = parsed.Header
	message.Body = string(body)
	s.mu.Lock()
	defer s.mu.Unlock()
	s.received = append(s.received, message)
	return nil
}
