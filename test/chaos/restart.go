package chaos

import (
	"slices"
	"time"

	"reveille/internal/ctx"
)

// restartMME takes the MME down for a while. If it keeps its word, every UE that it
// had accepted is still there afterwards.
func (w *world) restartMME(stop func(), keepsItsWord bool) {
	if w.cuts[mmeName] > 0 {
		return
	}
	var promised []*device
	for _, d := range w.devices {
		u, _, _ := w.MME.Inspect(d.IMSI)
		justAccepted := d.Registered && d.GUTI() == u.Offered && len(u.PDNs) > 0
		withdrawn := d.imsWithdrawn && len(u.PDNs) == 1 && u.PDNs[0].APN.Is(imsPDN.APN)
		if keepsItsWord && (w.inStep(d) || justAccepted) && !withdrawn && !w.isBeingDeleted(d) {
			promised = append(promised, d)
		}
	}
	w.cut(mmeName, longestRestart, func() {
		w.outcomes = newOutcomes()
		w.runs++
		w.StartMME()
		for _, d := range promised {
			if u, _, _ := w.MME.Inspect(d.IMSI); u.State != ctx.Registered || d.GUTI() != u.GUTI && d.GUTI() != u.Offered {
				w.fail(d, service, "%s is lost in the restart", d)
			}
		}
		for _, c := range w.cells {
			w.connect(c)
		}
		if w.noteLooseEnds(); !keepsItsWord {
			w.noteLostUpdates()
		}
		w.after(2*longestStall, w.noteLooseEnds) // once the last run's datagrams are in
	})
	stop()
}

// noteLooseEnds excuses what the MME was in the middle of when it stopped.
func (w *world) noteLooseEnds() {
	for _, d := range w.devices {
		u, _, _ := w.MME.Inspect(d.IMSI)
		session, _ := w.SGW.Session(d.IMSI)
		w.unheard[session.TEID] = w.unheard[session.TEID] || session.TEID != u.SGW.TEID || u.State != ctx.Registered
		for _, target := range session.Forwarding {
			w.unheard[target.TEID] = true
		}
		shared := 0
		for _, pdn := range session.PDNs {
			for _, atSGW := range pdn.Bearers {
				if _, b := u.Bearer(atSGW.EBI); b != nil && b.SGW == atSGW.Gateway {
					shared++
				} else {
					w.unheard[atSGW.Gateway.TEID] = true
				}
			}
		}
		for range u.EBIs().All() {
			shared--
		}
		d.doubted = d.doubted || shared != 0
	}
}

// noteLostUpdates excuses a UE whose last move was never on the disk.
func (w *world) noteLostUpdates() {
	for _, d := range w.devices {
		u, _, _ := w.MME.Inspect(d.IMSI)
		d.doubted = d.doubted || u.State == ctx.Registered && !slices.Equal(u.Area, d.TAIs)
	}
}

func (w *world) stallStore() {
	w.stalls++
	w.Store.Stall()
	w.after(w.upTo(time.Second), func() {
		if w.stalls--; w.stalls == 0 {
			w.Store.Resume()
		}
	})
}
