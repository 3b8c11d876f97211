package process

import (
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"reveille/internal/sim"
	"reveille/internal/sim/live"
)

// comeBack connects an eNodeB to a restarted daemon, and has idle UEs camp on it.
func (r *radio) comeBack(ues ...*live.UE) {
	r.t.Helper()
	var cell sim.Cell
	r.Do(func() { cell = r.enb.Sim.Cell })
	var err error
	r.enb, err = r.AddENB(r.t.Context(), r.site.s1, cell)
	must(r.t, err)
	r.wakes = 0
	r.Do(func() {
		for _, ue := range ues {
			ue.Sim.MoveTo(r.enb.Sim)
		}
	})
}

func TestBuiltInNeighboursKeepTheirUEs(t *testing.T) {
	for name, end := range map[string]func(*daemon){
		"kill -9": (*daemon).crash,
		"SIGTERM": func(d *daemon) { d.stop(syscall.SIGTERM) },
	} {
		t.Run(name, func(t *testing.T) {
			s := newSite(t, ownAddress())
			s.keys["sgs.builtin"] = unquoted("true")
			d, r := s.start(), s.connect()
			s.expectMetrics("mme_vlr_up 1")
			ue, _ := r.attachCombined(0)
			caller, _ := r.attachCombined(1)
			r.idle(ue)
			r.idle(caller)
			r.enb.Close()
			end(d)

			s.start()
			s.expectMetrics("mme_vlr_up 1", "mme_gateway_pdns 2", `mme_ues{state="idle"} 2`, "mme_store_behind 0")
			r.comeBack(ue, caller)
			r.wake(caller)
			r.page(ue, caller)(1)

			r.idle(ue)
			r.Do(func() { caller.Sim.SendSMS(firstIMSI.String(), "still there?") })
			r.wait("the SMS", func() bool { return len(ue.Sim.SMS.Received) == 1 })
			if newcomer := r.attach(2); r.address(newcomer) == r.address(ue) || r.address(newcomer) == r.address(caller) {
				t.Error("a new UE has a restored one's address")
			}
		})
	}
}

func TestSubscriberRemovedWhileDownIsNotServed(t *testing.T) {
	s := newSite(t, ownAddress())
	d, r := s.start(), s.connect()
	kept, removed := r.attach(0), r.attach(1)
	r.idle(kept)
	r.idle(removed)
	r.enb.Close()
	d.stop(syscall.SIGTERM)

	s.keys["subscribers.file"] = save(t, "fewer.yaml", fmt.Sprintf("subscribers: [{imsi: %q, k: %x, opc: %x}]\n", firstIMSI, card.K[:], card.OPc[:]))
	s.start()
	r.comeBack(kept, removed)
	r.wake(kept)
	if err := removed.ServiceRequest(t.Context()); !errors.As(err, new(*live.Rejected)) {
		t.Errorf("its service request gave %v", err)
	}
	s.expectMetrics("mme_gateway_pdns 1", `mme_ues{state="idle"} 0`, `mme_ues{state="connected"} 1`)
}

func TestAStartThatFailsDetachesNobody(t *testing.T) {
	s := newSite(t, ownAddress())
	d, r := s.start(), s.connect()
	ue := r.attach(1)
	r.idle(ue)
	r.enb.Close()
	d.stop(syscall.SIGTERM)

	strangers := save(t, "others.yaml", fmt.Sprintf("subscribers: [{imsi: %q, k: %x, opc: %x}]\n", firstIMSI, card.K[:], card.OPc[:]))
	taken, err := net.Listen("tcp", s.sockets()["http.listen"].String())
	must(t, err)
	wrongFile := func(cmd *exec.Cmd) { cmd.Env = append(cmd.Env, "MME_SUBSCRIBERS_FILE="+strangers) }
	execute(t, wrongFile, s.arguments()...).expectFailure(t, "http.listen")
	must(t, taken.Close())

	s.start()
	s.expectMetrics(`mme_restored_ues_total{keys="kept"} 1`)
	r.comeBack(ue)
	r.wake(ue)
}

func TestDamagedContextLogStopsStartUp(t *testing.T) {
	s, dir := newSite(t, ownAddress()), t.TempDir()
	s.keys["store.dir"] = dir
	d := s.start()
	s.connect().attach(0)
	d.stop(syscall.SIGTERM)

	path := filepath.Join(dir, "contexts")
	damaged := []byte(load(t, path))
	damaged[len(damaged)/2] ^= 1
	must(t, os.WriteFile(path, damaged, 0o600))
	output, err := command(t.Context(), s.arguments()...).CombinedOutput()
	if err == nil || !strings.Contains(string(output), path+": the file is damaged") || load(t, path) != string(damaged) {
		t.Fatalf("%v: %s", err, output)
	}

	must(t, os.Rename(path, path+".damaged")) // as the message says
	s.start()
	s.expectMetrics(`mme_ues{state="idle"} 0`)
}
