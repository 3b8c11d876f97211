package engine

import "encoding/binary"

var native = binary.NativeEndian

// Message is one whole user message.
type Message struct {
	Stream uint16
	PPID   uint32
	Data   []byte
}

// Messages is a run of messages in one array, each behind its stream, PPID and size.
type Messages []byte

const messageOverhead = 2 + 4 + 4

func (ms Messages) add(m Message) Messages {
	ms = native.AppendUint16(grow(ms, messageOverhead+len(m.Data)), m.Stream)
	ms = native.AppendUint32(ms, m.PPID)
	ms = native.AppendUint32(ms, uint32(len(m.Data)))
	return append(ms, m.Data...)
}

// Cut returns the first message of a run that is not empty, and the rest.
func (ms Messages) Cut() (Message, Messages) {
	end := messageOverhead + int(native.Uint32(ms[6:]))
	return Message{native.Uint16(ms), native.Uint32(ms[2:]), ms[messageOverhead:end:end]}, ms[end:]
}

// Arrived is the size of what Take would return.
func (e *Engine) Arrived() int { return len(e.in.arrived) }

// Take returns the messages that have arrived. They are valid, and count
// against the peer's window, until Release.
func (e *Engine) Take() Messages {
	e.in.taken, e.in.arrived = e.in.arrived, e.in.taken
	return e.in.taken
}

// Release must follow each Take before the next.
func (e *Engine) Release() {
	e.in.taken = reuse(e.in.taken)
	e.in.noteRoom()
}

// Discard drops the messages that Take would return.
func (e *Engine) Discard() {
	e.in.arrived = nil
	e.in.noteRoom()
}
