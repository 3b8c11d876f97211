package datagram

import "sync"

// Flusher has output that can wait for the end of a batch.
type Flusher interface{ Flush() }

// Batch holds output back while input is being handled. Any goroutine may use
// it. The zero value is ready, and a nil one holds nothing back.
type Batch struct {
	mu      sync.Mutex
	open    int // calls of Begin that have yet to End
	waiting []Flusher
	spare   [][]Flusher
}

// Begin starts to hold output back. The caller must not block before End.
func (b *Batch) Begin() {
	if b != nil {
		b.mu.Lock()
		b.open++
		b.mu.Unlock()
	}
}

// End flushes all that waits, even if another goroutine's batch goes on: two
// busy ones could overlap for ever.
func (b *Batch) End() {
	if b != nil {
		b.flush(0) // chunks become packets, which are still held back
		b.flush(1)
	}
}

func (b *Batch) flush(ending int) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.open -= ending
	due := b.waiting
	if len(due) == 0 {
		return
	}
	b.waiting = nil
	if last := len(b.spare) - 1; last >= 0 {
		b.waiting, b.spare = b.spare[last], b.spare[:last]
	}
	b.mu.Unlock()
	for _, f := range due {
		f.Flush()
	}
	clear(due)
	b.mu.Lock()
	b.spare = append(b.spare, due[:0])
}

// Defer has f flushed when a batch next ends. If none has begun it returns
// false, and flushing is left to the caller.
func (b *Batch) Defer(f Flusher) bool {
	if b == nil {
		return false
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.open > 0 {
		b.waiting = append(b.waiting, f)
	}
	return b.open > 0
}
