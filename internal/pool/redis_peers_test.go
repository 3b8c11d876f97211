//go:build peers && linux

package pool

import (
	"context"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/redis/go-redis/v9"

	"reveille/internal/ctx"
	"reveille/internal/lte"
	"reveille/test/testbed"
)

// These tests hold the scripts to their rules on a real Redis, one step at a time.

func startRedis(tb testing.TB) (url string) {
	tb.Helper()
	socket := filepath.Join(tb.TempDir(), "s")
	server := exec.Command("redis-server", "--port", "0", "--unixsocket", socket, "--save", "", "--dir", tb.TempDir())
	testbed.Start(tb, server).Await(tb, "eady to accept connections")
	return "unix://" + socket
}

func joined(tb testing.TB, url string, code lte.MMECode) *rig {
	tb.Helper()
	r := newRig(tb, url, code)
	same(tb, "joining", r.renew(), nil)
	return r
}

// pair is two members, of which a has UE 0.
func pair(t *testing.T) (a, b *rig) {
	t.Helper()
	url := startRedis(t)
	a, b = joined(t, url, 1), joined(t, url, 2)
	a.authenticate(0)
	a.attend()
	return a, b
}

// authenticate makes a UE the member's, under a GUTI of its own.
func (r *rig) authenticate(n int) *heldUE {
	now, imsi := r.clock.Now(), imsis(n)[0]
	u := &heldUE{claim: ctx.Claim{IMSI: imsi, Epoch: now, Heard: now}}
	u.stored.UE = ctx.UE{IMSI: imsi, KeysSince: ctx.At(now), GUTI: lte.GUTI{GUMMEI: r.config.GUMMEI, MTMSI: lte.MTMSI(n + 1)}}
	r.ues[imsi] = u
	r.Put(&u.stored)
	return u
}

func (r *rig) do(t *testing.T, command ...any) {
	t.Helper()
	same(t, "Redis", r.redis.Do(t.Context(), command...).Err(), nil)
}

func (r *rig) finds(name string) (found bool) {
	r.answer([]search{{name, func(s *ctx.Stored, _ error) { found = s != nil && s.Stale }}}, &r.writer.decoder)
	return found
}

// outlive lets a's lease lapse, and has b adopt what it can.
func (r *rig) outlive(t *testing.T, a *rig) {
	t.Helper()
	a.do(t, "HSET", a.own("member"), "expires", 0)
	a.clock.Advance(2 * lease)
	for range 4 {
		r.clock.Advance(lease / 2)
		r.keepLease()
	}
	r.inherit()
	r.attend()
}

func settle(members ...*rig) {
	for range 3 {
		for _, r := range members {
			r.keepLease()
			r.attend()
		}
	}
}

func expectHolder(t *testing.T, holder, other *rig) {
	t.Helper()
	sameList(t, "the holder's", holder.IMSIs(), imsis(0))
	sameList(t, "the other's", other.IMSIs(), nil)
	same(t, "Redis's count of the holder's", other.standing.view().others[0].UEs, 1)
	same(t, "Redis's count of the other's", holder.standing.view().others[0].UEs, 0)
}

func TestASearchTakesNothingAndADetachLeavesNothing(t *testing.T) {
	a, b := pair(t)
	sameList(t, "found", []bool{b.finds("1-00000001"), b.finds(firstIMSI.String()), b.finds("2-00000001")}, []bool{true, true, false})
	b.drop(firstIMSI) // not its own
	settle(a, b)
	expectHolder(t, a, b)
	a.drop(firstIMSI)
	a.attend()
	same(t, "keys but for the format and the members", a.redis.DBSize(t.Context()).Val()-4, 0)
}

func TestTheLaterAuthenticationHasTheUE(t *testing.T) {
	a, b := pair(t)
	b.clock.Advance(time.Second)
	b.authenticate(0)
	a.ues[firstIMSI].busy = true
	settle(a, b)
	same(t, "kept while the SGW owes an answer", len(a.ues), 1)
	a.ues[firstIMSI].busy = false
	settle(a, b)
	expectHolder(t, b, a)
	sameList(t, "found by each name", []bool{a.finds("1-00000001"), a.finds("2-00000001")}, []bool{false, true})
}

func TestAReturningMember(t *testing.T) {
	for name, c := range map[string]struct {
		meanwhile       func(a, b *rig)
		wins, reclaimed bool
	}{
		"that was idle loses":            {func(_, _ *rig) {}, false, false},
		"that served the UE keeps it":    {func(a, _ *rig) { a.ues[firstIMSI].claim.Heard = a.clock.Now() }, true, true},
		"that may have meddled is fixed": {func(a, b *rig) { a.ues[firstIMSI].claim.Serving = true; b.authenticate(0) }, false, true},
	} {
		t.Run(name, func(t *testing.T) {
			a, b := pair(t)
			b.outlive(t, a)
			sameList(t, "adopted", b.IMSIs(), imsis(0))
			c.meanwhile(a, b)
			settle(b, a)
			if c.wins {
				a, b = b, a
			}
			expectHolder(t, b, a)
			same(t, "the holder has told the SGW again", len(b.reclaimed) > 0, c.reclaimed)
			same(t, "in doubt", a.doubtful() || b.doubtful(), false)
		})
	}
}

