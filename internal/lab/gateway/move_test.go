package gateway_test

import (
	"testing"

	"reveille/internal/s11/gtpv2"
)

var (
	oldEnd = gtpv2.S11MME.At(at(mme, mmeTEID))
	newEnd = gtpv2.S11MME.At(at(mme, mmeTEID+1))
)

func TestANewMMEIsToldOfWaitingData(t *testing.T) {
	p := newLab(t).idle(alice)
	p.data("one")
	p.paged(willPage)
	teid := p.session().TEID
	same(t, p.ask(teid, &gtpv2.ModifyBearerRequest{Sender: oldEnd}), gtpv2.Accepted)
	p.expectSilence()

	same(t, p.ask(teid, &gtpv2.ModifyBearerRequest{Sender: newEnd}), gtpv2.Accepted)
	_, h := expect[*gtpv2.DownlinkDataNotification](p.lab)
	same(t, h.TEID, newEnd.TEID)
}

func TestAFormerMMECannotDeleteTheSession(t *testing.T) {
	p := newLab(t).idle(alice)
	teid := p.session().TEID
	same(t, p.ask(teid, &gtpv2.ModifyBearerRequest{Sender: newEnd}), gtpv2.Accepted)
	same(t, p.ask(teid, &gtpv2.DeleteSessionRequest{LinkedEBI: 5, Sender: oldEnd}), gtpv2.InvalidPeer)
	same(t, p.ask(teid, &gtpv2.DeleteSessionRequest{LinkedEBI: 5, Sender: newEnd}), gtpv2.Accepted)
	p.expectEmpty()
}
