package load

import (
	"net/netip"
	"slices"

	"reveille/internal/lte"
	"reveille/internal/s1ap"
	"reveille/internal/sctp"
)

// sendQueue holds the requests of a run that outpaces its MME.
const sendQueue = 256 << 20

// cell is an eNodeB with one cell.
type cell struct {
	id       s1ap.GlobalENBID
	location lte.Location
	links    []*link
	lastID   s1ap.ENBUEID
}

// openCells gives all the eNodeBs one socket for each MME.
func (c *Crowd) openCells() error {
	config := &c.config
	for i := range config.ENBs {
		id := config.FirstENB + s1ap.ENBID(i)
		c.cells = append(c.cells, &cell{
			id: s1ap.GlobalENBID{PLMN: config.PLMN, ID: id},
			location: lte.Location{
				TAI:  lte.TAI{PLMN: config.PLMN, TAC: config.TACs[i%len(config.TACs)]},
				ECGI: lte.ECGI{PLMN: config.PLMN, Cell: lte.CellID(id<<8 | 1)},
			},
		})
	}
	for _, mme := range config.MMEs {
		dialler, err := sctp.NewDialler(config.Transport, mme, sctp.Options{
			LocalAddr: netip.AddrPortFrom(config.Local, 0), Heartbeat: config.Heartbeat, SendQueue: sendQueue, Batch: &c.batch,
		})
		if err != nil {
			return err
		}
		c.diallers = append(c.diallers, dialler)
		for _, x := range c.cells {
			x.links = append(x.links, &link{crowd: c, cell: x, mme: mme, dialler: dialler, connections: map[s1ap.ENBUEID]*task{}})
		}
	}
	return nil
}

func (c *Crowd) cellOf(u *ue) *cell { return c.cells[int(u.number)%len(c.cells)] }

// route picks the MME that a UE names or else one by capacity (TS 23.401
// 4.3.7.2). It returns nil if none is up.
func (c *Crowd) route(u *ue) (chosen *link) {
	total := 0
	for _, l := range c.cellOf(u).links {
		switch {
		case !l.up:
		case u.registered && !u.unbound && slices.Contains(l.codes, u.stmsi.Code):
			return l
		default:
			if total += l.capacity; total == 0 || c.dice.IntN(total) < l.capacity {
				chosen = l
			}
		}
	}
	return chosen
}
