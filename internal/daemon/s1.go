package daemon

import (
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"go.uber.org/zap"

	"reveille/internal/congestion"
	"reveille/internal/sctp"
)

// spareAssociations is the room above limits.enbs for eNodeBs that are setting
// up, restarting or being refused.
const spareAssociations = 1024

func (d *Daemon) startS1() error {
	drops := prometheus.NewCounterVec(prometheus.CounterOpts{Name: "mme_sctp_dropped_total", Help: "SCTP packets and associations that were dropped."}, []string{"reason"})
	d.metrics.MustRegister(drops)
	for _, reason := range sctp.Reasons() {
		drops.WithLabelValues(string(reason))
	}
	dropped := func(reason sctp.Reason) { drops.WithLabelValues(string(reason)).Inc() }

	c := &d.config.S1AP
	listener, err := sctp.Listen(c.Transport, c.Listen, sctp.Options{ExtraAddrs: c.ExtraAddresses, Batch: &d.batch, OnWait: d.waits.Note, OnDrop: dropped})
	if err != nil {
		return fmt.Errorf("s1ap.listen: %w", err)
	}
	d.s1Addr = listener.Addr()
	d.log.Info("listening for eNodeBs", zap.Stringer("address", d.s1Addr), zap.String("transport", string(listener.Transport())),
		zap.Stringers("plmns", d.config.MME.PLMNs()), zap.Any("tacs", d.config.MME.TACs))

	var readers sync.WaitGroup
	var open atomic.Int64
	readers.Go(func() {
		for {
			conn, err := listener.Accept()
			if err != nil {
				return
			}
			if open.Load() >= int64(d.config.Limits.ENBs+spareAssociations) {
				dropped(sctp.AcceptFailed)
				_ = conn.Close()
				continue
			}
			open.Add(1)
			readers.Go(func() {
				defer open.Add(-1)
				d.read(conn)
			})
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
