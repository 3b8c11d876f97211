package aka

import (
	"reveille/internal/aes128"
	"reveille/internal/lte"
)

// OPc derives what a USIM stores from its operator's OP (TS 35.206 4.1).
func OPc(k, op lte.Key128) lte.Key128 {
	var e kernel
	e.Expand(&k)
	return lte.Key128(e.encrypt(block(op)).xor(block(op)))
}

// milenage follows TS 35.206 4.1, with its names and its standard constants.
type milenage struct {
	kernel
	opc, temp block
}

func newMilenage(k, opc lte.Key128, rand lte.RAND) *milenage {
	m := &milenage{opc: block(opc)}
	m.Expand(&k)
	m.temp = m.encrypt(block(rand).xor(m.opc))
	return m
}

func (m *milenage) f1(sqn SQN, amf AMF) (macA, macS mac) {
	out1 := m.encrypt(m.temp.xor(twice(sqn, amf).xor(m.opc).rotate(64))).xor(m.opc)
	return mac(out1[:8]), mac(out1[8:])
}

func (m *milenage) f2345() (Result, SQN) {
	out2, out3, out4 := m.out(0, 1), m.out(32, 2), m.out(64, 4)
	return Result{RES: [8]byte(out2[8:]), CK: lte.Key128(out3), IK: lte.Key128(out4)}, sqnFrom(out2[:])
}

func (m *milenage) f5star() SQN {
	out5 := m.out(96, 8)
	return sqnFrom(out5[:])
}

// out is the form that OUT2 to OUT5 share, for a rotation r and a constant c.
func (m *milenage) out(r int, c byte) block {
	return m.encrypt(m.temp.xor(m.opc).rotate(r).xor(block{15: c})).xor(m.opc)
}

// kernel is AES under K.
type kernel struct{ aes128.Key }

func (k *kernel) encrypt(b block) block {
	k.Encrypt((*aes128.Block)(&b))
	return b
}
