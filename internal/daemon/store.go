package daemon

import (
	"fmt"
	"time"

	"go.uber.org/zap"

	"reveille/internal/store"
)

func (d *Daemon) openStore() (err error) {
	if d.dir, err = store.Open(d.config.Store.Dir); err != nil {
		return fmt.Errorf("store.dir: %w", err)
	}
	d.onClose(func() { _ = d.dir.Close() }) // only the lock is left by then
	if d.config.Pooled() {
		return d.setLogAside()
	}
	d.contexts, err = d.dir.OpenContexts(store.LogOptions{Limit: int64(d.config.Limits.StoreSize), Log: d.log})
	if err == nil {
		d.onClose(d.closeContexts)
	}
	return err
}

// setLogAside is for an MME that has run by itself before. Its UEs will now use their
// keys where the log cannot see.
func (d *Daemon) setLogAside() error {
	found, err := d.dir.DistrustContexts()
	if found {
		d.log.Warn("a pool does not use the context log; delete it, or its UEs will return if this MME leaves the pool",
			zap.String("dir", d.config.Store.Dir))
	}
	return err
}

// restartCounter changes only if the contexts are gone, since that has a peer drop
// every session (TS 23.007 18). The few that a power cut may take are not worth it.
func (d *Daemon) restartCounter(node store.Node) (uint8, error) {
	if d.contexts != nil && !d.contexts.Found().Log {
		return d.dir.CountRestart(node)
	}
	return d.dir.Restarts(node)
}

// closeContexts comes after every socket is closed. Once their readers have ended
// too, no COUNT can change.
func (d *Daemon) closeContexts() {
	d.running.Wait()
	began := time.Now()
	if err := d.contexts.Close(); err != nil {
		d.log.Error("the contexts could not all be saved; the next start will be as after a crash", zap.Error(err))
		return
	}
	d.log.Debug("the context log is closed", zap.Duration("took", time.Since(began)))
}
