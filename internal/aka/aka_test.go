package aka

import (
	"encoding/hex"
	"errors"
	"strconv"
	"strings"
	"testing"

	"reveille/internal/lte"
	"reveille/test/kit"
)

var unhex = kit.Unhex[[]byte]

func expectHex(t *testing.T, name string, got []byte, want string) {
	t.Helper()
	if hex.EncodeToString(got) != want {
		t.Errorf("%s = %x, want %s", name, got, want)
	}
}

// milenageSets are the six test sets of TS 35.207, with which TS 35.208 4.3 begins:
//
//	K OP OPc
//	RAND SQN AMF
//	f1 f1* f2 f5 f5*
//	f3 f4
var milenageSets = []string{`
	465b5ce8b199b49faa5f0a2ee238a6bc cdc202d5123e20f62b6d676ac72cb318 cd63cb71954a9f4e48a5994e37a02baf
	23553cbe9637a89d218ae64dae47bf35 ff9bb4d0b607 b9b9
	4a9ffac354dfafb3 01cfaf9ec4e871e9 a54211d5e3ba50bf aa689c648370 451e8beca43b
	b40ba9a3c58b2a05bbf0d987b21bf8cb f769bcd751044604127672711c6d3441`, `
	0396eb317b6d1c36f19c1c84cd6ffd16 ff53bade17df5d4e793073ce9d7579fa 53c15671c60a4b731c55b4a441c0bde2
	c00d603103dcee52c4478119494202e8 fd8eef40df7d af17
	5df5b31807e258b0 a8c016e51ef4a343 d3a628ed988620f0 c47783995f72 30f1197061c1
	58c433ff7a7082acd424220f2b67c556 21a8c1f929702adb3e738488b9f5c5da`, `
	fec86ba6eb707ed08905757b1bb44b8f dbc59adcb6f9a0ef735477b7fadf8374 1006020f0a478bf6b699f15c062e42b3
	9f7c8d021accf4db213ccff0c7f71a6a 9d0277595ffc 725c
	9cabc3e99baf7281 95814ba2b3044324 8011c48c0c214ed2 33484dc2136b deacdd848cc6
	5dbdbb2954e8f3cde665b046179a5098 59a92d3b476a0443487055cf88b2307b`, `
	9e5944aea94b81165c82fbf9f32db751 223014c5806694c007ca1eeef57f004f a64a507ae1a2a98bb88eb4210135dc87
	ce83dbc54ac0274a157c17f80d017bd6 0b604a81eca8 9e09
	74a58220cba84c49 ac2cc74a96871837 f365cd683cd92e96 f0b9c08ad02e 6085a86c6f63
	e203edb3971574f5a94b0d61b816345d 0c4524adeac041c4dd830d20854fc46b`, `
	4ab1deb05ca6ceb051fc98e77d026a84 2d16c5cd1fdf6b22383584e3bef2a8d8 dcf07cbd51855290b92a07a9891e523e
	74b0cd6031a1c8339b2b6ce2b8c4a186 e880a1b580b6 9f07
	49e785dd12626ef2 9e85790336bb3fa2 5860fc1bce351e7e 31e11a609118 fe2555e54aa9
	7657766b373d1c2138f307e3de9242f9 1c42e960d89b8fa99f2744e0708ccb53`, `
	6c38a116ac280c454f59332ee35c8c4f 1ba00a1a7c6700ac8c3ff3e96ad08725 3803ef5363b947c6aaa225e58fae3934
	ee6466bc96202c5a557abbeff8babf63 414b98222181 4464
	078adfb488241a57 80246b8d0186bcf1 16c8233f05a0ac28 45b0f69ab06c 1f53cd2b1113
	3f8c7587fe8e4b233af676aede30ba3b a7466cc1e6b2a1337d49d3b66e95d7b4`,
}

func TestMilenagePassesThePublishedSets(t *testing.T) {
	for i, set := range milenageSets {
		t.Run(strconv.Itoa(i+1), func(t *testing.T) {
			v := strings.Fields(set)
			k, amf := lte.Key128(unhex(v[0])), unhex(v[5])
			opc := OPc(k, lte.Key128(unhex(v[1])))
			m := newMilenage(k, opc, lte.RAND(unhex(v[3])))
			macA, macS := m.f1(sqnFrom(unhex(v[4])), AMF(amf[0])<<8|AMF(amf[1]))
			result, ak := m.f2345()

			expectHex(t, "OPc", opc[:], v[2])
			expectHex(t, "f1", macA[:], v[6])
			expectHex(t, "f1*", macS[:], v[7])
			expectHex(t, "f2", result.RES[:], v[8])
			expectHex(t, "f3", result.CK[:], v[11])
			expectHex(t, "f4", result.IK[:], v[12])
			if ak.String() != v[9] || m.f5star().String() != v[10] {
				t.Errorf("f5 = %s and f5* = %s, want %s and %s", ak, m.f5star(), v[9], v[10])
			}
		})
	}
}

