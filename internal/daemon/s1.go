package daemon

import (
	"fmt"
	"sync"
	"time"

	"go.uber.org/zap"

	"reveille/internal/congestion"
	"reveille/internal/sctp"
)

func (d *Daemon) startS1() error {
	c := &d.config.S1AP
	listener, err := sctp.Listen(c.Transport, c.Listen, d.s1Options())
	if err != nil {
		return fmt.Errorf("s1ap.listen: %w", err)
	}
	d.s1Addr = listener.Addr()
	d.log.Info("listening for eNodeBs", zap.Stringer("address", d.s1Addr), zap.String("transport", string(listener.Transport())),
		zap.Stringers("plmns", d.config.MME.PLMNs()), zap.Any("tacs", d.config.MME.TACs))

	var readers sync.WaitGroup
	readers.Go(func() {
		for {
			conn, err := listener.Accept()
			if err != nil {
				return
			}
			readers.Go(func() { d.read(conn) })
		}
	})
	d.onClose(func() {
		_ = listener.Close() // it ends every association
		readers.Wait()
	})
	return nil
}

// read runs each of an eNodeB's messages to completion, in order.
func (d *Daemon) read(conn sctp.Conn) {
	defer conn.Close()
	association := d.mme.Connect(conn)
	err := conn.Serve(association.Receive)
	if d.closing.Load() {
		err = errShuttingDown
	}
	association.Closed(err)
}

// waiting is the gauge of how long messages wait: for a processor, or in their eNodeB's queue.
func (d *Daemon) waiting() func() time.Duration {
	scheduler := congestion.SchedulerDelay()
	return func() time.Duration { return max(scheduler(), d.waits.Mean()) }
}
