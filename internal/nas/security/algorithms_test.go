package security

import (
	"bytes"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"os"
	"strings"
	"testing"

	free5gc "github.com/free5gc/nas/security"
	"pgregory.net/rapid"

	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/test/kit"
)

func TestPublishedSets(t *testing.T) {
	file, err := os.ReadFile("testdata/3gpp.txt")
	kit.Must(t, err)
	ciphers := map[string]func(*lte.Key128, input, []byte){"EEA1": eea1, "EEA2": eea2, "EEA3": eea3}
	macs := map[string]func(*lte.Key128, input, []byte, int) uint32{
		"EIA1": eia1, "EIA3": eia3,
		"EIA2": func(key *lte.Key128, in input, message []byte, _ int) uint32 { return eia2(key, in, message) },
	}
	sets := map[string]int{}
	for line := range strings.Lines(string(file)) {
		if line[0] == '#' || line[0] == '\n' {
			continue
		}
		var (
			name           string
			key, got, want []byte
			in             input
			length         int
		)
		if _, err := fmt.Sscanf(line, "%s %x %x %d %d %d %x %x", &name, &key, &in.count, &in.bearer, &in.direction, &length, &got, &want); err != nil {
			t.Fatal(err)
		}
		sets[name]++
		if cipher := ciphers[name]; cipher != nil {
			cipher((*lte.Key128)(key), in, got)
		} else {
			got = binary.BigEndian.AppendUint32(nil, macs[name]((*lte.Key128)(key), in, got, length))
		}
		if !bytes.Equal(got, want) {
			t.Errorf("%s, line %d of its sets: got %x, want %x", name, sets[name], got, want)
		}
	}
	if len(sets) != len(ciphers)+len(macs) {
		t.Errorf("sets were found only for %v", sets)
	}
}

// The published sets miss most lengths, and with them most block boundaries.
func TestAlgorithmsAgreeWithFree5GC(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		key := lte.Key128(rapid.SliceOfN(rapid.Byte(), 16, 16).Draw(t, "key"))
		in := input{count: Count(rapid.Uint32().Draw(t, "count")), direction: nas.Direction(rapid.IntRange(0, 1).Draw(t, "direction"))}
		size := rapid.IntRange(1, 70).Draw(t, "size")
		message := rapid.SliceOfN(rapid.Byte(), size, size).Draw(t, "message")
		for _, a := range suites {
			c := Context{Algorithms: a, IntegrityKey: key, CipheringKey: key}
			mac, err := free5gc.NASMacCalculate(uint8(a.Integrity), key, uint32(in.count), 0, uint8(in.direction), message)
			if got := c.mac(in, message); err != nil || got != binary.BigEndian.Uint32(mac) {
				t.Errorf("%s: got %08x, want %x (%v)", a.Integrity, got, mac, err)
			}
			got, want := bytes.Clone(message), bytes.Clone(message)
			c.xorKeyStream(in, got)
			err = free5gc.NASEncrypt(uint8(a.Ciphering), key, uint32(in.count), 0, uint8(in.direction), want)
			if err != nil || !bytes.Equal(got, want) {
				t.Errorf("%s: got %x, want %x (%v)", a.Ciphering, got, want, err)
			}
		}
	})
}

func TestHMACAgreesWithTheStandardLibrary(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		key := lte.Key256(rapid.SliceOfN(rapid.Byte(), 32, 32).Draw(t, "key"))
		size := rapid.IntRange(0, 200).Draw(t, "size")
		message := rapid.SliceOfN(rapid.Byte(), size, size).Draw(t, "message")
		want := hmac.New(sha256.New, key[:])
		want.Write(message)
		if got := hmacSHA256(&key, message); !bytes.Equal(got[:], want.Sum(nil)) {
			t.Errorf("got %x, want %x", got, want.Sum(nil))
		}
	})
}

func TestHashMMEIsTheLowBitsUnderAZeroKey(t *testing.T) {
	request := unhex("07417108091010103254760802f07000040201d011")
	want := hmac.New(sha256.New, make([]byte, 32))
	want.Write(request)
	if got := HashMME(request); !bytes.HasSuffix(want.Sum(nil), got[:]) {
		t.Errorf("got %x, want the end of %x", got, want.Sum(nil))
	}
}
