package s1ap

import "reveille/internal/lte"

func plmn(c *codec, v *lte.PLMN) {
	if !c.decoding {
		b := v.S1AP()
		c.w.Octets(b[:])
	} else if b := c.r.Octets(len(v)); b != nil {
		v.SetS1AP(b)
	}
}

func tac(c *codec, v *lte.TAC) { fixed(c, v, 16) }
func lac(c *codec, v *lte.LAC) { fixed(c, v, 16) }

func tai(c *codec, v *lte.TAI) {
	s := c.begin()
	plmn(c, &v.PLMN)
	tac(c, &v.TAC)
	c.end(s)
}

func lai(c *codec, v *lte.LAI) {
	s := c.begin()
	plmn(c, &v.PLMN)
	lac(c, &v.LAC)
	c.end(s)
}

func ecgi(c *codec, v *lte.ECGI) {
	s := c.begin()
	plmn(c, &v.PLMN)
	fixed(c, &v.Cell, 28)
	c.end(s)
}

// userLocation is UserLocationInformation.
func userLocation(c *codec, v *lte.Location) {
	s := c.begin()
	ecgi(c, &v.ECGI)
	tai(c, &v.TAI)
	c.end(s)
}

func csgID(c *codec, v *lte.CSGID) { fixed(c, v, 27) }

func csgIDs(c *codec, v *[]lte.CSGID) {
	list(c, v, 256, func(c *codec, id *lte.CSGID) {
		s := c.begin()
		csgID(c, id)
		c.end(s)
	})
}

// Membership says whether the UE belongs to a cell's CSG (9.2.1.73).
type Membership string

// The CSG membership statuses.
const (
	Member    Membership = "member"
	NotMember Membership = "not-member"
)

func membership(c *codec, v *Membership) { either(c, v, Member, NotMember) }

// homeNetwork is LHN-ID, the name of a local home network.
func homeNetwork(c *codec, v *lte.Octets) { sizedOctets(c, v, 32, 256) }
