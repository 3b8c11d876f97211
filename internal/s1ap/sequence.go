package s1ap

// sequence is an open SEQUENCE of S1AP's usual shape: extensible, with
// iE-Extensions as its last optional component.
type sequence struct {
	additions  bool // it was received with extension additions
	extensions bool // it was received with iE-Extensions
	bitAt      int  // when encoding, where to say so
}

// begin opens a SEQUENCE, given the presence of its other optional components.
func (c *codec) begin(optionals ...*bool) sequence {
	if c.decoding {
		additions := c.r.Bool()
		for _, present := range optionals {
			*present = c.r.Bool()
		}
		return sequence{additions: additions, extensions: c.r.Bool()}
	}
	c.w.Bool(false)
	for _, present := range optionals {
		c.w.Bool(*present)
	}
	c.w.Bool(false)
	return sequence{bitAt: c.w.Pos() - 1}
}

// end closes a SEQUENCE none of whose iE-Extensions we know.
func (c *codec) end(s sequence) {
	if s.additions || s.extensions {
		c.endWith(s, func() {})
	}
}

// endWith closes a SEQUENCE whose iE-Extensions describe lists.
func (c *codec) endWith(s sequence, describe func()) {
	outer := c.box
	switch {
	case s.extensions:
		c.receive(1)
		rest := c.r
		describe()
		c.judgeUnclaimed()
		c.r = rest
	case !c.decoding:
		c.box = container{}
		describe()
		if c.box.count > 0 {
			c.w.Patch(s.bitAt, 1, 1)
			c.w.Patch(c.box.countAt, c.box.count-1, countBits)
		}
	}
	c.box = outer
	if s.additions {
		c.r.SkipAdditions()
	}
}
