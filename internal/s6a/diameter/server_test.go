package diameter

import (
	"io"
	"syscall"
	"testing"
	"testing/synctest"
	"time"

	"reveille/test/kit"
)

func TestAServerGoesOnAfterAFailedAccept(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		attempts := 0
		s := NewNode(Config{}).Serve(&Listener{Closer: io.NopCloser(nil), Accept: func() (Conn, error) {
			attempts++
			return nil, syscall.EMFILE
		}})
		time.Sleep(2*lastPause + time.Millisecond)
		s.Close()
		kit.Same(t, "attempts, with one more for the close", attempts, 4)
	})
}