func TestAReturningMemberThatIsBusyStillLoses(t *testing.T) {
	a, b := pair(t)
	b.outlive(t, a)
	a.ues[firstIMSI].busy = true
	settle(b, a)
	a.ues[firstIMSI].busy = false
	settle(b, a)
	expectHolder(t, b, a)
}

func TestADetachedUEDoesNotReturnWithItsOldMember(t *testing.T) {
	a, b := pair(t)
	b.outlive(t, a)
	b.drop(firstIMSI)
	settle(b, a)
	same(t, "it is held or stored", len(a.ues) > 0 || a.finds(firstIMSI.String()), false)
}

func TestAUEThatDetachesAtAnotherMemberLeavesItsOwn(t *testing.T) {
	for name, between := range map[string]func(*rig){"before the claim is written": func(*rig) {}, "after": (*rig).attend} {
		t.Run(name, func(t *testing.T) {
			a, b := pair(t)
			b.clock.Advance(time.Second)
			u := b.authenticate(0)
			between(b)
			u.left = true
			b.Delete(ctx.StoreKey(firstIMSI))
			settle(b, a)
			same(t, "it is held or stored", len(a.ues) > 0 || a.finds("1-00000001") || a.finds(firstIMSI.String()), false)
			same(t, "what is left expires", a.redis.TTL(t.Context(), a.prefix+"ue:"+firstIMSI.String()).Val() > 0, true)

			b.authenticate(0)
			settle(b, a)
			expectHolder(t, b, a)
		})
	}
}

func TestAdoptionKeepsToRateAndRoom(t *testing.T) {
	a, b := pair(t)
	for n := range 1000 {
		a.authenticate(n)
	}
	settle(a) // far more than its backlog holds
	b.room, b.config.Rate = 700, 3000
	for _, want := range []int{300, 600, 700, 700} {
		b.outlive(t, a)
		same(t, "adopted", len(b.ues), want)
	}
}

func TestRedisIsFilledAgainAfterItHasLostWrites(t *testing.T) {
	a, b := pair(t)
	a.do(t, "FLUSHALL")
	settle(a, b)
	same(t, "found after an empty start", b.finds("1-00000001"), true)

	a.do(t, "DEL", a.prefix+"ue:"+firstIMSI.String())
	a.do(t, "HINCRBY", a.own("member"), "writes", -1)
	a.authenticate(1) // a write comes before the next renewal
	a.attend()
	settle(a)
	same(t, "found after a start from a snapshot", b.finds("1-00000001"), true)
}

// timeout makes a member give up on its next script, which Redis has yet to get.
type timeout struct{ command []any }

func (r *rig) timeOutWrite() (deliver func() error) {
	h := new(timeout)
	r.redis.AddHook(h)
	r.attend()
	return func() error { return r.redis.Do(context.Background(), h.command...).Err() }
}

func (h *timeout) ProcessHook(next redis.ProcessHook) redis.ProcessHook {
	return func(c context.Context, cmd redis.Cmder) error {
		if h.command != nil || cmd.Name() != "evalsha" {
			return next(c, cmd)
		}
		for _, arg := range cmd.Args() {
			if octets, lent := arg.([]byte); lent {
				arg = string(octets)
			}
			h.command = append(h.command, arg)
		}
		return os.ErrDeadlineExceeded
	}
}

func (*timeout) DialHook(next redis.DialHook) redis.DialHook { return next }
func (*timeout) ProcessPipelineHook(next redis.ProcessPipelineHook) redis.ProcessPipelineHook {
	return next
}

func TestAWriteThatComesLateUndoesNothing(t *testing.T) {
	a, b := pair(t)
	u := a.authenticate(0)
	deliver := a.timeOutWrite()
	u.stored.GUTI.MTMSI = 7
	settle(a)
	same(t, "it is refused", deliver() != nil, true)
	same(t, "found by its new name", b.finds("1-00000007"), true)
}

func TestALostVerdictIsGivenAgain(t *testing.T) {
	a, b := pair(t)
	b.Adopt(&a.ues[firstIMSI].stored)                     // and so moves its tunnel
	b.do(t, "SADD", b.own("notices"), firstIMSI.String()) // a has taken it back meanwhile
	b.Put(&a.ues[firstIMSI].stored)
	b.attend()
	same(t, "judging", a.timeOutWrite()(), nil)
	settle(a, b)
	expectHolder(t, a, b)
	sameList(t, "the tunnels taken back", a.reclaimed, imsis(0))
}

