package sctp

import (
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/binary"
	"hash"
	"math"
	"time"

	"reveille/internal/sctp/engine"
	"reveille/internal/sctp/packet"
)

const (
	// cookieLife is how long a handshake may take: enough for three lost packets.
	cookieLife = 10 * time.Second
	macSize    = 16
)

var be = binary.BigEndian

// newInit returns our side of a handshake.
func newInit() packet.Init {
	var random [8]byte
	rand.Read(random[:])
	return initOf(max(1, packet.Tag(be.Uint32(random[:]))), packet.TSN(be.Uint32(random[4:])))
}

func initOf(tag packet.Tag, first packet.TSN) packet.Init {
	// Inbound streams cost nothing, as all are delivered in one order.
	return packet.Init{Tag: tag, TSN: first, Window: engine.Window, Outbound: maxStreams, Inbound: math.MaxUint16}
}

// cookies hands a half-open association to its peer for safe keeping (RFC 9260
// 5.1.3). A cookie is a MAC, the time, our tag and first TSN, and the peer's INIT.
type cookies struct {
	mac  hash.Hash
	last engine.Time
}

func newCookies() *cookies {
	key := make([]byte, sha256.Size)
	rand.Read(key)
	return &cookies{mac: hmac.New(sha256.New, key)}
}

// issue never gives the same time twice. A cookie can then replace only an
// association that is older than itself, which is what the tie-tags of 5.2.2 are for.
func (c *cookies) issue(f flow, ours, theirs packet.Init, now engine.Time) []byte {
	c.last = max(now, c.last+1)
	body := be.AppendUint64(nil, uint64(c.last))
	body = be.AppendUint32(body, uint32(ours.Tag))
	body = be.AppendUint32(body, uint32(ours.TSN))
	body = append(body, theirs.Chunks()...)
	return append(c.sign(f, body), body...)
}

// open reports whether we issued cookie, and on this flow.
func (c *cookies) open(f flow, cookie []byte) (agreement, bool) {
	if len(cookie) < macSize || !hmac.Equal(cookie[:macSize], c.sign(f, cookie[macSize:])) {
		return agreement{}, false
	}
	body := cookie[macSize:]
	theirs, _ := packet.Chunks(body[16:]).First().Init()
	ours := initOf(packet.Tag(be.Uint32(body[8:])), packet.TSN(be.Uint32(body[12:])))
	return agreement{f, ours, theirs, engine.Time(be.Uint64(body))}, true
}

func (c *cookies) sign(f flow, body []byte) []byte {
	local, remote := f.local.As16(), f.remote.Addr().As16()
	ports := be.AppendUint16(be.AppendUint16(be.AppendUint16(nil, f.localPort), f.remotePort), f.remote.Port())
	c.mac.Reset()
	for _, part := range [...][]byte{local[:], remote[:], ports, body} {
		c.mac.Write(part)
	}
	return c.mac.Sum(nil)[:macSize]
}
