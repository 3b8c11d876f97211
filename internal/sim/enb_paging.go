package sim

import (
	"slices"
	"time"

	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/s1ap"
)

// longestHold is how long an eNodeB keeps a page for a window to open. The MME
// is to send it just before the paging hyperframe, by a clock that may be 2 s
// out (TS 23.682 4.5.13.3).
const longestHold = hyperframe + 2*time.Second

// pageRecord is a page as the radio carries it (TS 36.331 6.2.2).
type pageRecord struct {
	identity s1ap.PagingIdentity
	domain   s1ap.Domain
	voice    bool
}

// page is Paging (TS 36.413 8.5).
func (e *ENB) page(m *s1ap.Paging) {
	here := func(t lte.TAI) bool { return t.TAC == e.TAC && slices.Contains(e.PLMNs, t.PLMN) }
	if !slices.ContainsFunc(m.TAIs, here) {
		return
	}
	ue := e.ran.bySTMSI[m.Identity.STMSI]
	if m.Identity.IMSI != 0 {
		ue = e.ran.byIMSI[m.Identity.IMSI]
	}
	if ue == nil || !e.checkPagingIndex(m, ue) {
		return
	}
	if m.Voice && ue.Registered && !ue.Grant.Features.Has(nas.FeaturePagingCause) {
		e.ran.violation(ue, "a page has the paging cause, which was not granted")
	}
	heard := pageRecord{m.Identity, m.Domain, m.Voice}
	if wait := ue.UntilPagingWindow(); wait == 0 {
		ue.hearPaging(e, heard)
	} else if e.checkPagingCycle(m, ue) && wait <= longestHold {
		e.ran.timers.Start(wait, func() { ue.hearPaging(e, heard) })
	}
}

// checkPagingIndex reports whether the page goes out when the UE listens
// (TS 36.304 7.1).
func (e *ENB) checkPagingIndex(m *s1ap.Paging, ue *UE) bool {
	got, want := m.Index, s1ap.IndexOf(ue.IMSI)
	if e.NBIoT && m.NBIoTIndex.Present {
		got, want = m.NBIoTIndex.Value, s1ap.NBIoTIndexOf(ue.IMSI)
	}
	if got != want && ue.IMSI != 0 {
		e.ran.violation(e, "%s is paged with identity index %d, not %d", ue, got, want)
		return false
	}
	return true
}

// checkPagingCycle reports whether the eNodeB was told of the UE's windows.
func (e *ENB) checkPagingCycle(m *s1ap.Paging, ue *UE) bool {
	told := m.EDRX
	if ue.ENB.NBIoT {
		told = m.NBIoTEDRX
	}
	if !told.Present {
		e.ran.violation(e, "%s is paged outside its window, and without its eDRX cycle", ue)
	}
	return told.Present
}