func TestARestartedMemberLoadsItsUEsAndExpelsItsOldSelf(t *testing.T) {
	a, _ := pair(t)
	joined(t, a.config.URL, 1).authenticate(1) // this one dies before it has loaded or written
	next := joined(t, a.config.URL, 1)
	next.authenticate(2)
	next.flush() // and this one with UEs of both kinds
	last := joined(t, a.config.URL, 1)
	a.drop(firstIMSI)
	settle(a, last)
	sameList(t, "loaded", last.IMSIs(), imsis(0, 2))
	same(t, "expelled", errors.Is(a.expelled, ErrCodeTaken), true)
}

func TestJoiningIsRefused(t *testing.T) {
	a, _ := pair(t)
	twin := newRig(t, a.config.URL, 1)
	twin.config.S11 = s11Of(9)
	if err := twin.renew(); !errors.Is(err, ErrCodeTaken) || !strings.Contains(err.Error(), a.config.S11.String()) {
		t.Errorf("with a live member's code: %v", err)
	}
	a.do(t, "SET", a.prefix+"format", format+1)
	if err := newRig(t, a.config.URL, 3).renew(); !errors.Is(err, ErrFormat) {
		t.Errorf("with another format: %v", err)
	}
	same(t, "the UE is still there", a.finds("1-00000001"), true)
}

// The file has the commands that make a pool of format 1. Member 1 has UE 0, has
// given UE 1 to member 2, and has yet to hear that UE 2 has detached there.
func TestFormat1StillOpens(t *testing.T) {
	golden, err := os.ReadFile("testdata/redis-v1.txt")
	same(t, "reading", err, nil)
	r := newRig(t, startRedis(t), 2)
	for line := range strings.Lines(string(golden)) {
		var command []any
		for word := range strings.SplitSeq(strings.TrimSpace(line), "\t") {
			word, err = strconv.Unquote(word)
			same(t, line, err, nil)
			command = append(command, word)
		}
		r.do(t, command...)
	}
	same(t, "joining", r.renew(), nil)
	sameList(t, "found", []bool{r.finds("1-00000001"), r.finds("1-00000002"), r.finds(imsis(2)[0].String())}, []bool{true, true, false})
	r.attend()
	sameList(t, "given", r.IMSIs(), imsis(1))
	r.outlive(t, newRig(t, r.config.URL, 1))
	sameList(t, "and inherited", r.IMSIs(), imsis(0, 1))
}

func TestAnUnreadableRecordHoldsNoOtherUp(t *testing.T) {
	a, b := pair(t)
	a.authenticate(1)
	a.attend()
	a.do(t, "SET", a.prefix+"ue:"+imsis(1)[0].String(), "1 5\n\xff")
	b.outlive(t, a)
	sameList(t, "adopted", b.IMSIs(), imsis(0))
	same(t, "left to load", b.redis.SCard(t.Context(), b.own("given")).Val(), 0)
}

func TestADrainNamesAnHeirOnlyForAUEThatItHasLetGo(t *testing.T) {
	a, b := pair(t)
	same(t, "too many", a.Drain(b.room+1), ErrNoHeir)
	same(t, "draining", a.Drain(1), nil)
	pass := func() {
		a.clock.Advance(passInterval)
		settle(a, b)
	}
	a.ues[firstIMSI].busy = true
	pass()
	expectHolder(t, a, b)
	a.ues[firstIMSI].busy = false
	pass()
	expectHolder(t, b, a)
	pass()
	same(t, "progress", a.Progress(), Progress{Draining: true, Empty: true})
}

func TestTwoMembersCannotDrainIntoEachOther(t *testing.T) {
	a, b := pair(t)
	same(t, "too many", b.Drain(a.room+1), ErrNoHeir)
	same(t, "the first", a.Drain(1), nil)
	same(t, "the second", b.Drain(1), ErrNoHeir)
}

// BenchmarkRewrite is what Redis spends on a change to a UE that it has, in full batches.
func BenchmarkRewrite(b *testing.B) {
	const ues = 100_000
	r := joined(b, startRedis(b), 1)
	for n := range ues {
		r.authenticate(n).stored.RadioForPaging = ctx.Share(make([]byte, 200)) // for a record's usual size
	}
	all := r.IMSIs()
	writeAll := func() (seconds float64) {
		r.backlog.add(all)
		for more := true; more; {
			more = r.flush()
		}
		info := r.redis.InfoMap(b.Context(), "cpu")
		for _, name := range []string{"used_cpu_user", "used_cpu_sys"} {
			used, err := strconv.ParseFloat(info.Item("CPU", name), 64)
			same(b, name, err, nil)
			seconds += used
		}
		return seconds
	}
	first := writeAll()
	last := first
	for b.Loop() {
		last = writeAll()
	}
	b.ReportMetric((last-first)*1e6/float64(ues*b.N), "redis-µs/UE")
}
