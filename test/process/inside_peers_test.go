//go:build peers

package process

import (
	"fmt"
	"strings"
	"testing"

	"reveille/test/tshark"
)

func TestWiresharkReadsATraceWithNoOptionsAndFindsNoKeys(t *testing.T) {
	s := newSite(t, ownAddress())
	s.keys["sgs.builtin"] = unquoted("true")
	s.start()
	s.expectMetrics("mme_vlr_up 1")
	_, file := s.trace(func() {
		r := s.connect()
		ue, _ := r.attachCombined(0)
		r.idle(ue)
		r.wake(ue)
	}, "The service request succeeded.")
	capture := tshark.Capture{Path: file}
	capture.ExpectClean(t)
	expectPhrases(t, fmt.Sprint(capture.Fields(t, "", "_ws.col.Info")), "Attach request", "Authentication-Information", "Security mode complete",
		"LOCATION-UPDATE-ACCEPT", "Create Session Response", "Attach accept", "EMM information", "Service request")
	keys := strings.Fields(strings.NewReplacer("[", " ", "]", " ").Replace(
		fmt.Sprint(capture.Fields(t, "", "s1ap.SecurityKey", "diameter.KASME", "diameter.XRES", "nas_eps.emm.res"))))
	if len(keys) != 5 || strings.Trim(strings.Join(keys, ""), "0") != "" {
		t.Errorf("want two KeNBs, KASME, XRES and RES, all zero: %q", keys)
	}
}
