package deposit

import (
	"testing"
	"testing/synctest"
	"time"
)

func TestBackoffDoublesUpToItsLimit(t *testing.T) {
	for attempts, most := range map[int]time.Duration{
		0: time.Second, 1: time.Second, 2: 2 * time.Second, 5: 16 * time.Second, 13: time.Hour, 1000: time.Hour,
	} {
		if got := backoff(attempts, time.Hour); got < most*3/4 || got > most {
			t.Errorf("after %d attempts it is %v, want a little under %v", attempts, got, most)
		}
	}
}

func TestAnOutageRestsTheQueueAndNarrowsIt(t *testing.T) {
	var h health
	if h.width() != 1 {
		t.Error("an untried queue must send one at a time")
	}
	h.worked()
	for range failuresToRest - 1 {
		if rest := h.failed(0); rest != 0 || h.width() != atOnce {
			t.Fatalf("a passing failure gave a rest of %v and a width of %d", rest, h.width())
		}
	}
	if rest := h.failed(0); rest == 0 || h.width() != 1 {
		t.Errorf("an outage gave a rest of %v and a width of %d", rest, h.width())
	}
	if rest := h.failed(time.Hour); rest != time.Hour {
		t.Errorf("DataCite asked for an hour, and got %v", rest)
	}
	h.worked()
	if rest := h.failed(0); rest != 0 {
		t.Errorf("after a recovery the rest is still %v", rest)
	}
}

func TestThePaceGoesByRecentDeposits(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var h health
		for i := range 3 * maxRecent {
			if i == 9 && h.pace() != 0 {
				t.Errorf("nine deposits give a pace of %v", h.pace())
			}
			h.worked()
			time.Sleep(2 * time.Second)
		}
		if h.pace() != 0.5 || len(h.recent) != maxRecent {
			t.Errorf("the pace is %v, from %d deposits", h.pace(), len(h.recent))
		}
		time.Sleep(2 * rateWindow)
		if h.pace() != 0 {
			t.Errorf("an idle queue has a pace of %v", h.pace())
		}
	})
}
