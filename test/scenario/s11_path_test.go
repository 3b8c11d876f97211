package scenario

import (
	"bytes"
	"testing"
	"time"

	"reveille/internal/nas"
	"reveille/internal/s11/gtpv2"
	"reveille/internal/s1ap"
	"reveille/test/kit"
	"reveille/test/lab"
)

func TestS11RequestIsRepeated(t *testing.T) {
	for config, c := range map[string]struct {
		t3    time.Duration
		sends int
	}{
		"s11: {}":                 {2 * time.Second, 4},
		"s11: {t3: 500ms, n3: 1}": {500 * time.Millisecond, 2},
		"s11: {n3: 0}":            {2 * time.Second, 1},
	} {
		t.Run(config, func(t *testing.T) {
			l := lab.New(t, lab.Config(config))
			ue := l.IdleUE()
			l.Drop("Modify Bearer Request")
			ue.ServiceRequest()
			kit.Same(t, "patience", l.AdvanceUntil("UE Context Release Command", time.Minute), time.Duration(c.sends)*c.t3)
			l.ExpectCount("Modify Bearer Request", c.sends)
			copies := l.Records("Modify Bearer Request")
			if !bytes.Equal(copies[0].Data, copies[c.sends-1].Data) {
				t.Error("the copies differ")
			}
			l.ExpectMetric(float64(c.sends-1), "mme_s11_events_total", "event=retransmitted")
			l.ExpectMetric(1, "mme_s11_events_total", "event=timed_out")
		})
	}
}

func TestS11LosesOrRepeatsADatagram(t *testing.T) {
	for _, name := range []string{
		"Create Session Request", "Create Session Response", "Modify Bearer Request", "Modify Bearer Response",
		"Release Access Bearers Request", "Release Access Bearers Response",
		"Downlink Data Notification", "Downlink Data Notification Acknowledge", "Delete Session Request", "Delete Session Response",
	} {
		for fate, interfere := range map[string]func(*lab.Lab, ...string) *lab.Rule{"lost": (*lab.Lab).Drop, "doubled": (*lab.Lab).Duplicate} {
			t.Run(name+" "+fate, func(t *testing.T) {
				l := lab.New(t)
				interfere(l, name).Once()
				ue := l.NewUE()
				for _, step := range []func(){func() { ue.Attach() }, ue.GoIdle, func() { l.SGW.DownlinkData(ue) }, func() { ue.Detach() }} {
					step()
					l.Advance(5 * time.Second)
				}
				ue.ExpectData(1)
				l.ExpectCount("Paging", 1)
				l.ExpectCount("ATTACH ACCEPT", 1)
				l.ExpectAtRest(0)
			})
		}
	}
}

func TestEchoIsAnswered(t *testing.T) {
	l := lab.New(t)
	l.SGW.Send(gtpv2.Header{Sequence: 77, Recovery: gtpv2.Some[uint8](1)}, &gtpv2.EchoRequest{})
	header, _, _ := new(gtpv2.Decoder).Decode(l.Records("Echo Response")[0].Data)
	kit.Same(t, "header", header, gtpv2.Header{Type: gtpv2.TypeEchoResponse, Sequence: 77, Recovery: gtpv2.Some[uint8](1)})
}

func TestSessionsOutliveAPathFailure(t *testing.T) {
	l := lab.New(t)
	ue := l.IdleUE()
	outage := l.Drop("Echo Response")
	l.Advance(2 * l.Settings.S11.EchoInterval)
	l.ExpectLog("SGW has stopped answering Echo")
	outage.Release()
	ue.Ping()
	l.ExpectLog("SGW answers again")
}

func TestGatewayThatNeverAnswersEcho(t *testing.T) {
	l := lab.New(t)
	l.Drop("Echo Response")
	ue := l.IdleUE()
	l.Advance(5 * l.Settings.S11.EchoInterval)
	kit.Same(t, "warnings", l.Logs.FilterMessageSnippet("SGW").Len(), 0)
	ue.Ping()
}