// testSIM returns srsUE's public test SIM, and a RAND that srsEPC once gave it.
func testSIM(t *testing.T, a Algorithm) (Credentials, lte.RAND) {
	t.Helper()
	return Credentials{
		Algorithm: a,
		K:         lte.Key128(unhex("00112233445566778899aabbccddeeff")),
		OPc:       lte.Key128(unhex("63bfa50ee6523365ff14c1f45f88737d")),
	}, lte.RAND(unhex("b4d1c9a893899be5e83f81c26f9e06fe"))
}

// The values are those of libosmocore 1.7.0's osmo-auc-gen. Milenage's AUTN and
// RES were also captured between srsEPC and srsUE.
func TestChallengeAgreesWithOtherImplementations(t *testing.T) {
	for _, c := range []struct {
		algorithm         Algorithm
		sqn               SQN
		amf               AMF
		autn, res, ck, ik string
	}{
		{Milenage, 0x1234, 0x8000, "4ee2b29342b180007d446f374a234dab", "730622511e73aa91",
			"bfb3c5617f9efcfd4ea928f3d679e7a2", "2f042571b0032f3babb8ad91d21d1d7b"},
		{XOR, 0x1214, 0x9001, "9bd7dcfd80749001b4c0eb9bc5c86d93", "b4c0eb9bd7dcfd92",
			"c0eb9bd7dcfd9260a62b79a343e801b4", "eb9bd7dcfd9260a62b79a343e801b4c0"},
	} {
		t.Run(c.algorithm.String(), func(t *testing.T) {
			sim, rand := testSIM(t, c.algorithm)
			autn, result := sim.Challenge(rand, c.sqn, c.amf)
			expectHex(t, "AUTN", autn[:], c.autn)
			expectHex(t, "RES", result.RES[:], c.res)
			expectHex(t, "CK", result.CK[:], c.ck)
			expectHex(t, "IK", result.IK[:], c.ik)

			if got, err := NewUSIM(sim, 0).Authenticate(rand, autn); err != nil || got != result {
				t.Errorf("the USIM derives something else (%v)", err)
			}
		})
	}
}

// osmo-auc-gen -A reads SQN 0x12345 from these.
func TestResynchronisation(t *testing.T) {
	for algorithm, want := range map[Algorithm]string{Milenage: "3ddbee71360ecd26d5c2ec3c2c58", XOR: "9bd7dcfcb125b4c0eb9af499fd92"} {
		sim, rand := testSIM(t, algorithm)
		autn, _ := sim.Challenge(rand, 0x20, Separation)
		_, err := NewUSIM(sim, 0x12345).Authenticate(rand, autn)
		failure, ok := errors.AsType[*SyncFailure](err)
		if !ok {
			t.Fatalf("%s: a stale challenge gives %v", algorithm, err)
		}
		expectHex(t, "AUTS", failure.AUTS[:], want)
		if sqn, authentic := sim.OpenAUTS(rand, failure.AUTS); sqn != 0x12345 || !authentic {
			t.Errorf("%s: OpenAUTS = %s, %t", algorithm, sqn, authentic)
		}
		for bit := range 8 * len(failure.AUTS) {
			forged := failure.AUTS
			forged[bit/8] ^= 1 << (bit % 8)
			if _, authentic := sim.OpenAUTS(rand, forged); authentic {
				t.Errorf("%s: AUTS passes with bit %d changed", algorithm, bit)
			}
		}
	}
}

func TestUSIMJudgesFreshness(t *testing.T) {
	sim, rand := testSIM(t, Milenage)
	card := NewUSIM(sim, 0)
	for _, step := range []struct {
		why   string
		sqn   SQN
		fresh bool
	}{
		{"the first", SQN(1).WithSEQ(10), true},
		{"a replay", SQN(1).WithSEQ(10), false},
		{"older, in the same slot", SQN(1).WithSEQ(9), false},
		{"older, in another slot", SQN(2).WithSEQ(9), true},
		{"too far ahead", SQN(1).WithSEQ(10 + maxJump + 1), false},
		{"as far as allowed", SQN(1).WithSEQ(10 + maxJump), true},
	} {
		autn, _ := sim.Challenge(rand, step.sqn, Separation)
		if _, err := card.Authenticate(rand, autn); (err == nil) != step.fresh {
			t.Errorf("%s: %v", step.why, err)
		}
	}
}

func TestUSIMRefusesAFalseNetwork(t *testing.T) {
	sim, rand := testSIM(t, Milenage)
	card := NewUSIM(sim, 0)
	forUMTS, _ := sim.Challenge(rand, 0x20, 0)
	if _, err := card.Authenticate(rand, forUMTS); !errors.Is(err, ErrNotEPS) {
		t.Errorf("without the separation bit: %v", err)
	}
	autn, _ := sim.Challenge(rand, 0x20, Separation)
	forged := autn
	forged[15] ^= 1
	if _, err := card.Authenticate(rand, forged); !errors.Is(err, ErrMAC) {
		t.Errorf("with a wrong MAC: %v", err)
	}
	if _, err := card.Authenticate(rand, autn); err != nil {
		t.Errorf("the refusals have changed the card: %v", err)
	}
}
