package gtpv2

import (
	"slices"

	"reveille/internal/lte"
)

// maxBearers bounds every list: a UE has at most 15 bearers (TS 23.401 4.12).
const maxBearers = 15

// bearerContext is a pointer to a struct that travels as a Bearer Context.
// Groups nest only as deep as their Go types do, whatever a peer sends.
type bearerContext[T any] interface {
	*T
	describe(*codec)
}

// optionalBearers describes a list of Bearer Contexts.
func optionalBearers[T any, P bearerContext[T]](c *codec, instance uint8, list *[]T) {
	if !c.decoding {
		// Even in a rejection a group is whole: a refused new bearer has EBI 0.
		rejected := c.rejected
		c.rejected = false
		for i := range *list {
			mark := c.begin(IE{IEBearerContext, instance})
			P(&(*list)[i]).describe(c)
			c.end(mark)
		}
		c.rejected = rejected
		return
	}
	*list = (*list)[:0]
	c.eachBearer(instance, func() {
		n := len(*list)
		*list = slices.Grow(*list, 1)[:n+1]
		P(&(*list)[n]).describe(c)
	})
}

func mandatoryBearers[T any, P bearerContext[T]](c *codec, instance uint8, list *[]T) {
	optionalBearers[T, P](c, instance, list)
	c.require(len(*list) > 0, IE{IEBearerContext, instance})
}

// eachBearer calls read in the scope of each Bearer Context.
func (c *codec) eachBearer(instance uint8, read func()) {
	outer, rest := c.scope, c.scope
	for range maxBearers {
		group, after, found := find(rest, IE{IEBearerContext, instance})
		if !found {
			break
		}
		c.enter(group)
		read()
		rest = after
	}
	c.scope = outer
}

// bearerSet describes a list of Bearer Contexts that hold only an EBI.
func (c *codec) bearerSet(instance uint8, set *lte.EBISet) {
	if !c.decoding {
		for id := range set.All() {
			mark := c.begin(IE{IEBearerContext, instance})
			ebi.write(c, IE{Type: IEEBI}, id)
			c.end(mark)
		}
		return
	}
	*set = 0
	c.eachBearer(instance, func() {
		var id lte.EBI
		ebi.mandatory(c, 0, &id)
		*set = set.With(id)
	})
}

// ebiSet describes a repeated EBI.
func (c *codec) ebiSet(instance uint8, set *lte.EBISet) {
	id := IE{IEEBI, instance}
	if !c.decoding {
		for member := range set.All() {
			ebi.write(c, id, member)
		}
		return
	}
	*set = 0
	for value, rest, found := find(c.scope, id); found; value, rest, found = find(rest, id) {
		if len(value) >= ebi.size {
			member, _ := ebi.get(value)
			*set = set.With(member)
		}
	}
}