func TestSGWRestartShowsInEcho(t *testing.T) {
	l := lab.New(t)
	ues := []*lab.UE{l.ConnectedUE(), l.IdleUE(), l.IdleUE()}
	l.SGW.Restart()
	l.Advance(l.Settings.S11.EchoInterval + time.Second)
	l.ExpectLog("SGW has restarted", "ues=3")
	l.ExpectCount("Paging", 2)
	l.ExpectNo("Delete Session Request", "Initial Context Setup Request")
	l.ExpectAtRest(0)
	for _, ue := range ues {
		kit.Same[nas.Message](t, "what the UE is told", ue.Rejection, &nas.NetworkDetachRequest{Type: nas.ReattachRequired})
		ue.Attach()
		ue.Ping()
	}
}

func TestSGWRestartShowsInANewSession(t *testing.T) {
	l := lab.New(t)
	old := l.ConnectedUE()
	l.SGW.Restart()
	l.ConnectedUE().Ping()
	old.ExpectDetached()
}

func TestDeletionFromBeforeARestartSparesTheNewSession(t *testing.T) {
	l := lab.New(t)
	l.IdleUE()
	ue := l.NewUE()
	l.Drop("Create Session Response").Once()
	ue.Attach()
	l.SGW.DeleteBearer(ue, 5, 0)
	l.SGW.Restart()
	l.Advance(5 * time.Second)
	ue.Ping()
}

func TestUEThatMissedTheSGWsRestart(t *testing.T) {
	l := lab.New(t)
	ue := l.IdleUE()
	ue.IgnorePaging = true
	l.SGW.Restart()
	l.Advance(5 * time.Minute)
	ue.ServiceRequest()
	ue.ExpectReject(nas.ImplicitlyDetached)
	l.ExpectAtRest(0)
}

func TestGatewayHasLostTheSession(t *testing.T) {
	for name, c := range map[string]struct {
		arrange func(*lab.Lab)
		reason  string
	}{
		"at a wake": {func(l *lab.Lab) {
			lab.Alter(l, func(m *gtpv2.ModifyBearerResponse) { *m = gtpv2.ModifyBearerResponse{Cause: gtpv2.ContextNotFound} })
		}, "session_lost"},
		"at a wake after its restart": {func(l *lab.Lab) { l.SGW.Restart() }, "session_lost"},
		"at a release": {func(l *lab.Lab) {
			lab.Alter(l, func(m *gtpv2.ReleaseAccessBearersResponse) { m.Cause = gtpv2.ContextNotFound })
		}, "ok"},
	} {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t)
			ue := l.IdleUE()
			c.arrange(l)
			if ue.ServiceRequest(); ue.Connected() {
				ue.GoIdle()
			}
			l.Expect("DETACH REQUEST", "DETACH ACCEPT", "UE Context Release Command")
			kit.Same(t, "detach type", lab.Last[nas.NetworkDetachRequest](l).Type, nas.ReattachRequired)
			kit.Same(t, "release cause", lab.Last[s1ap.UEContextReleaseCommand](l).Cause, s1ap.CauseDetach)
			l.ExpectMetric(1, serviceRequests, "reason="+c.reason)
			l.ExpectMetric(1, "mme_procedures_total", "procedure=network_detach", "reason=session_lost")
			ue.Attach()
			ue.Ping()
		})
	}
}

func TestGatewayNamesAnUnknownTEID(t *testing.T) {
	l := lab.New(t)
	ue := l.IdleUE()
	former := l.SGW.SessionOf(ue).MME.TEID
	ue.Detach()
	l.Forget()
	l.SGW.Send(gtpv2.Header{TEID: former, Sequence: 1 << 20}, &gtpv2.DownlinkDataNotification{})
	l.ExpectFlow("Downlink Data Notification", "Downlink Data Notification Acknowledge")
	header, answer, _ := new(gtpv2.Decoder).Decode(l.Records()[1].Data)
	kit.Same(t, "cause", gtpv2.CauseOf(answer), gtpv2.ContextNotFound)
	kit.Same(t, "TEID", header.TEID, 0)
	l.ExpectMetric(1, "mme_messages_dropped_total", "reason=unknown_teid")
}

func TestMalformedGTPHarmsNothing(t *testing.T) {
	l := lab.New(t)
	ue := l.IdleUE()
	l.SGW.SendRaw([]byte{0x48})
	l.SGW.SendRaw([]byte{0x48, 176, 0, 99, 0, 0, 0, 1, 0, 0, 1, 0})
	l.ExpectMetric(2, "mme_s11_events_total", "event=malformed")
	ue.Ping()
}
