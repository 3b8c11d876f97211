package store

import (
	"bufio"
	"encoding/binary"
	"errors"
	"io"
	"slices"
)

var errTorn = errors.New("the frame is cut short or fails its checksum")

// frameReader goes forwards through a file.
type frameReader struct {
	in     *bufio.Reader
	salt   salt
	offset int64
	buffer frame
}

func (f *logFile) readFrom(offset int64) *frameReader {
	rest := io.NewSectionReader(f.file, offset, f.size.Load()-offset)
	return &frameReader{in: bufio.NewReaderSize(rest, 1<<18), salt: f.salt, offset: offset}
}

func (r *frameReader) skipTo(offset int64) error {
	_, err := r.in.Discard(int(offset - r.offset))
	r.offset = offset
	return err
}

// next lends the frame at offset, and moves past it. At the end it gives errTorn.
func (r *frameReader) next() (frame, error) {
	head, err := r.in.Peek(contentAt)
	if err == nil {
		length := int(binary.BigEndian.Uint32(head))
		if length < contentAt || length > maxFrame {
			return nil, errTorn
		}
		r.buffer = slices.Grow(r.buffer[:0], length)[:length]
		_, err = io.ReadFull(r.in, r.buffer)
	}
	switch {
	case errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF):
		return nil, errTorn
	case err != nil:
		return nil, err
	case r.salt.checksum(r.buffer) != binary.BigEndian.Uint32(r.buffer[checksumAt:]):
		return nil, errTorn
	}
	r.offset += int64(len(r.buffer))
	return r.buffer, nil
}
