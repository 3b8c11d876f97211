package clock

import "time"

// Due returns when t expires, and zero if it is not running.
func (w *Wheel[T]) Due(t Timer) time.Time {
	w.mu.Lock()
	defer w.mu.Unlock()
	if e := &w.entries[t.index]; t.Running() && e.generation == t.generation {
		return w.epoch.Add(time.Duration(e.due) * Resolution)
	}
	return time.Time{}
}
