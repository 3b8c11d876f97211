package lab

// Divert gives every message from now on to a network of the caller's own, which
// calls deliver when it likes, as often as it likes. The lab then keeps no record.
func (l *Lab) Divert(carry func(r *Record, deliver func())) {
	l.records, l.forgotten, l.carry = nil, 0, carry
}

// diverted reports whether the caller's network has taken r.
func (l *Lab) diverted(r *Record) bool {
	if l.carry != nil {
		l.carry(r, func() {
			l.enqueue(r)
			l.Settle()
		})
	}
	return l.carry != nil
}
