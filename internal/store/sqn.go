package store

import (
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"reveille/internal/aka"
	"reveille/internal/lte"
)

const (
	sqnName    = "sqn"
	recordSize = 24
)

// The payload is the length and the CRC-32C of the records that follow.
var sqnHeader = header{magic: "RVL-SQNS", version: 1, payload: 12}

// SQNFile is the list of reservations. Records are synced before the header
// counts them, so there is no guessing after a crash: what lies past the counted
// length is a torn tail that nobody relied on, and a fault within it is damage.
type SQNFile struct {
	file   *os.File
	length uint64
	crc    uint32
	found  []Reservation
}

// OpenSQNs reads the reservations, or starts an empty list. It takes over those of the
// other state directories, which it only reads.
func (d *Dir) OpenSQNs(others ...string) (*SQNFile, error) {
	path := d.file(sqnName)
	content, untidy, err := readSQNs(path)
	if err != nil {
		return nil, err
	}
	s := &SQNFile{found: compact(untidy)}
	for _, dir := range others {
		_, theirs, err := readSQNs(filepath.Join(dir, sqnName))
		if err != nil {
			return nil, err
		}
		s.found = merge(s.found, theirs)
	}
	records := encodeRecords(s.found)
	s.count(records)
	if tidy := append(s.header(), records...); !slices.Equal(tidy, content) {
		if err := d.Replace(sqnName, tidy); err != nil {
			// A full disk must not keep the daemon down, if the old file is still there.
			if now, _ := os.ReadFile(path); content == nil || !slices.Equal(now, content) {
				return nil, fmt.Errorf("saving the sequence numbers: %w", err)
			}
			s.length, s.crc = 0, 0
			s.count(encodeRecords(untidy))
		}
	}
	if s.file, err = os.OpenFile(path, os.O_WRONLY, fileMode); err != nil {
		return nil, err
	}
	return s, nil
}

// readSQNs finds nothing in a file that is not there.
func readSQNs(path string) (content []byte, list []Reservation, err error) {
	if content, err = os.ReadFile(path); errors.Is(err, fs.ErrNotExist) {
		return nil, nil, nil
	} else if err != nil {
		return nil, nil, err
	}
	if list, err = decodeSQNs(content); err != nil {
		return nil, nil, refusal(path, err, "USIMs will resynchronise, but a sequence number may be used twice")
	}
	return content, list, nil
}

// SetAside claims the disk's room for a reservation by each of so many subscribers,
// and one for Everyone, so that a disk that fills up later refuses none of them.
func (s *SQNFile) SetAside(subscribers int) {
	setAside(s.file, int64(sqnHeader.size())+int64(s.length)+int64(subscribers+1)*recordSize)
}

// Earlier returns the reservations of earlier runs, oldest first.
func (s *SQNFile) Earlier() []Reservation { return s.found }

// Reserve adds to the list, and returns nil once that is durable. It is for one
// goroutine at a time, and may be called again after a failure.
func (s *SQNFile) Reserve(batch []Reservation) error {
	records := encodeRecords(batch)
	if err := writeDurably(s.file, records, int64(sqnHeader.size())+int64(s.length)); err != nil {
		return err
	}
	// Even a failed write of the header may reach the disk, so from here on
	// these records must not be overwritten.
	s.count(records)
	return writeDurably(s.file, s.header(), 0)
}

// Close closes the file. There is nothing to flush.
func (s *SQNFile) Close() error { return s.file.Close() }

func (s *SQNFile) count(records []byte) {
	s.length += uint64(len(records))
	s.crc = crc32.Update(s.crc, castagnoli, records)
}

// header lies within one sector, which a disk writes whole or not at all.
func (s *SQNFile) header() []byte {
	return sqnHeader.seal(binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint64(nil, s.length), s.crc))
}

func encodeRecords(list []Reservation) []byte {
	b := make([]byte, 0, len(list)*recordSize)
	for _, r := range list {
		b = binary.BigEndian.AppendUint64(b, uint64(r.IMSI))
		b = binary.BigEndian.AppendUint64(b, uint64(r.From))
		b = binary.BigEndian.AppendUint64(b, uint64(r.To))
	}
	return b
}

func decodeSQNs(file []byte) ([]Reservation, error) {
	payload, err := sqnHeader.open(file)
	if err != nil {
		return nil, err
	}
	records, length := file[sqnHeader.size():], binary.BigEndian.Uint64(payload)
	if length > uint64(len(records)) || length%recordSize != 0 {
		return nil, fmt.Errorf("%w (its records are cut short)", ErrDamaged)
	}
	if records = records[:length]; crc32.Checksum(records, castagnoli) != binary.BigEndian.Uint32(payload[8:]) {
		return nil, fmt.Errorf("%w (its records fail their checksum)", ErrDamaged)
	}
	list := make([]Reservation, 0, length/recordSize)
	for r := range slices.Chunk(records, recordSize) {
		list = append(list, Reservation{
			IMSI: lte.IMSI(binary.BigEndian.Uint64(r)),
			From: aka.SEQ(binary.BigEndian.Uint64(r[8:])),
			To:   aka.SEQ(binary.BigEndian.Uint64(r[16:])),
		})
	}
	return list, nil
}
